name: mtu
description: The camera's packets are larger than the tunnel's MTU.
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
      #
      interface Tunnel0 mode gre
       ip address 10.0.9.1 24
       source 10.0.2.1
       destination 10.0.2.2
       pim sm
       mtu 1300
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.2 24
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.1 24
       igmp enable
       igmp version 3
      #
      interface Tunnel0 mode gre
       ip address 10.0.9.2 24
       source 10.0.2.2
       destination 10.0.2.1
       pim sm
      #
      ip route-static 10.0.1.0 24 10.0.9.1
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Head:GE1/0/1]
  - [Head:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 232.1.1.1, size: 1316 }
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 10s
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: mtu, at: Head, mend: true }
  - flowing: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
