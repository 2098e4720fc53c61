name: no-route-to-rp
description: The source's DR cannot reach the RP, so its Registers go nowhere.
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
      #
      pim
       static-rp 10.0.3.1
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
      #
      pim
       static-rp 10.0.3.1
      #
      ip route-static 10.0.1.0 24 10.0.2.1
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Head:GE1/0/1]
  - [Head:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 225.1.1.1 }
  - join: { host: Viewer, group: 225.1.1.1 }
  - wait: 10s
  - silent: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera, cause: no-route, at: Head, mend: true }
  - flowing: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera }
