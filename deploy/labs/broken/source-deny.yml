name: source-deny
description: The uplink takes no multicast data.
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
  Access:
    config: |
      igmp-snooping
      #
      vlan 10
       igmp-snooping enable
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 10
       igmp-snooping source-deny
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
  - send: { host: Camera, group: 225.1.1.1 }
  - join: { host: Viewer, group: 225.1.1.1 }
  - wait: 10s
  - silent: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera, cause: policy, at: Access, mend: true }
  - flowing: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera }
