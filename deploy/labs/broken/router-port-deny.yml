name: router-port-deny
description: The uplink may not become a router port, so the router never hears the viewer.
devices:
  Edge:
    config: |
      multicast routing
      #
      vlan 10
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       port link-type trunk
       port trunk permit vlan 10
      #
      interface Vlan-interface10
       ip address 10.0.3.1 24
       igmp enable
       igmp version 3
  Access:
    config: |
      igmp-snooping
      #
      vlan 10
       igmp-snooping enable
       igmp-snooping version 3
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 10
       igmp-snooping router-port-deny
      #
      interface GigabitEthernet1/0/2
       port access vlan 10
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Access:GE1/0/1]
  - [Access:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 232.1.1.1 }
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 10s
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: policy, at: Access, mend: true }
  - flowing: { host: Viewer, group: 232.1.1.1, within: 3m }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
