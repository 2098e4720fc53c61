name: bidir-off
description: The RP is bidirectional, and the last hop does not run BIDIR-PIM.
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
       static-rp 10.0.1.1 bidir
       bidir-pim enable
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
       pim sm
       igmp enable
      #
      pim
       static-rp 10.0.1.1 bidir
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
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera, cause: no-rp, at: Edge, mend: true }
  - flowing: { host: Viewer, group: 225.1.1.1, within: 70s }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera }
