name: sparse-asserts
description: >-
  Two routers forward onto one LAN, from the shared tree and from a source's tree. The better metric wins both Asserts, keeps them through
  a switchover, and is replaced when it fails (RFC 7761, 4.6).
devices:
  Rp:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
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
       ip address 172.16.3.1 24
       pim sm
  Good:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
       timer hello 3
       hello-option holdtime 10
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.4.1 24
       pim sm
  Poor:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.3.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.4.2 24
       pim sm
  West:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.4.3 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.5.1 24
       pim sm
       igmp enable
       igmp version 3
  East:
    config: |
      multicast routing
      #
      ip rpf-route-static 0.0.0.0 0 172.16.4.2
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.4.4 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.6.1 24
       pim sm
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 172.16.1.10/24 }
  WestViewer: { address: 172.16.5.10/24 }
  EastViewer: { address: 172.16.6.10/24 }
links:
  - [Camera, Rp:GE1/0/1]
  - [Rp:GE1/0/2, Good:GE1/0/1]
  - [Rp:GE1/0/3, Poor:GE1/0/1]
  - [Good:GE1/0/2, Poor:GE1/0/2, West:GE1/0/1, East:GE1/0/1]
  - [West:GE1/0/2, WestViewer]
  - [East:GE1/0/2, EastViewer]
igp:
  - members: [Rp, Good, Poor, West, East]
    cost: { Poor:GE1/0/1: 2, Poor:GE1/0/2: 5 }
steps:
  - wait: 11s
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: Camera, group: 232.1.0.1 }
  - mark:
  - join: { host: WestViewer, group: 239.1.0.1 }
  - join: { host: WestViewer, group: 232.1.0.1, sources: [172.16.1.10] }
  - join: { host: EastViewer, group: 239.1.0.1 }
  - join: { host: EastViewer, group: 232.1.0.1, sources: [172.16.1.10] }
  - wire: { end: Good:GE1/0/2, message: pim-assert, group: 239.1.0.1, min: 1 }
  - wire: { end: Good:GE1/0/2, message: pim-assert, group: 232.1.0.1, min: 1 }
  - wait: 5s

  # East's Joins follow the winner, which asserts again before the loser forgets.
  - leave: { host: WestViewer, group: 239.1.0.1 }
  - leave: { host: WestViewer, group: 232.1.0.1 }
  - mark:
  - kill: { device: Good, card: active-mpu }
  - wait: 4m
  - wire: { end: Poor:GE1/0/2, message: data, max: 0 }
  - wire: { end: Good:GE1/0/2, message: pim-assert, min: 2, max: 2 }
  - intact: &shared { host: EastViewer, group: 239.1.0.1, from: Camera }
  - intact: &source { host: EastViewer, group: 232.1.0.1, from: Camera }

  # A winner that loses its way upstream cancels.
  - link: { end: Good:GE1/0/1, state: down }
  - wait: 3s
  - flowing: *shared
  - flowing: *source
  - link: { end: Good:GE1/0/1, state: up }
  - join: { host: WestViewer, group: 239.1.0.1 }
  - join: { host: WestViewer, group: 232.1.0.1, sources: [172.16.1.10] }
  - wait: 20s
  - mark:
  - wait: 2s
  - wire: { end: Poor:GE1/0/2, message: data, max: 0 }

  # One that falls silent is given up with its holdtime, long before the Assert would end.
  - link: { end: Good:GE1/0/2, state: cut }
  - wait: 10s
  - flowing: *shared
  - flowing: *source
