name: msdp-sessions
description: A session is shut down, reset, cut off and given passwords, and comes back each time.
devices:
  West:
    config: |
      multicast routing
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
      interface GigabitEthernet1/0/2
       ip address 10.0.12.1 24
       pim sm
      #
      pim
       static-rp 10.255.0.1
      #
      msdp
       peer 10.255.0.2 connect-interface LoopBack0
  East:
    config: |
      multicast routing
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
      interface GigabitEthernet1/0/2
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
  - [West:GE1/0/2, East:GE1/0/2]
  - [East:GE1/0/1, E]
igp:
  - members: [West, East]
steps:
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ... ? 0 0"] }
  - send: { host: W, group: 239.1.0.1, count: 2, rate: 1 }
  - display:
      device: East
      command: display msdp sa-cache
      shows: ["10.0.1.10 239.1.0.1 10.255.0.1 ...", "Matched 2 entries"]
      within: 2s

  # A peer that is shut down is refused, and its SAs are forgotten. A new session hears of every source at once.
  - configure: { device: East, lines: "msdp\n shutdown 10.255.0.1" }
  - wait: 2m
  - display: { device: East, command: display msdp brief state shutdown, shows: ["10.255.0.1 Shutdown 00:02:0... ? 0 1"], within: 0s }
  - display: { device: West, command: display msdp brief, shows: ["10.255.0.2 Connect 00:0... ? 0 1"], within: 0s }
  - configure: { device: East, lines: "msdp\n undo shutdown 10.255.0.1" }
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established 00:00:00 ? 2 1"], within: 31s }

  # Each reset clears its own part.
  - run: { device: East, command: reset msdp sa-cache 239.1.0.2 }
  - display:
      device: East
      command: display msdp sa-cache
      shows: ["10.0.1.10 239.1.0.1 ..."]
      lacks: ["10.0.1.10 239.1.0.2 ..."]
      within: 1s
  - display: { device: East, command: display msdp sa-cache 239.1.0.2, shows: ["Matched 1 entries"], within: 61s }
  - run: { device: East, command: reset msdp statistics }
  - display:
      device: East
      command: display msdp peer-status
      shows: ["Received/sent messages: 0/0", "State: Established", "Resets: 1"]
      within: 1s
  - run: { device: West, command: reset msdp peer 10.255.0.2 }
  - display:
      device: West
      command: display msdp peer-status
      shows: ["State: Established", "Resets: 2", "Last disconnect reason: Reset by command"]
      within: 2s

  # Nothing but the hold timer tells of a cut link. The cache lasts for six minutes more.
  - wait: 1s
  - link: { end: West:GE1/0/2, state: cut }
  - wait: 70s
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ..."], within: 0s }
  - display:
      device: East
      command: display msdp peer-status
      shows: ["State: Listen", "Last disconnect reason: Hold timer expired"]
      within: 6s
  - wait: 4m
  - display: { device: East, command: display msdp sa-count, shows: ["2 (S, G) entries in total"], within: 0s }
  - display: { device: East, command: display msdp sa-count, shows: ["0 (S, G) entries in total"], within: 50s }
  - link: { end: West:GE1/0/2, state: up }
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ... ? 2 3"], within: 31s }

  # New timers apply to the session as it stands.
  - configure: { device: West, lines: "msdp\n timer keepalive 2 5\n timer retry 3" }
  - configure: { device: East, lines: "msdp\n timer keepalive 2 5" }
  - wait: 1m
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established 00:01:0... ? 2 3"], within: 0s }
  - link: { end: West:GE1/0/2, state: cut }
  - display: { device: West, command: display msdp brief, shows: ["10.255.0.2 Connect ..."], within: 6s }
  - wait: 5s
  - link: { end: West:GE1/0/2, state: up }
  - display: { device: West, command: display msdp brief, shows: ["10.255.0.2 Established ..."], within: 4s }

  # A password at one end, or two that differ, never connect.
  - configure: { device: West, lines: "msdp\n peer 10.255.0.2 password simple left-hand" }
  - wait: 3m
  - display: { device: West, command: display msdp brief, shows: ["10.255.0.2 Connect 00:03:0..."], within: 0s }
  - configure: { device: East, lines: "msdp\n peer 10.255.0.1 password simple right-hand" }
  - wait: 3m
  - display: { device: West, command: display msdp brief, shows: ["10.255.0.2 Connect 00:06:0..."], within: 0s }
  - configure: { device: East, lines: "msdp\n peer 10.255.0.1 password simple left-hand" }
  - display: { device: West, command: display msdp brief, shows: ["10.255.0.2 Established ..."], within: 4s }
  - display:
      device: West
      command: display current-configuration
      shows: ["peer 10.255.0.2 password cipher ..."]
      lacks: ["...left-hand..."]

  # A peer takes its options and its SAs with it.
  - configure: { device: East, lines: "msdp\n undo peer 10.255.0.1" }
  - display: { device: East, command: display current-configuration, lacks: ["peer ..."] }
  - display: { device: East, command: display msdp sa-count, shows: ["0 (S, G) entries in total"], within: 1s }
