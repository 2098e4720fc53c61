name: bidir-df-election
description: A LAN's DF is the router nearest to the RP, until its route gets worse or it dies (RFC 5015, 3.5).
devices:
  Core:
    config: |
      multicast routing
      pim non-stop-routing
      pim
       timer hello 2
       hello-option holdtime 7
       bidir-pim enable
       static-rp 203.0.113.1 bidir
      #
      interface LoopBack0
       ip address 203.0.113.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 30
       pim sm
  West:
    chassis: redundant
    config: |
      multicast routing
      ip route-static 203.0.113.1 32 172.16.1.1 preference 20
      pim non-stop-routing
      pim
       timer hello 2
       hello-option holdtime 7
       bidir-pim enable
       static-rp 203.0.113.1 bidir
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       pim sm
  East:
    config: |
      multicast routing
      ip route-static 203.0.113.1 32 172.16.2.1 preference 30
      pim non-stop-routing
      pim
       timer hello 2
       hello-option holdtime 7
       bidir-pim enable
       static-rp 203.0.113.1 bidir
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.2 24
       pim sm
  Leaf:
    config: |
      multicast routing
      ip route-static 203.0.113.1 32 198.51.100.1
      pim non-stop-routing
      pim
       timer hello 2
       hello-option holdtime 7
       bidir-pim enable
       static-rp 203.0.113.1 bidir
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.3 24
       pim sm
links:
  - [Core:GE1/0/1, West:GE1/0/1]
  - [Core:GE1/0/2, East:GE1/0/1]
  - [West:GE1/0/2, East:GE1/0/2, Leaf:GE1/0/1]
steps:
  - display: { device: Core, command: display pim df-info, shows: ["Loop0 - - - - -"] }
  - display: { device: West, command: display pim df-info, shows: ["GE1/0/1 Lose 0 0 ... 172.16.1.1"] }
  - display: { device: West, command: display pim df-info, shows: ["GE1/0/2 Win 20 0 ... 198.51.100.1 (local)"] }
  - display: { device: Leaf, command: display pim df-info, shows: ["GE1/0/1 Lose 20 0 ... 198.51.100.1"] }
  - display: { device: Leaf, command: display pim neighbor, shows: [198.51.100.1 GE1/0/1 ... 1 B] }
  - display:
      device: West
      command: display multicast forwarding df-info
      shows:
        - |
          RPF interface: GigabitEthernet1/0/1
          List of 1 DF interfaces:
          1: GigabitEthernet1/0/2

  # A switchover starts no election.
  - wait: 10s
  - mark:
  - kill: { device: West, card: active-mpu }
  - wait: 15s
  - wire: { end: West:GE1/0/2, message: pim-df, max: 0 }
  - display: { device: West, command: display pim df-info, shows: ["GE1/0/2 Win 20 0 ... 198.51.100.1 (local)"] }

  - configure: { device: West, lines: ip route-static 203.0.113.1 32 172.16.1.1 preference 40 }
  - display: { device: East, command: display pim df-info, shows: ["GE1/0/2 Win 30 0 ... 198.51.100.2 (local)"], within: 3s }
  - display: { device: West, command: display pim df-info, shows: ["GE1/0/2 Lose 30 0 ... 198.51.100.2"] }
  - display: { device: Leaf, command: display pim df-info, shows: ["GE1/0/1 Lose 30 0 ... 198.51.100.2"] }

  # The DF falls silent, and is missed when its holdtime is over.
  - link: { end: East:GE1/0/2, state: cut }
  - display: { device: Leaf, command: display pim df-info, shows: ["GE1/0/1 Lose 40 0 ... 198.51.100.1"] }

  # There are two DFs until they hear each other again.
  - wait: 3s
  - link: { end: East:GE1/0/2, state: up }
  - display: { device: West, command: display pim df-info, shows: ["GE1/0/2 Lose 30 0 ... 198.51.100.2"] }
  - display: { device: Leaf, command: display pim df-info, shows: ["GE1/0/1 Lose 30 0 ... 198.51.100.2"] }

  # With no path to the RP there is no DF, and the election comes to rest.
  - link: { end: Core:GE1/0/1, state: down }
  - link: { end: Core:GE1/0/2, state: down }
  - display: { device: Leaf, command: display pim df-info, shows: ["GE1/0/1 Lose - - - -"] }
  - wait: 3s
  - mark:
  - wait: 5s
  - wire: { end: Leaf:GE1/0/1, message: pim-df, direction: in, max: 0 }
