name: gre-switchover
description: >-
  An IPv6 stream crosses an IPv4 core in GRE, and an IPv4 stream comes back. The tunnel's way is a Vlan-interface at one end
  and a routed port at the other. Each card of one end is killed and one is frozen, then every process of both is killed.
  No packet is lost.
devices:
  West:
    chassis: redundant
    config: |
      multicast routing
      #
      ipv6 multicast routing
      #
      vlan 10
       port GigabitEthernet2/0/1
      #
      interface Vlan-interface10
       ip address 10.0.1.1 24
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
       igmp enable
       igmp version 3
      #
      interface Tunnel1 mode gre
       ip address 10.255.0.1 30
       ipv6 address auto link-local
       source Vlan-interface10
       destination 10.0.2.1
       pim sm
       ipv6 pim sm
      #
      ip route-static 10.0.2.0 24 10.0.1.2
      ip route-static 198.51.100.0 24 10.255.0.2
      igmp non-stop-routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
  Core:
    config: |
      interface GigabitEthernet1/0/1
       ip address 10.0.1.2 24
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.2.2 24
  East:
    config: |
      multicast routing
      #
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.1 24
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:2::1/64
       pim sm
       mld enable
       mld version 2
      #
      interface Tunnel1 mode gre
       ip address 10.255.0.2 30
       ipv6 address auto link-local
       source 10.0.2.1
       destination 10.0.1.1
       pim sm
       ipv6 pim sm
      #
      ip route-static 10.0.1.0 24 10.0.2.2
      ipv6 route-static 2001:db8:1:: 64 Tunnel1
hosts:
  Camera6: { address: "2001:db8:1::10/64" }
  Viewer4: { address: 192.0.2.10/24 }
  Camera4: { address: 198.51.100.10/24 }
  Viewer6: { address: "2001:db8:2::10/64" }
links:
  - [West:GE1/0/1, Camera6, Viewer4]
  - [West:GE2/0/1, Core:GE1/0/1]
  - [Core:GE1/0/2, East:GE1/0/1]
  - [East:GE1/0/2, Camera4, Viewer6]
steps:
  - send: { host: Camera6, group: "ff3e::8000:1", rate: 50 }
  - send: { host: Camera4, group: 232.7.0.1, rate: 50 }
  - join: { host: Viewer6, group: "ff3e::8000:1", sources: ["2001:db8:1::10"] }
  - join: { host: Viewer4, group: 232.7.0.1, sources: [198.51.100.10] }
  - flowing: { host: Viewer6, group: "ff3e::8000:1", within: 45s }
  - flowing: { host: Viewer4, group: 232.7.0.1, within: 45s }
  - display:
      device: West
      command: mtrace v2 198.51.100.10 232.7.0.1
      shows: ["-1 ... 10.255.0.1 10.255.0.2 ... NO_ERROR\n-2 10.255.0.2 198.51.100.1 - ... NO_ERROR\nReached the source. ..."]
  - display: &up
      device: West
      command: display interface tunnel 1
      shows:
        - |
          Tunnel1
          Current state: UP
        - "Maximum transmission unit: 1476"
        - |
          Tunnel source 10.0.1.1 (Vlan-interface10), destination 10.0.2.1
          Tunnel protocol/transport GRE/IP
          Input: ... packets, ... bytes
          Output: ... packets, ... bytes
      lacks: ["Input: 0 packets...", "Output: 0 packets..."]

  - mark: {}
  - kill: { device: West, card: active-mpu }
  - wait: 5s
  - start: { device: West, card: active-mpu }
  - display: &ready { device: West, command: display device, within: 60s, lacks: [... down ..., ... syncing ...] }
  - kill: { device: West, card: slot 1 }
  - wait: 5s
  - display: *up
  - start: { device: West, card: slot 1 }
  - display: *ready
  - kill: { device: West, card: slot 2 }
  - wait: 5s
  - display: *up
  - start: { device: West, card: slot 2 }
  - display: *ready
  - freeze: { device: West, card: slot 1 }
  - wait: 10s
  - thaw: { device: West, card: slot 1 }
  - display: *ready
  - kill: { device: West, card: all }
  - kill: { device: East, card: all }
  - wait: 5s
  - start: { device: West, card: all }
  - start: { device: East, card: all }
  - display: *ready
  - wait: 10s
  - intact: { host: Viewer6, group: "ff3e::8000:1", from: Camera6 }
  - intact: { host: Viewer4, group: 232.7.0.1, from: Camera4 }
  - wire: { end: Core:GE1/0/2, message: gre, group: 10.0.2.1, min: 1000 }
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }

  # 1,449 bytes of UDP make a packet of 1,477.
  - send: { host: Camera4, group: 232.7.0.2, size: 1448 }
  - send: { host: Camera4, group: 232.7.0.3, size: 1449 }
  - join: { host: Viewer4, group: 232.7.0.2, count: 2, sources: [198.51.100.10] }
  - flowing: { host: Viewer4, group: 232.7.0.2, within: 40s }
  - silent: { host: Viewer4, group: 232.7.0.3, for: 1s }
  - display: { device: East, command: display multicast counters drops, shows: ["... dropped: too-big ..."], lacks: [... too-big 0] }
