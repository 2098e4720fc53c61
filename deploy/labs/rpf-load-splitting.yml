name: rpf-load-splitting
description: >-
  Sixteen channels of each family share three parallel links. A switchover moves none of them, and a link that fails leaves the others'
  trees alone. longest-match then lets a longer route beat a preferred one.
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
       ipv6 address 2001:db8:1::1 64
       ipv6 pim sm
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim sm
       ipv6 address 2001:db8:2::1 64
       ipv6 pim sm
      interface GigabitEthernet1/0/3
       ip address 172.16.3.1 24
       pim sm
       ipv6 address 2001:db8:3::1 64
       ipv6 pim sm
      interface GigabitEthernet1/0/4
       ip address 172.16.8.1 24
       pim sm
       ipv6 address 2001:db8:8::1 64
       ipv6 pim sm
  Edge:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      #
      igmp non-stop-routing
      mld non-stop-routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 24
       pim sm
       ipv6 address 2001:db8:1::2 64
       ipv6 pim sm
      interface GigabitEthernet1/0/2
       ip address 172.16.2.2 24
       pim sm
       ipv6 address 2001:db8:2::2 64
       ipv6 pim sm
      interface GigabitEthernet2/0/1
       ip address 172.16.3.2 24
       pim sm
       ipv6 address 2001:db8:3::2 64
       ipv6 pim sm
      interface GigabitEthernet2/0/2
       ip address 172.16.9.1 24
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:9::1 64
       mld enable
       mld version 2
hosts:
  Camera: { address: [172.16.8.10/24, "2001:db8:8::10/64"] }
  Viewer: { address: [172.16.9.10/24, "2001:db8:9::10/64"] }
links:
  - [Camera, Core:GE1/0/4]
  - [Core:GE1/0/1, Edge:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/2]
  - [Core:GE1/0/3, Edge:GE2/0/1]
  - [Edge:GE2/0/2, Viewer]
igp:
  - members: [Core, Edge]
steps:
  - wait: 10s
  - join: { host: Viewer, group: 232.1.0.1, count: 16, sources: [172.16.8.10] }
  - join: { host: Viewer, group: "ff3e::1", count: 16, sources: ["2001:db8:8::10"] }
  - send: { host: Camera, group: 232.1.0.1, count: 16 }
  - send: { host: Camera, group: "ff3e::1", count: 16 }
  - flowing: &ipv4 { host: Viewer, group: 232.1.0.1, count: 16 }
  - flowing: &ipv6 { host: Viewer, group: "ff3e::1", count: 16 }
  - display: { device: Edge, command: display multicast routing-table incoming-interface GE2/0/1, shows: [Total 16 entries] }

  - configure:
      device: Edge
      lines: |
        multicast routing
         load-splitting source-group
        ipv6 multicast routing
         load-splitting ecmp
  - flowing: *ipv4
  - flowing: *ipv6
  - display: &split
      device: Edge
      command: display multicast routing-table
      shows:
        - "Upstream interface: GigabitEthernet1/0/1"
        - "Upstream interface: GigabitEthernet1/0/2"
        - "Upstream interface: GigabitEthernet2/0/1"
  - display:
      device: Edge
      command: display ipv6 multicast routing-table
      shows:
        - "Upstream interface: GigabitEthernet1/0/1"
        - "Upstream interface: GigabitEthernet1/0/2"
        - "Upstream interface: GigabitEthernet2/0/1"
  - display: { device: Edge, command: display multicast rpf-info 172.16.8.10 232.1.0.1, shows: ["Load splitting rule: source-group"] }

  - mark:
  - kill: { device: Edge, card: active-mpu }
  - wait: 5s
  - intact: { host: Viewer, group: 232.1.0.1, count: 16, from: Camera }
  - intact: { host: Viewer, group: "ff3e::1", count: 16, from: Camera }
  - display: *split

  - link: { end: Edge:GE1/0/1, state: down }
  - flowing: *ipv4
  - flowing: *ipv6
  - wire: { end: Edge:GE1/0/2, message: pim-prune, max: 0 }
  - wire: { end: Edge:GE2/0/1, message: pim-prune, max: 0 }

  - configure: { device: Edge, lines: ip rpf-route-static 172.16.8.10 32 172.16.2.1 preference 200 }
  - display:
      device: Edge
      command: display multicast rpf-info 172.16.8.10
      shows: ["Referenced route type: igp", "Route selection rule: preference-preferred"]
  - configure: { device: Edge, lines: "multicast routing\n longest-match" }
  - display:
      device: Edge
      command: display multicast rpf-info 172.16.8.10
      shows: ["Referenced route type: multicast static", "Route selection rule: longest-match"]
  - display: { device: Edge, command: display multicast routing-table static 172.16.8.10, shows: ["Destinations : 1 Routes : 1"] }
  - display: { device: Edge, command: display multicast routing-table static 172.16.8.10 32, shows: ["Destinations : 1 Routes : 1"] }
  - display: { device: Edge, command: display multicast routing-table static 172.16.8.10 24, shows: ["Destinations : 0 Routes : 0"] }
  - display: { device: Edge, command: display pim claimed-route, shows: ["RPF-route selecting rule: longest-match"] }
  - display: { device: Edge, command: display multicast routing-table incoming-interface GE1/0/2, shows: [Total 16 entries] }
  - flowing: *ipv4
