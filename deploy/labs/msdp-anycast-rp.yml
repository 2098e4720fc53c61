name: msdp-anycast-rp
description: Two RPs with one address share their sources, once each names an address of its own in its SAs.
devices:
  West:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface LoopBack1
       ip address 10.255.0.100 32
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
       static-rp 10.255.0.100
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
      interface LoopBack1
       ip address 10.255.0.100 32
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
       static-rp 10.255.0.100
      #
      msdp
       peer 10.255.0.1 connect-interface LoopBack0
       originating-rp LoopBack0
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
  - join: { host: W, group: 239.2.0.1 }
  - join: { host: E, group: 239.1.0.1 }
  - send: { host: W, group: 239.1.0.1 }
  - send: { host: E, group: 239.2.0.1 }
  - flowing: { host: W, group: 239.2.0.1, within: 30s }

  # West's SAs name the shared address, which East takes for its own.
  - display: { device: East, command: display msdp peer-status, shows: ["RPF check failure: 1"] }
  - silent: { host: E, group: 239.1.0.1 }
  - configure: { device: West, lines: "msdp\n originating-rp LoopBack0" }
  - flowing: { host: E, group: 239.1.0.1, within: 3s }
  - display: { device: East, command: display msdp sa-cache, shows: ["10.0.1.10 239.1.0.1 10.255.0.1 ..."] }
