name: bsr-failover
description: The router that is BSR and RP is cut off, and the other candidates take over both roles until it returns.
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
      pim
       c-bsr 10.255.0.1
       c-rp 10.255.0.1 priority 20
      #
      ipv6 pim
       c-bsr 2001:db8:ff::1
       c-rp 2001:db8:ff::1 priority 20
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
      interface GigabitEthernet1/0/3
       ip address 172.16.9.1 30
       ipv6 address 2001:db8:9::1 64
       pim sm
       ipv6 pim sm
      #
      pim
       c-bsr 10.255.0.2 priority 10
      #
      ipv6 pim
       c-bsr 2001:db8:ff::2 priority 10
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
  Boss:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.9 32
       ipv6 address 2001:db8:ff::9 128
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.9.2 30
       ipv6 address 2001:db8:9::2 64
       pim sm
       ipv6 pim sm
      #
      pim
       c-bsr 10.255.0.9 priority 100
       c-rp 10.255.0.9 priority 10
      #
      ipv6 pim
       c-bsr 2001:db8:ff::9 priority 100
       c-rp 2001:db8:ff::9 priority 10
hosts:
  Camera: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Viewer: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE1/0/2, Last:GE1/0/1]
  - [Last:GE1/0/2, Viewer]
  - [Middle:GE1/0/3, Boss:GE1/0/1]
igp:
  - members: [First, Middle, Last, Boss]
steps:
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.9"], within: 90s }
  - display: { device: Last, command: "display ipv6 pim rp-info ff1e::1", shows: ["RP mapping ...: 2001:db8:ff::9"], within: 90s }
  - display: &candidate { device: First, command: display pim bsr-info, shows: ["State: Candidate", "Elected BSR address: 10.255.0.9"] }
  - join: { host: Viewer, group: 225.1.1.1 }
  - send: { host: Camera, group: 225.1.1.1, rate: 5 }
  - flowing: { host: Viewer, group: 225.1.1.1 }

  # BS_Timeout, the better candidate's wait, and one more message for the RP set.
  - link: { end: Boss:GE1/0/1, state: down }
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.1"], within: 165s }
  - display: { device: Last, command: "display ipv6 pim rp-info ff1e::1", shows: ["RP mapping ...: 2001:db8:ff::1"], within: 70s }
  - display: { device: Middle, command: display pim bsr-info, shows: ["State: Candidate", "Elected BSR address: 10.255.0.1"] }
  - join: { host: Viewer, group: 225.1.1.2 }
  - send: { host: Camera, group: 225.1.1.2, rate: 5 }
  - flowing: { host: Viewer, group: 225.1.1.2 }
  - join: { host: Viewer, group: "ff1e::2" }
  - send: { host: Camera, group: "ff1e::2", rate: 5 }
  - flowing: { host: Viewer, group: "ff1e::2" }

  - link: { end: Boss:GE1/0/1, state: up }
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.9"], within: 90s }
  - display: *candidate
  - flowing: { host: Viewer, group: 225.1.1.2 }

  # A BSR that stands down says so, and nobody waits for a timeout.
  - configure: { device: Boss, lines: "pim\n undo c-bsr 10.255.0.9" }
  - display: { device: Last, command: display pim bsr-info, shows: ["Elected BSR address: 10.255.0.1"], within: 25s }
