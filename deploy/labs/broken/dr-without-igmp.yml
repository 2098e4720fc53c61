name: dr-without-igmp
description: The LAN's DR runs PIM and no IGMP, so the router that hears the viewer leaves it to one that does not.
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
      interface GigabitEthernet1/0/1
       ip address 10.0.1.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.2 24
       pim sm
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Edge:GE1/0/1, Spare:GE1/0/1]
  - [Edge:GE1/0/2, Spare:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 232.1.1.1 }
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 10s
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: not-enabled, at: Spare, mend: true }
  - flowing: { host: Viewer, group: 232.1.1.1, within: 15s }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
