name: proxy-policy
description: A proxy reports in IGMPv3 to a router that has a group policy for other groups.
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
       igmp enable
       igmp version 3
       igmp group-policy 3000
      #
      acl advanced 3000
       rule permit ip destination 232.9.0.0 0.0.255.255
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.2 24
       igmp proxy enable
       igmp version 3
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.3.1 24
       igmp enable
       igmp version 3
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
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 10s
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: policy, at: Head, mend: true }
  - flowing: { host: Viewer, group: 232.1.1.1, within: 3m }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
