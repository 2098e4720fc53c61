name: snooping-policy
description: The viewer's port may join only other groups.
devices:
  Edge:
    config: |
      ipv6 multicast routing
      #
      vlan 10
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       port link-type trunk
       port trunk permit vlan 10
      #
      interface Vlan-interface10
       ipv6 address 2001:db8:3::1/64
       mld enable
  Access:
    config: |
      mld-snooping
      #
      vlan 10
       mld-snooping enable
       mld-snooping drop-unknown
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 10
      #
      interface GigabitEthernet1/0/2
       port access vlan 10
       mld-snooping group-policy 2000
      #
      acl ipv6 basic 2000
       rule permit source ff1e::100/120
hosts:
  Camera: { address: "2001:db8:1::10/64" }
  Viewer: { address: "2001:db8:3::10/64" }
links:
  - [Camera, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Access:GE1/0/1]
  - [Access:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: "ff1e::1" }
  - join: { host: Viewer, group: "ff1e::1" }
  - wait: 10s
  - silent: { host: Viewer, group: "ff1e::1" }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera, cause: policy, at: Access, mend: true }
  - flowing: { host: Viewer, group: "ff1e::1", within: 3m }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera }
