name: bfd-dr-failover
description: The DR of a LAN is cut off. BFD notices in 600 ms, where PIM alone would take 105 s, and the other router takes over.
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
  West:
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
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:b::1 64
       ipv6 address fe80::1 link-local
       pim sm
       pim bfd enable
       ipv6 pim sm
       ipv6 pim bfd enable
       bfd min-transmit-interval 200
       bfd min-receive-interval 200
       bfd detect-multiplier 3
       igmp enable
       igmp version 3
       mld enable
       mld version 2
  East:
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
       ip address 198.51.100.2 24
       ipv6 address 2001:db8:b::2 64
       ipv6 address fe80::2 link-local
       pim sm
       pim bfd enable
       ipv6 pim sm
       ipv6 pim bfd enable
       bfd min-transmit-interval 200
       bfd min-receive-interval 200
       bfd detect-multiplier 3
       igmp enable
       igmp version 3
       mld enable
       mld version 2
hosts:
  Camera: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Viewer: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, West:GE1/0/1]
  - [Core:GE1/0/3, East:GE1/0/1]
  - [West:GE1/0/2, East:GE1/0/2, Viewer]
igp:
  - members: [Core, West, East]
steps:
  - display: &up
      device: West
      command: display bfd session
      shows: ["Total Session Num: 2 Up Session Num: 2 ...", ... 198.51.100.1 198.51.100.2 Up 600ms GE1/0/2, "Destination IP: FE80::2"]
      within: 45s
  - wait: 10s
  - send: { host: Camera, group: 232.7.0.1, rate: 100 }
  - send: { host: Camera, group: "ff3e::8000:1", rate: 100 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:a::10"] }
  - flowing: &v4 { host: Viewer, group: 232.7.0.1, from: Camera }
  - flowing: &v6 { host: Viewer, group: "ff3e::8000:1", from: Camera }
  - mark:
  - wait: 1s
  - wire: { end: West:GE1/0/2, message: data, max: 0 }

  # 70 packets are 700 ms.
  - link: { end: East:GE1/0/2, state: cut }
  - display: { device: West, command: display bfd session verbose, shows: ["Diag Info: Control Detection Time Expired"] }
  - wait: 2s
  - intact: { host: Viewer, group: 232.7.0.1, from: Camera, lost: 70 }
  - intact: { host: Viewer, group: "ff3e::8000:1", from: Camera, lost: 70 }

  - link: { end: East:GE1/0/2, state: up }
  - display: *up
  - flowing: *v4
  - flowing: *v6

  # Turning BFD off is no failure.
  - configure: { device: East, lines: [interface GigabitEthernet1/0/2, undo pim bfd enable] }
  - display: { device: West, command: display bfd session, shows: [... 198.51.100.2 Down ...] }
  - display: { device: West, command: display pim neighbor, shows: [198.51.100.2 GE1/0/2 ...], within: 100ms }
