name: sparse-spt-policy
description: spt-switch-threshold keeps some groups, or all, on the shared tree. An RP with it keeps taking Registers.
devices:
  First:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.4.1 24
       pim sm
  Rp:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       pim sm
  Last:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      acl basic 2000
       rule permit source 239.1.0.1 0
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity group-policy 2000
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.3.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.4.2 24
       pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.5.1 24
       pim sm
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 172.16.1.10/24 }
  Viewer: { address: 172.16.5.10/24 }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Rp:GE1/0/1]
  - [Rp:GE1/0/2, Last:GE1/0/1]
  - [First:GE1/0/3, Last:GE1/0/2]
  - [Last:GE1/0/3, Viewer]
igp:
  - members: [First, Rp, Last]
steps:
  - wait: 11s
  - join: { host: Viewer, group: 239.1.0.1, count: 4 }
  - wait: 2s
  - send: { host: Camera, group: 239.1.0.1, count: 2 }
  - flowing: { host: Viewer, group: 239.1.0.1, count: 2 }
  - mark:
  - kill: { device: Last, card: active-mpu }
  - wait: 10s
  - wire: { end: Rp:GE1/0/2, message: data, group: 239.1.0.1, min: 99 }
  - wire: { end: First:GE1/0/3, message: data, group: 239.1.0.1, max: 0 }
  - wire: { end: Rp:GE1/0/2, message: data, group: 239.1.0.2, max: 0 }
  - intact: { host: Viewer, group: 239.1.0.1, count: 2, from: Camera }
  - display: { device: Last, command: display multicast forwarding event, shows: ["Total SPT switch events sent: 1"] }

  - configure: { device: Last, lines: "pim\n spt-switch-threshold infinity" }
  - mark:
  - send: { host: Camera, group: 239.1.0.3 }
  - wait: 10s
  - wire: { end: First:GE1/0/3, message: data, group: 239.1.0.3, max: 0 }
  - wire: { end: First:GE1/0/2, message: pim-register, group: 239.1.0.3, min: 1, max: 2 }
  - intact: { host: Viewer, group: 239.1.0.1, count: 3, from: Camera }

  - configure: { device: Rp, lines: "pim\n spt-switch-threshold infinity" }
  - mark:
  - send: { host: Camera, group: 239.1.0.4 }
  - wait: 10s
  - wire: { end: First:GE1/0/2, message: pim-register, group: 239.1.0.4, min: 99 }
  - wire: { end: First:GE1/0/2, message: data, group: 239.1.0.4, max: 0 }
  - intact: { host: Viewer, group: 239.1.0.4, from: Camera }
  - display: { device: First, command: display multicast forwarding-table 239.1.0.4, shows: ["Flags: 0x20"] }
  - display: { device: Rp, command: display multicast forwarding-table 239.1.0.4, shows: ["Flags: 0x0"], lacks: [Forwarded 0 packets] }
