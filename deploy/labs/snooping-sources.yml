name: snooping-sources
description: >-
  A switch without a router is its own querier. Each port gets the sources that its host asks for, in both families,
  and link-local groups reach everyone whatever is dropped.
devices:
  Switch:
    config: |
      igmp-snooping
       drop-unknown
      #
      mld-snooping
       drop-unknown
      #
      vlan 10
       port GigabitEthernet1/0/1 to GigabitEthernet1/0/5
       igmp-snooping enable
       igmp-snooping version 3
       igmp-snooping querier
       igmp-snooping general-query source-ip 192.0.2.1
       mld-snooping enable
       mld-snooping version 2
       mld-snooping querier
hosts:
  North: { address: [192.0.2.11/24, "2001:db8::11/64"] }
  South: { address: [192.0.2.12/24, "2001:db8::12/64"] }
  Only: { address: [192.0.2.21/24, "2001:db8::21/64"] }
  AllBut: { address: [192.0.2.22/24, "2001:db8::22/64"] }
  Old: { address: [192.0.2.23/24, "2001:db8::23/64"], igmp-version: 1, mld-version: 1 }
links:
  - [Switch:GE1/0/1, North]
  - [Switch:GE1/0/2, South]
  - [Switch:GE1/0/3, Only]
  - [Switch:GE1/0/4, AllBut]
  - [Switch:GE1/0/5, Old]
steps:
  - send: { host: North, group: 239.7.0.1 }
  - send: { host: South, group: 239.7.0.1 }
  - send: { host: North, group: "ff1e::1" }
  - send: { host: South, group: "ff1e::1" }
  - send: { host: North, group: 224.0.0.251 }
  - send: { host: North, group: "ff02::fb" }
  - silent: { host: Old, group: 239.7.0.1, for: 1s }
  - flowing: { host: Old, group: 224.0.0.251 }
  - flowing: { host: Old, group: "ff02::fb" }

  - join: { host: Only, group: 239.7.0.1, sources: [192.0.2.11] }
  - join: { host: Only, group: "ff1e::1", sources: ["2001:db8::11"] }
  - join: { host: AllBut, group: 239.7.0.1, exclude: [192.0.2.11] }
  - join: { host: AllBut, group: "ff1e::1", exclude: ["2001:db8::11"] }
  - join: { host: Old, group: 239.7.0.1 }
  - join: { host: Old, group: "ff1e::1" }
  - flowing: { host: Old, group: 239.7.0.1 }
  - flowing: { host: Old, group: "ff1e::1" }
  - flowing: { host: Only, group: 239.7.0.1, from: North }
  - flowing: { host: Only, group: "ff1e::1", from: North }
  - flowing: { host: AllBut, group: 239.7.0.1, from: South }
  - flowing: { host: AllBut, group: "ff1e::1", from: South }
  - silent: { host: Only, group: 239.7.0.1, from: South, for: 1s }
  - silent: { host: Only, group: "ff1e::1", from: South, for: 1s }
  - silent: { host: AllBut, group: 239.7.0.1, from: North, for: 1s }
  - silent: { host: AllBut, group: "ff1e::1", from: North, for: 1s }

  # One port's leave disturbs no other.
  - mark: {}
  - leave: { host: Only, group: 239.7.0.1 }
  - leave: { host: Only, group: "ff1e::1" }
  - silent: { host: Only, group: 239.7.0.1, for: 1s }
  - silent: { host: Only, group: "ff1e::1", for: 1s }
  - intact: { host: Old, group: 239.7.0.1, from: North }
  - intact: { host: Old, group: "ff1e::1", from: North }

  - configure: { device: Switch, lines: "igmp-snooping\n source-deny port GigabitEthernet1/0/1" }
  - silent: { host: Old, group: 239.7.0.1, from: North, for: 1s }
  - flowing: { host: Old, group: "ff1e::1", from: North }
  - configure: { device: Switch, lines: "interface GigabitEthernet1/0/1\n mld-snooping source-deny" }
  - silent: { host: Old, group: "ff1e::1", from: North, for: 1s }
  - flowing: { host: Old, group: 224.0.0.251 }

  # A static MAC address decides for the groups that nobody has joined.
  - send: { host: South, group: 239.7.0.9 }
  - configure: { device: Switch, lines: mac-address multicast 0100-5e07-0009 interface GigabitEthernet1/0/3 vlan 10 }
  - flowing: { host: Only, group: 239.7.0.9 }
  - silent: { host: Old, group: 239.7.0.9, for: 1s }
