name: pim-source-policies
description: >-
  source-policy stops one source's data in sparse, source-specific and (in IPv6) dense mode. ssm-policy moves the source-specific range.
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      #
      pim
       static-rp 10.255.0.1
      #
      interface LoopBack0
       ip address 10.255.0.1 32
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
      acl basic 2000
       rule permit source 172.16.1.10 0
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      acl ipv6 basic 2000
       rule permit source 2001:db8:1::10 128
      #
      pim
       static-rp 10.255.0.1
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
  OtherCamera: { address: [172.16.1.11/24, "2001:db8:1::11/64"] }
  Viewer: { address: [172.16.3.10/24, "2001:db8:3::10/64"] }
links:
  - [Camera, OtherCamera, Core:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - members: [Core, Edge]
steps:
  - wait: 11s
  - join: { host: Viewer, group: 232.1.0.1, sources: [172.16.1.10, 172.16.1.11] }
  - join: { host: Viewer, group: 239.1.0.1 }
  - join: { host: Viewer, group: "ff1e::1" }
  - send: { host: Camera, group: 232.1.0.1 }
  - send: { host: OtherCamera, group: 232.1.0.1 }
  - flowing: { host: Viewer, group: 232.1.0.1 }
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: OtherCamera, group: 239.1.0.1 }
  - flowing: { host: Viewer, group: 239.1.0.1 }
  - send: { host: Camera, group: "ff1e::1" }
  - send: { host: OtherCamera, group: "ff1e::1" }
  - flowing: { host: Viewer, group: "ff1e::1" }
  - mark:
  - configure: { device: Edge, lines: "pim\n source-policy 2000\n#\nipv6 pim\n source-policy 2000" }
  - silent: { host: Viewer, group: 232.1.0.1, from: OtherCamera }
  - intact: { host: Viewer, group: 232.1.0.1, from: Camera }
  - silent: { host: Viewer, group: 239.1.0.1, from: OtherCamera }
  - intact: { host: Viewer, group: 239.1.0.1, from: Camera }
  - silent: { host: Viewer, group: "ff1e::1", from: OtherCamera }
  - intact: { host: Viewer, group: "ff1e::1", from: Camera }

  # Now a member of 239.1.0.1 must name its sources, and one of 232.1.0.2 need not.
  - configure: { device: Core, lines: "pim\n ssm-policy 2001" }
  - configure: { device: Edge, lines: "pim\n ssm-policy 2001" }
  - silent: { host: Viewer, group: 239.1.0.1 }
  - join: { host: Viewer, group: 239.1.0.1, sources: [172.16.1.10] }
  - flowing: { host: Viewer, group: 239.1.0.1, from: Camera }
  - join: { host: Viewer, group: 232.1.0.2 }
  - send: { host: Camera, group: 232.1.0.2 }
  - flowing: { host: Viewer, group: 232.1.0.2 }
