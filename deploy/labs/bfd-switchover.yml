name: bfd-switchover
description: BFD runs on the line cards, so its sessions outlast the MPUs. Here PIM has non-stop routing, and IPv6 PIM does not.
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 30
       ipv6 address fe80::1 link-local
       pim sm
       pim bfd enable
       ipv6 pim sm
       ipv6 pim bfd enable
  Edge:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       ipv6 address fe80::2 link-local
       pim sm
       pim bfd enable
       ipv6 pim sm
       ipv6 pim bfd enable
links:
  - [Core:GE1/0/1, Edge:GE1/0/1]
steps:
  - display: &up { device: Edge, command: display bfd session, shows: ["Total Session Num: 2 Up Session Num: 2 ..."], within: 15s }
  - wait: 1m

  - kill: { device: Edge, card: active-mpu }
  - wait: 5s
  - display: *up
  - start: { device: Edge, card: active-mpu }
  - display: &ready { device: Edge, command: display device, shows: [... standby ...], lacks: [... down ...], within: 1m }

  - kill: { device: Edge, card: all-mpus }
  - wait: 5s
  - start: { device: Edge, card: all-mpus }
  - display: *ready
  - display: *up

  # A session that had fallen at any time since the first kill would be less than a minute old.
  - display: &unbroken
      device: Core
      command: display bfd session verbose
      shows: ["Total Session Num: 2 Up Session Num: 2 ..."]
      lacks: ["... Running Up for: 00:00:..."]
      within: 100ms
  - wait: 45s
  - display: *unbroken
  - wait: 45s
  - display: *unbroken

  # A card that is back within the detection time takes its sessions up where they were.
  - kill: { device: Edge, card: slot 1 }
  - start: { device: Edge, card: slot 1 }
  - wait: 10s
  - display: *unbroken
