name: snooping-switchover
description: >-
  A routed stream enters a snooped VLAN on two line cards, and reaches only the ports that asked for it.
  That stays so, with no packet lost, while the MPU, each card and then every process is killed.
devices:
  Edge:
    chassis: redundant
    config: |
      multicast routing
      #
      igmp-snooping
      #
      vlan 20
       port GigabitEthernet1/0/2 GigabitEthernet1/0/3 GigabitEthernet2/0/1 GigabitEthernet2/0/2
       igmp-snooping enable
       igmp-snooping version 3
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface Vlan-interface20
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
      #
      igmp non-stop-routing
      pim non-stop-routing
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer1: { address: 198.51.100.11/24 }
  Idle1: { address: 198.51.100.12/24 }
  Viewer2: { address: 198.51.100.21/24 }
  Idle2: { address: 198.51.100.22/24 }
links:
  - [Edge:GE1/0/1, Camera]
  - [Edge:GE1/0/2, Viewer1]
  - [Edge:GE1/0/3, Idle1]
  - [Edge:GE2/0/1, Viewer2]
  - [Edge:GE2/0/2, Idle2]
steps:
  - send: { host: Camera, group: 232.7.0.1, count: 3, rate: 20 }
  - join: { host: Viewer1, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer2, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: Viewer1, group: 232.7.0.1 }
  - flowing: { host: Viewer2, group: 232.7.0.1 }

  # The new MPU knows the members without asking.
  - mark: {}
  - kill: { device: Edge, card: active-mpu }
  - display: &members
      device: Edge
      command: display igmp-snooping group 232.7.0.1
      shows: ["Host ports (2 in total):\nGE1/0/2 (...)\nGE2/0/1 (...)"]
  - start: { device: Edge, card: active-mpu }
  - display: &ready
      device: Edge
      command: display device
      within: 60s
      lacks: [... down ..., ... syncing ...]

  # The other card takes over the snooping, and hears the dead card's ports.
  - kill: { device: Edge, card: slot 1 }
  - wait: 10s
  - start: { device: Edge, card: slot 1 }
  - display: *ready
  - kill: { device: Edge, card: slot 2 }
  - wait: 10s
  - start: { device: Edge, card: slot 2 }
  - display: *ready

  - kill: { device: Edge, card: all }
  - wait: 5s
  - start: { device: Edge, card: all }
  - display: *ready
  - display: *members
  - wait: 5m
  - intact: { host: Viewer1, group: 232.7.0.1, from: Camera }
  - intact: { host: Viewer2, group: 232.7.0.1, from: Camera }
  - wire: { end: Edge:GE1/0/3, message: data, max: 0 }
  - wire: { end: Edge:GE2/0/2, message: data, max: 0 }

  - join: { host: Idle2, group: 232.7.0.2, sources: [192.0.2.10] }
  - flowing: { host: Idle2, group: 232.7.0.2, within: 3s }
  - leave: { host: Viewer1, group: 232.7.0.1 }
  - silent: { host: Viewer1, group: 232.7.0.1, count: 3 }
  - intact: { host: Viewer2, group: 232.7.0.1, from: Camera }
