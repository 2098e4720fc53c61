name: first-channel
description: A viewer joins a channel, receives it, and leaves. The place to start a lab of your own.
devices:
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, Edge:GE1/0/1]
  - [Viewer, Edge:GE1/0/2]
steps:
  - send: { host: Camera, group: 232.7.0.1, rate: 100 }
  - silent: { host: Viewer, group: 232.7.0.1, for: 1s }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: Viewer, group: 232.7.0.1 }
  - display:
      device: Edge
      command: display pim routing-table
      shows:
        - |
          (192.0.2.10, 232.7.0.1)
          ...
          1: GigabitEthernet1/0/2
  - leave: { host: Viewer, group: 232.7.0.1 }
  - silent: { host: Viewer, group: 232.7.0.1 }
