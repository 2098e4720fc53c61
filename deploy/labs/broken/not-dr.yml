name: not-dr
description: A second router on the viewer's LAN is its DR, and has no way to the source.
devices:
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.1 24
       pim sm
       igmp enable
       igmp version 3
  Spare:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.2 24
       pim sm
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Spare:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 232.1.1.1 }
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 10s
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: no-route, at: Spare }
  - display:
      device: Edge
      command: explain 232.1.1.1 10.0.1.10 GE1/0/2
      shows: ["... does not leave by GigabitEthernet1/0/2: not-dr.", "pim hello-option dr-priority 2"]
  - configure: { device: Edge, lines: [interface GE1/0/2, pim hello-option dr-priority 2] }
  - flowing: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
