name: pim-boundaries
description: >-
  A multicast boundary stops a source-specific, a sparse, a bidirectional and (in IPv6) a dense stream, going out and coming in.
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      acl basic 2002
       rule permit source 239.2.0.0 0.0.255.255
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      #
      pim
       bidir-pim enable
       static-rp 10.255.0.1 2001
       static-rp 10.255.0.2 bidir 2002
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface LoopBack1
       ip address 10.255.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
       ipv6 address 2001:db8:1::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim sm
       ipv6 address 2001:db8:2::1 64
       ipv6 pim dm
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      acl basic 2002
       rule permit source 239.2.0.0 0.0.255.255
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      #
      pim
       bidir-pim enable
       static-rp 10.255.0.1 2001
       static-rp 10.255.0.2 bidir 2002
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim sm
       ipv6 address 2001:db8:2::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:3::1 64
       ipv6 pim dm
       mld enable
       mld version 2
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  Viewer: { address: [172.16.3.10/24, "2001:db8:3::10/64"] }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - members: [Core, Edge]
steps:
  - wait: 15s
  - join: { host: Viewer, group: 232.1.0.1, sources: [172.16.1.10] }
  - join: { host: Viewer, group: 239.1.0.1 }
  - join: { host: Viewer, group: 239.2.0.1 }
  - join: { host: Viewer, group: "ff1e::1" }
  - send: { host: Camera, group: 232.1.0.1 }
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: Camera, group: 239.2.0.1 }
  - send: { host: Camera, group: "ff1e::1" }
  - flowing: { host: Viewer, group: 232.1.0.1 }
  - flowing: { host: Viewer, group: 239.1.0.1 }
  - flowing: { host: Viewer, group: 239.2.0.1 }
  - flowing: { host: Viewer, group: "ff1e::1" }

  # Going out.
  - configure:
      device: Core
      lines: |
        interface GigabitEthernet1/0/2
         multicast boundary 224.0.0.0 4
         ipv6 multicast boundary ff1e::1 128
  - wait: 1s
  - mark:
  - wait: 3s
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }
  - configure:
      device: Core
      lines: |
        interface GigabitEthernet1/0/2
         undo multicast boundary 224.0.0.0 4
         undo ipv6 multicast boundary ff1e::1 128
  - flowing: { host: Viewer, group: 232.1.0.1 }
  - flowing: { host: Viewer, group: 239.1.0.1 }
  - flowing: { host: Viewer, group: 239.2.0.1 }
  - flowing: { host: Viewer, group: "ff1e::1" }

  # Coming in, where the Joins stop too.
  - configure:
      device: Edge
      lines: |
        interface GigabitEthernet1/0/1
         multicast boundary 224.0.0.0 4
         ipv6 multicast boundary ff1e::1 128
  - wait: 1s
  - mark:
  - wait: 3s
  - wire: { end: Edge:GE1/0/2, message: data, max: 0 }
  - wait: 1m
  - wire: { end: Edge:GE1/0/1, message: pim-join, max: 0 }
  - configure:
      device: Edge
      lines: |
        interface GigabitEthernet1/0/1
         undo multicast boundary 224.0.0.0 4
         undo ipv6 multicast boundary ff1e::1 128
  - flowing: { host: Viewer, group: 232.1.0.1 }
  - flowing: { host: Viewer, group: 239.1.0.1 }
  - flowing: { host: Viewer, group: 239.2.0.1 }
  - flowing: { host: Viewer, group: "ff1e::1" }

  # On the source's own link.
  - configure:
      device: Core
      lines: |
        interface GigabitEthernet1/0/1
         multicast boundary 224.0.0.0 4
         ipv6 multicast boundary ff1e::1 128
  - wait: 1s
  - mark:
  - wait: 3s
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }
