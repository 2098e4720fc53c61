name: msdp-policies
description: The creation, export, import and request policies, and the limit on the cache.
devices:
  West:
    config: |
      multicast routing
      #
      acl basic 2001
       rule permit source 239.1.0.2 0
      #
      acl advanced 3001
       rule permit ip source 10.0.1.10 0 destination 239.1.0.2 0.0.0.1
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
      acl basic 2001
       rule permit source 239.1.0.2 0
      #
      acl advanced 3001
       rule permit ip source 10.0.1.10 0 destination 239.1.0.2 0.0.0.1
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
  - display: { device: East, command: display msdp brief, shows: ["10.255.0.1 Established ..."] }
  - display: { device: West, command: display pim neighbor, shows: ["10.0.12.2 ..."] }
  - send: { host: W, group: 239.1.0.1, count: 4 }
  - join: { host: E, group: 239.1.0.1, count: 2 }
  - flowing: { host: E, group: 239.1.0.1, count: 2 }

  # An import policy acts at once, both ways, and the tree follows.
  - configure: { device: East, lines: "msdp\n peer 10.255.0.1 sa-policy import acl 3001" }
  - display:
      device: East
      command: display msdp sa-cache
      shows: ["Matched 2 entries", "10.0.1.10 239.1.0.2 ...", "10.0.1.10 239.1.0.3 ..."]
      within: 1s
  - configure: { device: East, lines: "msdp\n peer 10.255.0.1 sa-policy import" }
  - display: { device: East, command: display msdp sa-cache, shows: ["Matched 0 entries"], within: 1s }
  - join: { host: E, group: 239.1.0.3 }
  - silent: { host: E, group: 239.1.0.3 }
  - configure: { device: East, lines: "msdp\n undo peer 10.255.0.1 sa-policy import" }
  - flowing: { host: E, group: 239.1.0.3, within: 2s }
  - leave: { host: E, group: 239.1.0.1, count: 3 }

  # At the limit the oldest stay.
  - configure: { device: East, lines: "msdp\n peer 10.255.0.1 sa-cache-maximum 4" }
  - send: { host: W, group: 239.0.0.9 }
  - wait: 70s
  - display: { device: East, command: display msdp sa-cache, shows: ["Matched 4 entries"], lacks: ["10.0.1.10 239.0.0.9 ..."], within: 0s }
  - configure: { device: East, lines: "msdp\n undo peer 10.255.0.1 sa-cache-maximum" }
  - display: { device: East, command: display msdp sa-cache, shows: ["Matched 5 entries"], within: 1s }

  # MSDP cannot withdraw an SA, so the cache is cleared to see what is still sent.
  - configure: { device: West, lines: "msdp\n peer 10.255.0.2 sa-policy export acl 3001" }
  - run: { device: East, command: reset msdp sa-cache }
  - wait: 70s
  - display:
      device: East
      command: display msdp sa-cache
      shows: ["Matched 2 entries", "10.0.1.10 239.1.0.2 ...", "10.0.1.10 239.1.0.3 ..."]
      within: 0s
  - configure: { device: West, lines: "msdp\n import-source" }
  - configure: { device: West, lines: "msdp\n undo peer 10.255.0.2 sa-policy export" }
  - run: { device: East, command: reset msdp sa-cache }
  - wait: 70s
  - display: { device: East, command: display msdp sa-cache, shows: ["Matched 0 entries"], within: 0s }
  - configure: { device: West, lines: "msdp\n import-source acl 3001" }
  - display:
      device: East
      command: display msdp sa-cache
      shows: ["Matched 2 entries", "10.0.1.10 239.1.0.2 ...", "10.0.1.10 239.1.0.3 ..."]
      within: 1s
  - configure: { device: West, lines: "msdp\n undo import-source" }

  # Without a cache a new member waits for the next SA, unless its RP asks and the peer answers.
  - configure: { device: East, lines: "msdp\n undo cache-sa-enable\n peer 10.255.0.1 request-sa-enable" }
  - configure: { device: West, lines: "msdp\n peer 10.255.0.2 sa-request-policy acl 2001" }
  - run: { device: West, command: reset msdp peer }
  - wait: 11s
  - join: { host: E, group: 239.1.0.2 }
  - flowing: { host: E, group: 239.1.0.2, within: 2s }
  - join: { host: E, group: 239.1.0.4 }
  - display:
      device: West
      command: display msdp peer-status
      shows: ["Incoming/outgoing SA-Request: 2/0", "Incoming/outgoing SA-Response: 0/1"]
      within: 1s
  - flowing: { host: E, group: 239.1.0.4, within: 62s }
  - display: { device: East, command: display msdp sa-cache, shows: ["Matched 0 entries"], within: 0s }
  - mark:
  - wait: 7m
  - intact: { host: E, group: 239.1.0.4, from: W }
