name: msdp-down
description: Two domains, each with its RP, and a peer that was shut down for maintenance.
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
       static-rp 10.0.2.1
      #
      msdp
       peer 10.0.2.2 connect-interface GigabitEthernet1/0/2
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
       static-rp 10.0.2.2
      #
      msdp
       peer 10.0.2.1 connect-interface GigabitEthernet1/0/1
       shutdown 10.0.2.1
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
  - send: { host: Camera, group: 225.1.1.1 }
  - join: { host: Viewer, group: 225.1.1.1 }
  - wait: 10s
  - silent: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera, cause: no-msdp-session, at: Edge, mend: true }
  - flowing: { host: Viewer, group: 225.1.1.1, within: 2m }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera }
