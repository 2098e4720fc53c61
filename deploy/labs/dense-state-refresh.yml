name: dense-state-refresh
description: >-
  State Refresh keeps branches pruned for as far as it travels, in IPv6. Without it they flood again every 210 s (RFC 3973, 4.5).
devices:
  First:
    config: |
      ipv6 multicast routing
      #
      ipv6 pim
       state-refresh-interval 20
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:2::1 64
       ipv6 pim dm
  Second:
    chassis: redundant
    config: |
      ipv6 multicast routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:2::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:3::1 64
       ipv6 pim dm
  Third:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:3::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:4::1 64
       ipv6 pim dm
  Fourth:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:4::2 64
       ipv6 pim dm
hosts:
  Camera: { address: "2001:db8:1::10/64" }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Second:GE1/0/1]
  - [Second:GE1/0/2, Third:GE1/0/1]
  - [Third:GE1/0/2, Fourth:GE1/0/1]
igp:
  - members: [First, Second, Third, Fourth]
steps:
  - wait: 11s
  - send: { host: Camera, group: "ff1e::1" }
  - wait: 5s
  - mark:
  - kill: { device: Second, card: active-mpu }

  # First sends one every 20 s, and Second's rate limit of 30 s passes every other.
  - wait: 400s
  - wire: { end: First:GE1/0/2, message: pim-state-refresh, min: 20, max: 20, within: 0s }
  - wire: { end: Second:GE1/0/2, message: pim-state-refresh, min: 10, max: 10, within: 0s }
  - wire: { end: Third:GE1/0/2, message: pim-state-refresh, min: 10, max: 10, within: 0s }
  - wire: { end: First:GE1/0/2, message: data, max: 0 }

  - configure: { device: Second, lines: "ipv6 pim\n state-refresh-rate-limit 10" }
  - configure: { device: First, lines: "ipv6 pim\n state-refresh-hoplimit 2" }
  - mark:
  - wait: 100s
  - wire: { end: Second:GE1/0/2, message: pim-state-refresh, min: 5, max: 5, within: 0s }
  - wire: { end: Third:GE1/0/2, message: pim-state-refresh, max: 0 }

  - configure: { device: Second, lines: "interface GigabitEthernet1/0/1\n undo ipv6 pim state-refresh-capable" }
  - mark:
  - wire: { end: First:GE1/0/2, message: data, min: 1, within: 211s }
  - wire: { end: Second:GE1/0/2, message: pim-state-refresh, max: 0 }
  - wait: 5s
  - mark:
  - wait: 1m
  - wire: { end: First:GE1/0/2, message: data, max: 0 }
