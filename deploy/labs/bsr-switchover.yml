name: bsr-switchover
description: The BSR and a last-hop router change MPUs, with non-stop routing and then without, and the shared tree loses nothing.
devices:
  First:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.1.1 30
       pim sm
  Middle:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      interface LoopBack0
       ip address 10.255.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 30
       pim sm
      #
      pim
       c-bsr 10.255.0.2
       c-rp 10.255.0.2
  Last:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      interface LoopBack0
       ip address 10.255.0.3 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       igmp enable
      #
      pim
       spt-switch-threshold infinity
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE1/0/2, Last:GE1/0/1]
  - [Last:GE1/0/2, Viewer]
igp:
  - members: [First, Middle, Last]
steps:
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.2"], within: 90s }
  - join: { host: Viewer, group: 225.1.1.1 }
  - send: { host: Camera, group: 225.1.1.1, rate: 5 }
  - flowing: { host: Viewer, group: 225.1.1.1 }
  - wait: 2m
  - mark:
  - kill: { device: Middle, card: active-mpu }
  - kill: { device: Last, card: active-mpu }
  - wait: 5s
  - display: { device: Middle, command: display pim bsr-info, shows: ["State: Elected", "Uptime: 00:02:..."], within: 0s }
  - display: { device: Middle, command: display pim c-rp, shows: ["10.255.0.2 (local) 192 180 00:02:..."], within: 0s }
  - display: { device: Last, command: display pim rp-info, shows: ["10.255.0.2 192 180 00:02:..."], within: 0s }
  - start: { device: Middle, card: active-mpu }
  - start: { device: Last, card: active-mpu }
  - wait: 115s
  - wire: { end: Middle:GE1/0/2, message: pim-bootstrap, min: 2, max: 2 }
  - intact: &intact { host: Viewer, group: 225.1.1.1, from: Camera }

  # Without it, a neighbor hands the RP set back as soon as it hears the new generation ID.
  - configure: { device: Last, lines: undo pim non-stop-routing }
  - configure: { device: Middle, lines: undo pim non-stop-routing }
  - wait: 1s
  - kill: { device: Last, card: active-mpu }
  - wait: 3s
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.2"], within: 7s }
  - wait: 2m
  - intact: *intact
  - kill: { device: Middle, card: active-mpu }
  - wait: 3s
  - display: { device: Middle, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.2"], within: 7s }
  - wait: 2m
  - intact: *intact
