name: sparse-first-packet
description: >-
  A new source's first packet is delivered, and the move to its own tree loses and repeats nothing. The way through the RP is two links
  long, and the source's tree is one link for Near, two for Level and three for Far.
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
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.6.1 24
       pim sm
       ipv6 address 2001:db8:6::1 64
       ipv6 pim sm
  Rp:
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
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
       ipv6 address 2001:db8:ff::1 128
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
       ipv6 address 2001:db8:4::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/4
       ip address 172.16.5.1 24
       pim sm
       ipv6 address 2001:db8:5::1 64
       ipv6 pim sm
  Near:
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
       ip address 172.16.3.2 24
       pim sm
       ipv6 address 2001:db8:3::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.6.2 24
       pim sm
       ipv6 address 2001:db8:6::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.7.1 24
       pim sm
       ipv6 address 2001:db8:7::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/4
       ip address 172.16.9.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:9::1 64
       ipv6 pim sm
       mld enable
       mld version 2
  Level:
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
       ip address 172.16.4.2 24
       pim sm
       ipv6 address 2001:db8:4::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.7.2 24
       pim sm
       ipv6 address 2001:db8:7::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.8.1 24
       pim sm
       ipv6 address 2001:db8:8::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/4
       ip address 172.16.10.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:10::1 64
       ipv6 pim sm
       mld enable
       mld version 2
  Far:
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
       ip address 172.16.5.2 24
       pim sm
       ipv6 address 2001:db8:5::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.8.2 24
       pim sm
       ipv6 address 2001:db8:8::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.11.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:11::1 64
       ipv6 pim sm
       mld enable
       mld version 2
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  NearViewer: { address: [172.16.9.10/24, "2001:db8:9::10/64"] }
  LevelViewer: { address: [172.16.10.10/24, "2001:db8:10::10/64"] }
  FarViewer: { address: [172.16.11.10/24, "2001:db8:11::10/64"] }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Rp:GE1/0/1]
  - [Rp:GE1/0/2, Near:GE1/0/1]
  - [Rp:GE1/0/3, Level:GE1/0/1]
  - [Rp:GE1/0/4, Far:GE1/0/1]
  - [First:GE1/0/3, Near:GE1/0/2]
  - [Near:GE1/0/3, Level:GE1/0/2]
  - [Level:GE1/0/3, Far:GE1/0/2]
  - [Near:GE1/0/4, NearViewer]
  - [Level:GE1/0/4, LevelViewer]
  - [Far:GE1/0/3, FarViewer]
igp:
  - members: [First, Rp, Near, Level, Far]
    cost: { Rp:GE1/0/1: 5, Rp:GE1/0/2: 5, Rp:GE1/0/3: 5, Rp:GE1/0/4: 5 }
steps:
  - wait: 11s
  - join: { host: NearViewer, group: 239.1.0.1 }
  - join: { host: NearViewer, group: "ff1e::1" }
  - join: { host: LevelViewer, group: 239.1.0.2 }
  - join: { host: LevelViewer, group: "ff1e::2" }
  - join: { host: FarViewer, group: 239.1.0.3 }
  - join: { host: FarViewer, group: "ff1e::3" }
  - wait: 2s
  - mark:
  - send: { host: Camera, group: 239.1.0.1, count: 3, rate: 1000 }
  - send: { host: Camera, group: "ff1e::1", count: 3, rate: 1000 }
  - wait: 1s
  - intact: { host: NearViewer, group: 239.1.0.1, from: Camera }
  - intact: { host: NearViewer, group: "ff1e::1", from: Camera }
  - intact: { host: LevelViewer, group: 239.1.0.2, from: Camera }
  - intact: { host: LevelViewer, group: "ff1e::2", from: Camera }
  - intact: { host: FarViewer, group: 239.1.0.3, from: Camera }
  - intact: { host: FarViewer, group: "ff1e::3", from: Camera }
  - wire: { end: First:GE1/0/2, message: pim-register, min: 6 }

  # By now nothing goes through the RP.
  - mark:
  - wait: 1s
  - wire: { end: First:GE1/0/2, message: pim-register, max: 0 }
  - wire: { end: First:GE1/0/2, message: data, max: 0 }
  - wire: { end: Far:GE1/0/2, direction: in, message: data, min: 1990 }
