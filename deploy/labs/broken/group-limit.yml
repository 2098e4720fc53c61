name: group-limit
description: The viewer's link may have one group, and has another.
devices:
  Head:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.2.1 24
       pim sm
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.1 24
       igmp enable
       igmp version 3
       igmp group-limit 1
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Head:GE1/0/1]
  - [Head:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - { members: [Head, Edge] }
steps:
  - wait: 10s
  - send: { host: Camera, group: 232.1.1.1 }
  - join: { host: Viewer, group: 232.9.9.9, sources: [10.0.1.10] }
  - wait: 2s
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 10s
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: limit, at: Edge, mend: true }
  - flowing: { host: Viewer, group: 232.1.1.1, within: 3m }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
