name: drill
description: One redundant chassis, with a source on one line card and a receiver on the other.
devices:
  Fabric:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      mld non-stop-routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       port link-mode route
       ip address 192.0.2.1 24
       ipv6 address 2001:db8:a::1 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet2/0/1
       port link-mode route
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:b::1 64
       igmp enable
       igmp version 3
       mld enable
       mld version 2
hosts:
  Source: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Receiver: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Source, Fabric:GigabitEthernet1/0/1]
  - [Receiver, Fabric:GigabitEthernet2/0/1]
steps:
  - send: { host: Source, group: 232.0.2.1, rate: 1000 }
  - send: { host: Source, group: "ff3e::8000:1", rate: 1000 }
  - join: { host: Receiver, group: 232.0.2.1, sources: [192.0.2.10] }
  - join: { host: Receiver, group: "ff3e::8000:1", sources: ["2001:db8:a::10"] }
  - flowing: { host: Receiver, group: 232.0.2.1, within: 60s }
  - flowing: { host: Receiver, group: "ff3e::8000:1", within: 60s }
