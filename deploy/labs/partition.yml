name: partition
description: The chassis is cut in two, with an MPU and a line card on each side. The stream that crosses the cut loses nothing.
devices:
  Edge:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet2/0/1
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, Edge:GE1/0/1]
  - [Viewer, Edge:GE2/0/1]
steps:
  - send: { host: Camera, group: 232.7.0.1, count: 2, rate: 50 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 30s }
  - mark:
  - partition: { device: Edge, cards: [active-mpu, slot 1] }
  - wait: 4s

  # Each MPU now reaches one line card, so a new tree has to wait for the healing.
  - display: { device: Edge, command: display device, shows: [... down ...], within: 30s }
  - join: { host: Viewer, group: 232.7.0.2, sources: [192.0.2.10] }
  - silent: { host: Viewer, group: 232.7.0.2, for: 1s }
  - heal: { device: Edge }
  - display: { device: Edge, command: display device, lacks: [... down ..., ... syncing ...], within: 60s }
  - flowing: { host: Viewer, group: 232.7.0.2, within: 30s }
  - intact: { host: Viewer, group: 232.7.0.1, from: Camera }
