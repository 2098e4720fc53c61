name: dense-graft-retry
description: A Graft is repeated at the graft-retry interval until it is acknowledged, also through a switchover (RFC 3973, 4.4.1).
devices:
  Core:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim dm
  Edge:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      pim
       source-lifetime 10
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim dm
       pim timer graft-retry 5
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       pim dm
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 172.16.1.10/24 }
  Viewer: { address: 172.16.3.10/24 }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - members: [Core, Edge]
steps:
  - wait: 11s
  - send: { host: Camera, group: 239.1.0.1 }
  - wait: 1s
  - join: { host: Viewer, group: 239.1.0.1 }
  - flowing: { host: Viewer, group: 239.1.0.1, within: 2s }
  - leave: { host: Viewer, group: 239.1.0.1 }
  - wait: 20s
  - mark:
  - wait: 2s
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }

  # Edge has outlived its source-lifetime, and still knows what it pruned.
  - link: { end: Core:GE1/0/2, state: cut }
  - join: { host: Viewer, group: 239.1.0.1 }
  - wait: 6s
  - kill: { device: Edge, card: active-mpu }
  - wait: 16s
  - wire: { end: Edge:GE1/0/1, message: pim-graft, min: 5, max: 5, within: 0s }
  - link: { end: Core:GE1/0/2, state: up }
  - flowing: { host: Viewer, group: 239.1.0.1, within: 6s }
  - mark:
  - wait: 20s
  - wire: { end: Edge:GE1/0/1, message: pim-graft, max: 0 }
