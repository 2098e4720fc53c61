name: sparse-registers
description: register-policy, register-suppression-timeout and source-lifetime, in IPv6, with switchovers at the DR and the RP.
devices:
  First:
    chassis: redundant
    config: |
      ipv6 multicast routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      ipv6 pim
       static-rp 2001:db8:ff::1
       register-suppression-timeout 20
       source-lifetime 40
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:2::1 64
       ipv6 pim sm
  Rp:
    chassis: redundant
    config: |
      ipv6 multicast routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      acl ipv6 advanced 3000
       rule deny ipv6 destination ff1e::1 128
       rule permit ipv6
      #
      ipv6 pim
       static-rp 2001:db8:ff::1
       register-policy 3000
      #
      interface LoopBack0
       ipv6 address 2001:db8:ff::1 128
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:2::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:3::1 64
       ipv6 pim sm
       mld enable
       mld version 2
hosts:
  Camera: { address: "2001:db8:1::10/64" }
  Viewer: { address: "2001:db8:3::10/64" }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Rp:GE1/0/1]
  - [Rp:GE1/0/2, Viewer]
igp:
  - members: [First, Rp]
steps:
  - wait: 11s

  # The RP refuses the first group's Registers, though it has a member.
  - join: { host: Viewer, group: "ff1e::1" }
  - wait: 2s
  - mark:
  - send: { host: Camera, group: "ff1e::1", count: 2 }
  - wait: 2s
  - wire: { end: Rp:GE1/0/1, message: pim-register-stop, group: "ff1e::1", min: 1 }
  - wire: { end: Rp:GE1/0/2, message: data, max: 0 }

  # Nobody wants the second. A probe follows each Register-Stop by 5 to 25 s, where the default gives 25 to 85 s.
  - mark:
  - kill: { device: First, card: active-mpu }
  - kill: { device: Rp, card: active-mpu }
  - wait: 260s
  - wire: { end: First:GE1/0/2, message: pim-register, group: "ff1e::2", min: 11, max: 52, within: 0s }
  - join: { host: Viewer, group: "ff1e::2" }
  - flowing: { host: Viewer, group: "ff1e::2", within: 2s }

  # A probe without an answer brings the data Registers back.
  - link: { end: Rp:GE1/0/1, state: cut }
  - mark:
  - wire: { end: First:GE1/0/2, message: pim-register, group: "ff1e::1", min: 20, within: 35s }
  - link: { end: Rp:GE1/0/1, state: up }

  # A silent source is forgotten after its lifetime, and at most a quarter of that later.
  - stop: { host: Camera, group: "ff1e::1" }
  - wait: 39s
  - display: { device: First, command: display ipv6 pim routing-table, shows: &entry ["(2001:db8:1::10, ff1e::1)"], within: 0s }
  - display: { device: First, command: display ipv6 pim routing-table, lacks: *entry, within: 12s }
