name: rpf-static-route
description: A longer static route moves a channel to a second link, a route to NULL0 stops it, and removing them brings it back.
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
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.2.1 30
       ipv6 address 2001:db8:2::1 64
       pim sm
       ipv6 pim sm
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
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
       ip address 172.16.2.2 30
       ipv6 address 2001:db8:2::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet2/0/2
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
  - [Core:GE1/0/3, Edge:GE2/0/1]
  - [Edge:GE2/0/2, Viewer]
steps:
  - wait: 6s
  - send: { host: Camera, group: 232.7.0.1 }
  - send: { host: Camera, group: "ff3e::8000:1" }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:a::10"] }
  - flowing: &v4 { host: Viewer, group: 232.7.0.1, from: Camera }
  - flowing: &v6 { host: Viewer, group: "ff3e::8000:1", from: Camera }
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }

  - mark:
  - configure:
      device: Edge
      lines: |
        ip route-static 192.0.2.10 32 172.16.2.1
        ipv6 route-static 2001:db8:a::10 128 2001:db8:2::1
  - flowing: *v4
  - flowing: *v6
  - intact: { host: Viewer, group: 232.7.0.1, from: Camera, lost: 2 }
  - mark:
  - flowing: *v4
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }

  - configure: { device: Edge, lines: ip route-static 192.0.2.10 32 NULL0 preference 10 }
  - silent: { host: Viewer, group: 232.7.0.1, for: 1s }
  - wire: { end: Edge:GE2/0/1, message: pim-prune, group: 232.7.0.1, min: 1 }
  - intact: *v6

  - configure:
      device: Edge
      lines: |
        undo ip route-static 192.0.2.10 32
        undo ipv6 route-static 2001:db8:a::10 128
  - flowing: *v4
  - flowing: *v6
  - mark:
  - flowing: *v4
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }
