name: pim-source-lifetime
description: With source-lifetime 0 a silent source is never forgotten. The displays say what becomes of its packets.
devices:
  Edge:
    config: |
      multicast routing
      #
      pim
       source-lifetime 0
       bidir-pim enable
       static-rp 172.16.9.9 bidir 2000
       static-rp 172.16.2.9
      #
      acl basic 2000
       rule permit source 238.0.0.0 0.255.255.255
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim sm
hosts:
  Camera: { address: 172.16.1.10/24 }
  DeafRp: { address: 172.16.2.9/24 }
links:
  - [Camera, Edge:GE1/0/1]
  - [DeafRp, Edge:GE1/0/2]
steps:
  - wait: 6s
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: Camera, group: 232.1.0.1 }
  - wait: 2s
  - display: { device: Edge, command: display multicast forwarding-table 239.1.0.1, shows: ["1: Register-Tunnel0"], lacks: [Discards...] }
  - display: { device: Edge, command: display multicast forwarding-table 232.1.0.1, shows: ["Discards its packets: ..."] }
  - display: { device: Edge, command: display multicast forwarding df-info, shows: ["Flags: 0x1", "RPF interface: NULL"] }
  - stop: { host: Camera, group: 239.1.0.1 }
  - stop: { host: Camera, group: 232.1.0.1 }
  - wait: 30m
  - display: { device: Edge, command: display pim routing-table, shows: ["(172.16.1.10, 239.1.0.1)", "UpTime: 00:30:..."] }
  - configure: { device: Edge, lines: "pim\n undo source-lifetime" }
  - display: { device: Edge, command: display pim routing-table, shows: ["Total 0 (*, G) entry; 0 (S, G) entry"], within: 20s }
