name: bsr-fragments
description: An RP set that is larger than a frame arrives whole, in semantic fragments and, with those switched off, in IP fragments.
devices:
  First:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       ipv6 address 2001:db8:ff::1 128
       pim sm
       ipv6 pim sm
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
      acl basic 2000
       rule deny source 225.0.0.1 0
       rule permit
      #
      acl ipv6 basic 2000
       rule deny source ff1e::1 128
       rule permit
      #
      pim
       c-bsr 10.255.0.1
       c-rp 10.255.0.1 group-policy 2000
       c-rp 192.0.2.1 group-policy 2000
       c-rp 172.16.1.1 group-policy 2000
      #
      ipv6 pim
       c-bsr 2001:db8:ff::1
       c-rp 2001:db8:ff::1 group-policy 2000
  Middle:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.2 32
       ipv6 address 2001:db8:ff::2 128
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       ipv6 address 2001:db8:1::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 30
       ipv6 address 2001:db8:2::1 64
       pim sm
       ipv6 pim sm
      #
      acl basic 2000
       rule deny source 225.0.0.1 0
       rule permit
      #
      pim
       c-rp 10.255.0.2 group-policy 2000
       c-rp 172.16.1.2 group-policy 2000
  Last:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.3 32
       ipv6 address 2001:db8:ff::3 128
       pim sm
       ipv6 pim sm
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
       mld enable
hosts:
  Camera: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Viewer: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE1/0/2, Last:GE1/0/1]
  - [Last:GE1/0/2, Viewer]
igp:
  - members: [First, Middle, Last]
steps:
  # Each deny rule cuts its family's groups into a prefix of every length: 28 with five RPs each, and 120 with one.
  - wait: 90s
  - display: &last4 { device: Last, command: display pim rp-info, shows: ["Group/MaskLen: 224.0.0.0/8", "Group/MaskLen: 232.0.0.0/5"] }
  - display: &last6 { device: Last, command: display ipv6 pim rp-info, shows: ["Group/MaskLen: FF1E::/128", "Group/MaskLen: FF80::/9"] }
  - display: { device: Last, command: "display ipv6 pim rp-info ff1e::1", shows: ["RP mapping ...: NULL"] }

  # 1,750 bytes are two fragments, and 5,546 bytes are four.
  - mark:
  - wait: 60s
  - wire: { end: Middle:GE1/0/2, message: pim-bootstrap, min: 6, max: 6 }

  - configure: { device: First, lines: "pim\n undo bsm-fragment enable\n#\nipv6 pim\n undo bsm-fragment enable" }

  # Longer than a BSR, and then its RP set, is remembered.
  - wait: 6m
  - display: *last4
  - display: *last6
  - join: { host: Viewer, group: 226.1.1.1 }
  - send: { host: Camera, group: 226.1.1.1, rate: 5 }
  - flowing: { host: Viewer, group: 226.1.1.1 }
  - join: { host: Viewer, group: "ff1e::2" }
  - send: { host: Camera, group: "ff1e::2", rate: 5 }
  - flowing: { host: Viewer, group: "ff1e::2" }
