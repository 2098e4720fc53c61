name: rpf-link-down
description: The link to the source fails, the IGP finds the way round, and both families' trees follow it there and back.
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
  Detour:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 30
       ipv6 address 2001:db8:2::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 30
       ipv6 address 2001:db8:3::1 64
       pim sm
       ipv6 pim sm
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       ipv6 address 2001:db8:1::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.2 30
       ipv6 address 2001:db8:3::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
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
  - [Core:GE1/0/3, Detour:GE1/0/1]
  - [Detour:GE1/0/2, Edge:GE1/0/2]
  - [Edge:GE1/0/3, Viewer]
igp:
  - members: [Core, Detour, Edge]
steps:
  - wait: 6s
  - send: { host: Camera, group: 232.7.0.1 }
  - send: { host: Camera, group: "ff3e::8000:1" }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:a::10"] }
  - flowing: &v4 { host: Viewer, group: 232.7.0.1, from: Camera }
  - flowing: &v6 { host: Viewer, group: "ff3e::8000:1", from: Camera }
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }

  - link: { end: Edge:GE1/0/1, state: down }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 3s }
  - flowing: { host: Viewer, group: "ff3e::8000:1", within: 3s }
  - display:
      device: Edge
      command: display multicast rpf-info 192.0.2.10
      shows: ["RPF interface: GigabitEthernet1/0/2, RPF neighbor: 172.16.3.1"]

  # The detour is pruned, and not left to run out.
  - link: { end: Edge:GE1/0/1, state: up }
  - wire: { end: Detour:GE1/0/1, message: pim-prune, group: 232.7.0.1, min: 1 }
  - wire: { end: Detour:GE1/0/1, message: pim-prune, group: "ff3e::8000:1", min: 1 }
  - flowing: *v4
  - flowing: *v6
  - mark:
  - flowing: *v4
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }

  # Shutting the far port down does the same.
  - configure: { device: Core, lines: [interface GigabitEthernet1/0/2, shutdown] }
  - wire: { end: Detour:GE1/0/2, message: data, min: 2 }
  - flowing: *v4
  - flowing: *v6
