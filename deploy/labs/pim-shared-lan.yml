name: pim-shared-lan
description: Two routers join over one LAN. One's Join stands for both, and one's Prune is overridden by the other (RFC 7761, 4.5).
devices:
  Core:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.0.1 24
       pim sm
  West:
    config: |
      multicast routing
      ip route-static 192.0.2.0 24 172.16.0.1
      pim
       timer join-prune 10
       holdtime join-prune 35
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.0.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.17.1.1 24
       igmp enable
       igmp version 3
  East:
    config: |
      multicast routing
      ip route-static 192.0.2.0 24 172.16.0.1
      pim
       timer join-prune 10
       holdtime join-prune 35
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.0.3 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.17.2.1 24
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  WestViewer: { address: 172.17.1.10/24 }
  EastViewer: { address: 172.17.2.10/24 }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, West:GE1/0/1, East:GE1/0/1]
  - [West:GE1/0/2, WestViewer]
  - [East:GE1/0/2, EastViewer]
steps:
  - wait: 11s
  - send: { host: Camera, group: 232.7.0.1 }
  - join: { host: WestViewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: WestViewer, group: 232.7.0.1 }
  - join: { host: EastViewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: EastViewer, group: 232.7.0.1 }

  # Without suppression there would be 12 Joins in a minute.
  - mark:
  - wait: 1m
  - wire: { end: Core:GE1/0/2, direction: in, message: pim-join, min: 5, max: 7, within: 0s }

  # Core waits 3 s after a Prune, and the override comes within 2.5 s.
  - leave: { host: WestViewer, group: 232.7.0.1 }
  - wire: { end: West:GE1/0/1, message: pim-prune, min: 1 }
  - intact: { host: EastViewer, group: 232.7.0.1, from: Camera }
  - mark:
  - wire: { end: East:GE1/0/1, message: pim-join, min: 1, within: 2900ms }
  - silent: { host: WestViewer, group: 232.7.0.1 }
  - intact: { host: EastViewer, group: 232.7.0.1, from: Camera }

  # Nobody overrides the last Prune. Core echoes it, in case an override was lost.
  - leave: { host: EastViewer, group: 232.7.0.1 }
  - wire: { end: East:GE1/0/1, message: pim-prune, min: 1 }
  - mark:
  - wire: { end: Core:GE1/0/2, message: pim-prune, min: 1, within: 4s }
  - wire: { end: Core:GE1/0/2, message: data, min: 25, max: 35, within: 0s }
  - mark:
  - wait: 2s
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }
