name: msdp-switchover
description: With NSR a peer sees nothing of a switchover. Without, the session starts again, and the streams go on.
devices:
  West:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      msdp non-stop-routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
       pim sm
       igmp enable
      #
      interface GigabitEthernet2/0/2
       ip address 10.0.12.1 24
       pim sm
      #
      pim
       static-rp 10.255.0.1
      #
      msdp
       peer 10.255.0.2 connect-interface LoopBack0
  East:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      msdp non-stop-routing
      #
      interface LoopBack0
       ip address 10.255.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.1 24
       pim sm
       igmp enable
      #
      interface GigabitEthernet2/0/2
       ip address 10.0.12.2 24
       pim sm
      #
      pim
       static-rp 10.255.0.2
      #
      msdp
       peer 10.255.0.1 connect-interface LoopBack0
hosts:
  W: { address: 10.0.1.10/24 }
  E: { address: 10.0.2.10/24 }
links:
  - [W, West:GE1/0/1]
  - [West:GE2/0/2, East:GE2/0/2]
  - [East:GE1/0/1, E]
igp:
  - members: [West, East]
steps:
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ..."] }
  - display: { device: West, command: display msdp non-stop-routing status, shows: ["MSDP NSR status: Ready"] }
  - wait: 11s
  - send: { host: W, group: 239.1.0.1 }
  - send: { host: E, group: 239.2.0.1, count: 2 }
  - join: { host: E, group: 239.1.0.1 }
  - join: { host: W, group: 239.2.0.1 }
  - flowing: { host: E, group: 239.1.0.1 }
  - flowing: { host: W, group: 239.2.0.1 }
  - wait: 2m

  # West repeats its source once a minute. Just after that, the only SA that may come is the one of a new source.
  - run: { device: East, command: reset msdp statistics }
  - display: { device: East, command: display msdp peer-status, shows: ["Incoming/outgoing SA: 1/..."], within: 61s }
  - mark:
  - kill: { device: West, card: active-mpu }
  - send: { host: W, group: 239.1.0.13 }
  - send: { host: E, group: 239.2.0.3 }
  - wait: 20s
  - display:
      device: East
      command: display msdp peer-status
      shows: ["Incoming/outgoing SA: 2/...", "SAs learned from this peer: 2, ...", "Resets: 0"]
      within: 0s
  - display:
      device: West
      command: display msdp sa-cache
      shows: ["Matched 3 entries", "10.0.2.10 239.2.0.2 10.255.0.2 ? ? 00:0... 00:0..."]
      within: 0s
  - display: { device: West, command: display msdp sa-cache 239.2.0.2, lacks: ["10.0.2.10 239.2.0.2 10.255.0.2 ? ? 00:00:..."], within: 0s }
  - display: { device: West, command: display msdp non-stop-routing status, shows: ["MSDP NSR status: Not ready"], within: 0s }

  # The session outlives its hold time with no MPU at all.
  - kill: { device: West, card: all-mpus }
  - wait: 2m
  - start: { device: West, card: all-mpus }
  - start: { device: West, card: active-mpu }
  - join: { host: W, group: 239.2.0.2 }
  - flowing: { host: W, group: 239.2.0.2 }
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ... ? 2 0"], within: 0s }

  - configure: { device: West, lines: "undo msdp non-stop-routing" }
  - wait: 5s
  - kill: { device: West, card: active-mpu }
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ... ? 2 1"] }
  - display: { device: West, command: display msdp sa-cache, shows: ["Matched 3 entries"] }

  # The same at the end that listens.
  - configure: { device: East, lines: "undo msdp non-stop-routing" }
  - kill: { device: East, card: active-mpu }
  - display: { device: West, command: display msdp peer-status, shows: ["State: Connect"] }
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established 00:00:0... ? 2 0"], within: 35s }
  - wait: 7m

  # The sessions move to another line card when theirs dies.
  - kill: { device: West, card: slot 1 }
  - wait: 5s
  - start: { device: West, card: slot 1 }
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ... ? 2 1"] }
  - wait: 7m
  - intact: { host: E, group: 239.1.0.1, from: W }
  - intact: { host: W, group: 239.2.0.1, from: E }
