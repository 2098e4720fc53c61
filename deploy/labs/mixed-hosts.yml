name: mixed-hosts
description: >-
  Hosts of IGMPv1, v2 and v3 and of MLDv1 and v2 share a LAN. Each is served in a group of its own, and all in one that they share.
  With --linux they are Linux kernels, forced to those versions.
devices:
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       ipv6 address 2001:db8:a::1 64
       pim dm
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:b::1 64
       igmp enable
       igmp version 3
       igmp query-interval 3
       igmp max-response-time 1
       mld enable
       mld version 2
hosts:
  Camera: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Oldest: { address: 198.51.100.11/24, igmp-version: 1 }
  Old: { address: [198.51.100.12/24, "2001:db8:b::12/64"], igmp-version: 2, mld-version: 1 }
  New: { address: [198.51.100.13/24, "2001:db8:b::13/64"] }
links:
  - [Camera, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Oldest, Old, New]
steps:
  - send: { host: Camera, group: 239.7.0.1, count: 5 }
  - send: { host: Camera, group: "ff15::1", count: 4 }
  - join: { host: Oldest, group: 239.7.0.1 }
  - join: { host: Old, group: 239.7.0.2 }
  - join: { host: New, group: 239.7.0.3, sources: [192.0.2.10] }
  - join: { host: Old, group: "ff15::1" }
  - join: { host: New, group: "ff15::2", sources: ["2001:db8:a::10"] }

  # An older host keeps quiet if it hears another's report, so the oldest joins first.
  - join: { host: Oldest, group: 239.7.0.4 }
  - join: { host: Old, group: 239.7.0.4 }
  - join: { host: New, group: 239.7.0.4 }
  - join: { host: Old, group: "ff15::3" }
  - join: { host: New, group: "ff15::3" }
  - flowing: { host: Oldest, group: 239.7.0.1, count: 4, within: 30s }
  - flowing: { host: Old, group: "ff15::1", count: 3, within: 30s }
  - display: { device: Edge, command: display igmp group 239.7.0.1 verbose, shows: ["Compatibility version: IGMPv1"] }
  - display: { device: Edge, command: display igmp group 239.7.0.2 verbose, shows: ["Compatibility version: IGMPv2"] }
  - display: { device: Edge, command: display igmp group 239.7.0.3 verbose, shows: ["Compatibility version: IGMPv3"] }
  - display: { device: Edge, command: display mld group ff15::1 verbose, shows: ["Compatibility version: MLDv1"] }
  - display: { device: Edge, command: display mld group ff15::2 verbose, shows: ["Compatibility version: MLDv2"] }

  # The newer hosts' leaves end their own groups, and take nothing from the older ones.
  - mark:
  - leave: { host: New, group: 239.7.0.3, count: 2 }
  - leave: { host: Old, group: 239.7.0.4 }
  - leave: { host: Old, group: 239.7.0.2 }
  - leave: { host: New, group: "ff15::2", count: 2 }
  - leave: { host: Old, group: "ff15::1" }
  - silent: { host: New, group: 239.7.0.2, count: 2, for: 1s, within: 30s }
  - silent: { host: New, group: "ff15::1", count: 2, for: 1s, within: 30s }
  - flowing: { host: Oldest, group: 239.7.0.4, within: 30s }
  - intact: { host: Old, group: "ff15::3", from: Camera }

  # What nobody joined never came.
  - wire: { end: New, direction: in, message: data, group: 239.7.0.5, max: 0 }
  - wire: { end: New, direction: in, message: data, group: "ff15::4", max: 0 }
