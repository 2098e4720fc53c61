name: mtrace
description: >-
  Both versions of mtrace follow a channel back through three routers, in both families, and report what the wires carried.
  A router on another port is found by asking hop by hop.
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
       ipv6 address fe80::1 link-local
       pim sm
       ipv6 pim sm
  Middle:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       ipv6 address 2001:db8:1::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet2/0/1
       ip address 172.16.2.1 30
       ipv6 address 2001:db8:2::1 64
       ipv6 address fe80::2 link-local
       pim sm
       ipv6 pim sm
  Edge:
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
  - [Core:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE2/0/1, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - members: [Core, Middle, Edge]
steps:
  - join: { host: Viewer, group: 232.7.0.1, count: 2, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:7", sources: ["2001:db8:a::10"] }
  - display: { device: Core, command: display pim routing-table, shows: ["(192.0.2.10, 232.7.0.2)"], within: 40s }
  - display: { device: Core, command: display ipv6 pim routing-table, shows: ["(2001:db8:a::10, ff3e::8000:7)"], within: 40s }
  - wait: 1s

  # Each stream has twenty packets. The link into Edge loses the last stream.
  - send: { host: Camera, group: 232.7.0.1 }
  - send: { host: Camera, group: "ff3e::8000:7" }
  - wait: 1950ms
  - stop: { host: Camera, group: 232.7.0.1 }
  - stop: { host: Camera, group: "ff3e::8000:7" }
  - wait: 1s
  - link: { end: Middle:GE2/0/1, state: cut }
  - send: { host: Camera, group: 232.7.0.2 }
  - wait: 1950ms
  - stop: { host: Camera, group: 232.7.0.2 }
  - wait: 1s
  - link: { end: Middle:GE2/0/1, state: up }
  - wire: { end: Camera, message: data, min: 60, max: 60 }
  - wire: { end: Viewer, direction: in, message: data, min: 40, max: 40 }

  - display:
      device: Edge
      command: mtrace 192.0.2.10 232.7.0.2 destination 198.51.100.10
      shows:
        - |
          Mtrace from 192.0.2.10 to 198.51.100.10 via group 232.7.0.2, 255 hops at most
          Querying full reverse path...
          Hop Outgoing address Incoming address Upstream router Protocol Packets Code
          -1 198.51.100.1 172.16.2.2 172.16.2.1 PIM 0 NO_ERROR
          -2 172.16.2.1 172.16.1.2 172.16.1.1 PIM 20 NO_ERROR
          -3 172.16.1.1 192.0.2.1 - PIM 20 NO_ERROR
          Reached the source. Round trip time ... ms.
      within: 0s
  - display: &whole
      device: Core
      command: mtrace v2 192.0.2.10 232.7.0.1 destination 198.51.100.1 verbose
      shows:
        - |
          -1 198.51.100.1
          Incoming interface address: 172.16.2.2
          Previous-hop router address: 172.16.2.1
          Input packet count on incoming interface: 40
          Output packet count on outgoing interface: 40
          Total number of packets for this source-group pair: 20
          Protocol: PIM-SM
          Unicast protocol: OSPF
          Source prefix length: 24
          Forwarding TTL: 1
          Forwarding code: NO_ERROR
          -2 172.16.2.1
          Incoming interface address: 172.16.1.2
          Previous-hop router address: 172.16.1.1
          Input packet count on incoming interface: 60
          Output packet count on outgoing interface: 60
          Total number of packets for this source-group pair: 20
        - Reached the source. ...
      lacks: ["No reply..."]
      within: 0s
  - display:
      device: Edge
      command: mtrace v2 ipv6 2001:db8:a::10 ff3e::8000:7
      shows:
        - |
          Hop Local address Upstream router Protocol Packets Code
          -1 2001:db8:2::2 fe80::2 PIM-SM 20 NO_ERROR
          -2 2001:db8:1::2 fe80::1 PIM-SM 20 NO_ERROR
          -3 2001:db8:a::1 - PIM-SM 20 NO_ERROR
          Reached the source. ...
      within: 0s

  # Without a group it follows the routes alone.
  - display:
      device: Edge
      command: mtrace v2 192.0.2.99 max-hop 2
      shows: ["-2 172.16.2.1 172.16.1.2 172.16.1.1 PIM-SM - NO_ERROR\nReached the hop limit. ..."]
      within: 0s

  # The counts are the forwarders', so a new MPU has the same.
  - kill: { device: Middle, card: active-mpu }
  - wait: 2s
  - display: *whole

  - configure: { device: Core, lines: [mtrace-service port 33435, ipv6 mtrace-service port 33435] }
  - display:
      device: Edge
      command: mtrace v2 192.0.2.10 232.7.0.1 wait-time 2
      shows: ["No reply. Switching to hop-by-hop...", "-2 172.16.2.1 ... NO_ERROR\nNo reply from hop -3, 172.16.1.1."]
      within: 0s
  - display:
      device: Edge
      command: mtrace v2 ipv6 2001:db8:a::10 destination 2001:db8:a::1 port 33435
      shows: ["-1 2001:db8:a::1 - PIM-SM - NO_ERROR\nReached the source. ..."]
      within: 0s
  - configure: { device: Core, lines: [undo mtrace-service port] }
  - display: *whole

  - configure:
      device: Middle
      lines: [acl basic 2000, rule permit source 172.16.1.1 0, quit, mtrace-service client-policy 2000]
  - display: *whole
  - display: { device: Edge, command: mtrace 192.0.2.10, shows: ["No reply from hop -2, 172.16.2.1."], within: 0s }
  - display: { device: Middle, command: display multicast counters drops, shows: ["2 GE2/0/1 mtrace dropped: filtered 2"] }
