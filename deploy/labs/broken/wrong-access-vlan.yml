name: wrong-access-vlan
description: The viewer's port was left in VLAN 1.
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
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 10
      #
      interface GigabitEthernet1/0/2
       description Viewer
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
  - explain: { host: Viewer, group: "ff1e::1", from: Camera, cause: not-in-vlan, at: Access, mend: true }
  - flowing: { host: Viewer, group: "ff1e::1", within: 3m }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera }
