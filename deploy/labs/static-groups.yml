name: static-groups
description: A static group flows with no host, whatever hosts exclude, and outlasts a reset that ends what they have joined.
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
       igmp static-group 239.7.0.1
       igmp static-group 232.7.0.1 source 192.0.2.10
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Edge:GE1/0/1, Camera]
  - [Edge:GE1/0/2, Viewer]
steps:
  - send: { host: Camera, group: 239.7.0.1, count: 2 }
  - send: { host: Camera, group: 232.7.0.1 }
  - flowing: { host: Viewer, group: 239.7.0.1 }
  - flowing: { host: Viewer, group: 232.7.0.1 }
  - display:
      device: Edge
      command: display igmp group static
      shows: ["232.7.0.1 192.0.2.10 GE1/0/2 Never\n239.7.0.1 0.0.0.0 GE1/0/2 Never"]
  - mark:
  - join: { host: Viewer, group: 239.7.0.1, exclude: [192.0.2.10] }
  - join: { host: Viewer, group: 239.7.0.2 }
  - wait: 45s

  - run: { device: Edge, command: reset igmp group interface GigabitEthernet1/0/2 239.7.0.0 mask 24 }
  - silent: { host: Viewer, group: 239.7.0.2 }
  - intact: { host: Viewer, group: 239.7.0.1, from: Camera }
  - flowing: { host: Viewer, group: 239.7.0.2, within: 140s }

  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/2, undo igmp static-group 239.7.0.1] }
  - silent: { host: Viewer, group: 239.7.0.1 }
  - flowing: { host: Viewer, group: 232.7.0.1 }
