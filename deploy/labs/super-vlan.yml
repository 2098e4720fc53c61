name: super-vlan
description: >-
  Three sub-VLANs share one Vlan-interface and are kept apart. A stream from outside reaches the members in each.
  One from a sub-VLAN reaches the others only with 'supervlan community', which each family has for itself.
devices:
  Edge:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      #
      igmp-snooping
       global-enable
       drop-unknown
      #
      mld-snooping
       global-enable
       drop-unknown
      #
      vlan 2
       port GigabitEthernet1/0/2 GigabitEthernet1/0/3
      #
      vlan 3
       port GigabitEthernet2/0/1
      #
      vlan 4
       port GigabitEthernet2/0/2
      #
      vlan 10
       supervlan
       subvlan 2 to 4
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim dm
      #
      interface Vlan-interface10
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:b::1 64
       igmp enable
       pim dm
       mld enable
       mld version 1
       ipv6 pim dm
      #
      igmp non-stop-routing
      pim non-stop-routing
hosts:
  Outside: { address: 192.0.2.10/24 }
  Camera: { address: [198.51.100.20/24, "2001:db8:b::20/64"] }
  Near: { address: [198.51.100.21/24, "2001:db8:b::21/64"], igmp-version: 2, mld-version: 1 }
  Far: { address: [198.51.100.30/24, "2001:db8:b::30/64"], igmp-version: 2, mld-version: 1 }
  Idle: { address: [198.51.100.40/24, "2001:db8:b::40/64"], igmp-version: 2, mld-version: 1 }
links:
  - [Edge:GE1/0/1, Outside]
  - [Edge:GE1/0/2, Camera]
  - [Edge:GE1/0/3, Near]
  - [Edge:GE2/0/1, Far]
  - [Edge:GE2/0/2, Idle]
steps:
  - join: { host: Near, group: 239.7.0.1, count: 2 }
  - join: { host: Far, group: 239.7.0.1, count: 2 }
  - join: { host: Near, group: "ff1e::2" }
  - join: { host: Far, group: "ff1e::2" }
  - send: { host: Outside, group: 239.7.0.1 }
  - send: { host: Camera, group: 239.7.0.2 }
  - send: { host: Camera, group: "ff1e::2" }
  - flowing: { host: Near, group: 239.7.0.1, count: 2, within: 20s }
  - flowing: { host: Near, group: "ff1e::2" }
  - flowing: { host: Far, group: 239.7.0.1 }
  - silent: { host: Far, group: 239.7.0.2 }
  - silent: { host: Idle, group: 239.7.0.1, count: 2 }

  # The camera's own sub-VLAN gets no second copy.
  - mark: {}
  - configure: { device: Edge, lines: "interface Vlan-interface10\n multicast forwarding supervlan community" }
  - flowing: { host: Far, group: 239.7.0.2, within: 4s }
  - silent: { host: Far, group: "ff1e::2" }
  - configure: { device: Edge, lines: "interface Vlan-interface10\n ipv6 multicast forwarding supervlan community" }
  - flowing: { host: Far, group: "ff1e::2", within: 4s }
  - silent: { host: Idle, group: 239.7.0.2 }
  - intact: { host: Near, group: 239.7.0.2, from: Camera }
  - intact: { host: Near, group: "ff1e::2", from: Camera }
  - wire: { end: Edge:GE1/0/2, message: data, max: 0 }

  - mark: {}
  - kill: { device: Edge, card: active-mpu }
  - wait: 10s
  - intact: { host: Far, group: 239.7.0.2, from: Camera }

  # A sub-VLAN that is not snooped gets all that the interface has members of.
  - configure: { device: Edge, lines: "vlan 4\n igmp-snooping disable" }
  - flowing: { host: Idle, group: 239.7.0.1, count: 2 }
  - configure: { device: Edge, lines: "vlan 10\n undo subvlan 4" }
  - silent: { host: Idle, group: 239.7.0.1, count: 2 }

  - configure: { device: Edge, lines: "interface Vlan-interface10\n undo multicast forwarding supervlan community" }
  - silent: { host: Far, group: 239.7.0.2 }
  - flowing: { host: Far, group: "ff1e::2" }
  - configure: { device: Edge, lines: "interface Vlan-interface3", refused: true }
