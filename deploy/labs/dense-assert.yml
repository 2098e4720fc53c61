name: dense-assert
description: >-
  Two routers flood one LAN. The worse metric loses and prunes the winner, and takes over when the winner fails (RFC 3973, 4.6).
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim dm
       ipv6 address 2001:db8:1::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim dm
       ipv6 address 2001:db8:2::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.3.1 24
       pim dm
       ipv6 address 2001:db8:3::1 64
       ipv6 pim dm
  Good:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim dm
       ipv6 address 2001:db8:2::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.4.1 24
       pim dm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:4::1 64
       ipv6 pim dm
       mld enable
       mld version 2
  Poor:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.3.2 24
       pim dm
       ipv6 address 2001:db8:3::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.4.2 24
       pim dm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:4::2 64
       ipv6 pim dm
       mld enable
       mld version 2
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  Viewer: { address: [172.16.4.10/24, "2001:db8:4::10/64"] }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, Good:GE1/0/1]
  - [Core:GE1/0/3, Poor:GE1/0/1]
  - [Good:GE1/0/2, Poor:GE1/0/2, Viewer]
igp:
  - members: [Core, Good, Poor]
    cost: { Poor:GE1/0/1: 2, Poor:GE1/0/2: 5 }
steps:
  - wait: 11s
  - join: { host: Viewer, group: 239.1.0.1 }
  - join: { host: Viewer, group: "ff1e::1" }
  - wait: 2s
  - mark:
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: Camera, group: "ff1e::1" }
  - wait: 3s
  - wire: { end: Poor:GE1/0/2, message: pim-prune, min: 2 }
  - intact: { host: Viewer, group: 239.1.0.1, from: Camera, duplicates: 1 }
  - intact: { host: Viewer, group: "ff1e::1", from: Camera, duplicates: 1 }
  - mark:
  - kill: { device: Poor, card: active-mpu }
  - wait: 8m
  - wire: { end: Poor:GE1/0/2, message: data, max: 0 }
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }
  - intact: { host: Viewer, group: 239.1.0.1, from: Camera }
  - intact: { host: Viewer, group: "ff1e::1", from: Camera }
  - link: { end: Good:GE1/0/2, state: cut }
  - flowing: { host: Viewer, group: 239.1.0.1, within: 107s }
  - flowing: { host: Viewer, group: "ff1e::1", within: 107s }
