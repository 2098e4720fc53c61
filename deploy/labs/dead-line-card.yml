name: dead-line-card
description: A dead line card's members are served for as long as it is away. When it returns, those that have left are dropped.
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       ipv6 address 2001:db8:a::1 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.1.1 30
       ipv6 address 2001:db8:1::1 64
       pim sm
       ipv6 pim sm
  Edge:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      mld non-stop-routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
      ip route-static 192.0.2.0 24 172.16.1.1
      ipv6 route-static 2001:db8:a:: 64 2001:db8:1::1
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       ipv6 address 2001:db8:1::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet2/0/1
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:b::1 64
       igmp enable
       igmp version 3
       mld enable
       mld version 2
hosts:
  Camera: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Viewer: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE2/0/1, Viewer]
steps:
  - wait: 6s
  - send: { host: Camera, group: 232.7.0.1, count: 2, rate: 50 }
  - send: { host: Camera, group: "ff3e::8000:1", count: 2, rate: 50 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:a::10"] }
  - flowing: &v4 { host: Viewer, group: 232.7.0.1, from: Camera }
  - flowing: &v6 { host: Viewer, group: "ff3e::8000:1", from: Camera }

  - join: { host: Viewer, group: 232.7.0.2, sources: [192.0.2.10] }
  - flowing: { host: Viewer, group: 232.7.0.2 }
  - mark:

  # Longer than a membership lasts without a report.
  - kill: { device: Edge, card: slot 2 }
  - leave: { host: Viewer, group: 232.7.0.2 }
  - wait: 6m
  - display: { device: Edge, command: display device, shows: [2 Line card Down ...], within: 0s }
  - flowing: { host: Viewer, group: 232.7.0.2 }
  - intact: *v4

  - start: { device: Edge, card: slot 2 }
  - silent: { host: Viewer, group: 232.7.0.2, within: 5m }
  - intact: *v4
  - intact: *v6
