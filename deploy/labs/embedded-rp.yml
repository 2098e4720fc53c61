name: embedded-rp
description: No router is told of an RP, since the group's own address names it.
devices:
  First:
    config: |
      ipv6 multicast routing
      #
      interface LoopBack0
       ipv6 address 2001:db8:ff::1 128
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:a::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:1::1 64
       ipv6 pim sm
  Middle:
    config: |
      ipv6 multicast routing
      #
      interface LoopBack0
       ipv6 address 2001:db8:ff::2 128
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:2::1 64
       ipv6 pim sm
  Last:
    config: |
      ipv6 multicast routing
      #
      interface LoopBack0
       ipv6 address 2001:db8:ff::3 128
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:2::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:b::1 64
       mld enable
hosts:
  Camera: { address: "2001:db8:a::10/64" }
  Viewer: { address: "2001:db8:b::10/64" }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE1/0/2, Last:GE1/0/1]
  - [Last:GE1/0/2, Viewer]
igp:
  - members: [First, Middle, Last]
steps:
  - wait: 6s

  # The first 48 bits of 2001:db8:ff::, and 2.
  - display: { device: Last, command: "display ipv6 pim rp-info ff7e:230:2001:db8:ff::1", shows: ["RP mapping ...: 2001:db8:ff::2"] }
  - join: { host: Viewer, group: "ff7e:230:2001:db8:ff::1" }
  - send: { host: Camera, group: "ff7e:230:2001:db8:ff::1", rate: 5 }
  - flowing: { host: Viewer, group: "ff7e:230:2001:db8:ff::1" }
  - display: { device: Last, command: display ipv6 pim routing-table, shows: ["(*, ff7e:230:2001:db8:ff::1)\n RP: 2001:db8:ff::2"] }

  # The same group without the R flag has no RP.
  - join: { host: Viewer, group: "ff1e:230:2001:db8:ff::1" }
  - send: { host: Camera, group: "ff1e:230:2001:db8:ff::1" }
  - silent: { host: Viewer, group: "ff1e:230:2001:db8:ff::1" }
