name: assert-lost
description: >-
  Two dense-mode routers flood the viewer's LAN. The one that wins the Assert then loses its cable to the camera, and keeps its
  carrier.
devices:
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
       pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.1 24
       pim dm
       igmp enable
  Spare:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.2 24
       pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.2 24
       pim dm
       igmp enable
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Edge:GE1/0/1, Spare:GE1/0/1]
  - [Edge:GE1/0/2, Spare:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 225.1.1.1 }
  - join: { host: Viewer, group: 225.1.1.1 }
  - wait: 5s
  - link: { end: Spare:GE1/0/1, state: cut }
  - display:
      device: Edge
      command: explain 225.1.1.1
      shows: ["... does not leave by GigabitEthernet1/0/2: assert-lost.", "STOP 10.0.3.2 has won the Assert ..."]
  - wait: 10s
  - silent: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera, cause: cable, at: Spare }
  - link: { end: Spare:GE1/0/1, state: up }
  - flowing: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera }
