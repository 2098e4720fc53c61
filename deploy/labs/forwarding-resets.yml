name: forwarding-resets
description: >-
  A reset clears the entries of a source-specific, a sparse, a bidirectional and (in IPv6) a dense stream. Those that run are built again,
  and those that have stopped are gone.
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
  - send: { host: Camera, group: "ff1e::1", count: 3 }
  - wait: 5s
  - display:
      device: Edge
      command: display multicast forwarding-table df-list 239.2.0.1 verbose
      shows:
        - |
          00001. (*, 239.2.0.1)
          RP address: 10.255.0.2
          List of 1 DF interfaces:
          1: GigabitEthernet1/0/2
  - display: { device: Core, command: display multicast forwarding-table df-list slot 2, shows: ["Total 1 entry, 0 matched"] }
  - display: { device: Edge, command: display multicast forwarding df-info verbose, shows: ["DF uptime: 00:00:..., Preference: 10, ..."] }
  - display: { device: Edge, command: display multicast forwarding df-info slot 2, shows: ["List of 0 DF interfaces:"] }

  - run: { device: Edge, command: reset multicast routing-table all }
  - run: { device: Edge, command: reset ipv6 multicast routing-table all }
  - run: { device: Core, command: reset multicast forwarding-table all }
  - run: { device: Core, command: reset ipv6 multicast forwarding-table all }
  - flowing: { host: Viewer, group: 232.1.0.1, within: 3s }
  - flowing: { host: Viewer, group: 239.1.0.1, within: 3s }
  - flowing: { host: Viewer, group: 239.2.0.1, within: 3s }
  - flowing: { host: Viewer, group: "ff1e::1", within: 3s }

  # The dense groups without a member are pruned again, and can still be grafted.
  - join: { host: Viewer, group: "ff1e::2" }
  - flowing: { host: Viewer, group: "ff1e::2", within: 3s }
  - mark:
  - wait: 2s
  - wire: { end: Core:GE1/0/2, message: data, group: "ff1e::3", max: 0 }

  # By now a State Refresh keeps the dense entries too.
  - wait: 1m
  - stop: { host: Camera, group: 232.1.0.1 }
  - stop: { host: Camera, group: 239.1.0.1 }
  - stop: { host: Camera, group: "ff1e::1", count: 3 }
  - wait: 1s
  - run: { device: Edge, command: reset multicast routing-table 239.1.0.0 mask 16 }
  - display: { device: Edge, command: display multicast routing-table, shows: ["... (*, 239.1.0.1)"], lacks: ["... (172..., 239.1.0.1)"] }
  - display: { device: Edge, command: display multicast forwarding-table 232.1.0.1, shows: ["Flags: 0x0"] }
  - run: { device: Edge, command: reset multicast forwarding-table 172.16.1.10 }
  - display: { device: Edge, command: display multicast forwarding-table 232.1.0.1, shows: ["Flags: 0x1", Forwarded 0 packets] }
  - display: { device: Edge, command: display ipv6 multicast routing-table 2001:db8:1::10, shows: [Total 3 entries] }
  - run: { device: Edge, command: reset ipv6 multicast routing-table incoming-interface GE1/0/1 }
  - display: { device: Edge, command: display ipv6 multicast routing-table 2001:db8:1::10, shows: [Total 0 entries] }
