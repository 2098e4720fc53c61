name: sparse-anycast-rp
description: >-
  Two routers share an RP's address (RFC 4610). Each learns of the other's sources, whether a DR registers them or they are its own.
devices:
  First:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      pim
       static-rp 10.255.0.1
      #
      ipv6 pim
       static-rp 2001:db8:ff::1
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
       ipv6 address 2001:db8:1::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim sm
       ipv6 address 2001:db8:2::1 64
       ipv6 pim sm
  West:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      pim
       static-rp 10.255.0.1
       anycast-rp 10.255.0.1 10.255.0.2
       anycast-rp 10.255.0.1 10.255.0.3
      #
      ipv6 pim
       static-rp 2001:db8:ff::1
       anycast-rp 2001:db8:ff::1 2001:db8:ff::2
       anycast-rp 2001:db8:ff::1 2001:db8:ff::3
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
       ipv6 address 2001:db8:ff::1 128
       ipv6 pim sm
      #
      interface LoopBack1
       ip address 10.255.0.2 32
       pim sm
       ipv6 address 2001:db8:ff::2 128
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim sm
       ipv6 address 2001:db8:2::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       pim sm
       ipv6 address 2001:db8:3::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.4.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:4::1 64
       ipv6 pim sm
       mld enable
       mld version 2
  East:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      pim
       static-rp 10.255.0.1
       anycast-rp 10.255.0.1 10.255.0.2
       anycast-rp 10.255.0.1 10.255.0.3
      #
      ipv6 pim
       static-rp 2001:db8:ff::1
       anycast-rp 2001:db8:ff::1 2001:db8:ff::2
       anycast-rp 2001:db8:ff::1 2001:db8:ff::3
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
       ipv6 address 2001:db8:ff::1 128
       ipv6 pim sm
      #
      interface LoopBack1
       ip address 10.255.0.3 32
       pim sm
       ipv6 address 2001:db8:ff::3 128
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.3.2 24
       pim sm
       ipv6 address 2001:db8:3::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.5.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:5::1 64
       ipv6 pim sm
       mld enable
       mld version 2
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.6.1 24
       pim sm
       ipv6 address 2001:db8:6::1 64
       ipv6 pim sm
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  WestViewer: { address: [172.16.4.10/24, "2001:db8:4::10/64"] }
  EastViewer: { address: [172.16.5.10/24, "2001:db8:5::10/64"] }
  EastCamera: { address: [172.16.6.10/24, "2001:db8:6::10/64"] }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, West:GE1/0/1]
  - [West:GE1/0/2, East:GE1/0/1]
  - [West:GE1/0/3, WestViewer]
  - [East:GE1/0/2, EastViewer]
  - [EastCamera, East:GE1/0/3]
igp:
  - members: [First, West, East]
steps:
  - wait: 11s
  - join: { host: WestViewer, group: 239.1.0.1 }
  - join: { host: EastViewer, group: 239.1.0.1 }
  - join: { host: WestViewer, group: "ff1e::1" }
  - join: { host: EastViewer, group: "ff1e::1" }
  - wait: 2s
  - mark:
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: EastCamera, group: 239.1.0.1 }
  - send: { host: Camera, group: "ff1e::1" }
  - send: { host: EastCamera, group: "ff1e::1" }
  - wait: 3s
  - intact: { host: EastViewer, group: 239.1.0.1, from: Camera }
  - intact: { host: WestViewer, group: 239.1.0.1, from: EastCamera }
  - intact: { host: EastViewer, group: "ff1e::1", from: Camera }
  - intact: { host: WestViewer, group: "ff1e::1", from: EastCamera }

  # Copies of the Null-Registers keep a source known for a late member, long after its first Register and through a switchover.
  - send: { host: Camera, group: 239.1.0.2 }
  - send: { host: Camera, group: "ff1e::2" }
  - wait: 5s
  - mark:
  - kill: { device: West, card: active-mpu }
  - wait: 5m
  - wire: { end: West:GE1/0/2, message: pim-register, group: 239.1.0.2, min: 3, max: 12 }
  - wire: { end: East:GE1/0/1, message: pim-register, group: 239.1.0.2, max: 0 }
  - join: { host: EastViewer, group: 239.1.0.2 }
  - flowing: { host: EastViewer, group: 239.1.0.2, within: 2s }
  - join: { host: EastViewer, group: "ff1e::2" }
  - flowing: { host: EastViewer, group: "ff1e::2", within: 2s }
