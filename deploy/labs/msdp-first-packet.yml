name: msdp-first-packet
description: A source's first packet crosses two domains in its SA, if its TTL is high enough.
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
       encap-data-enable
  Middle:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.12.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.23.2 24
       pim sm
      #
      pim
       static-rp 10.255.0.2
      #
      msdp
       peer 10.255.0.1 connect-interface LoopBack0
       peer 10.255.0.3 connect-interface LoopBack0
       encap-data-enable
  East:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.3 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.3.1 24
       pim sm
       igmp enable
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.23.3 24
       pim sm
      #
      pim
       static-rp 10.255.0.3
      #
      msdp
       peer 10.255.0.2 connect-interface LoopBack0
hosts:
  W: { address: 10.0.1.10/24 }
  E: { address: 10.0.3.10/24 }
links:
  - [W, West:GE1/0/1]
  - [West:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE1/0/2, East:GE1/0/2]
  - [East:GE1/0/1, E]
igp:
  - members: [West, Middle, East]
steps:
  - display: { device: Middle, command: display msdp brief, shows: ["2 2 0 0 0 0"] }
  - join: { host: E, group: 239.1.0.1, count: 4 }
  - wait: 11s
  - mark:
  - send: { host: W, group: 239.1.0.1, rate: 1 }
  - wait: 5s
  - intact: { host: E, group: 239.1.0.1, from: W }
  - display: { device: East, command: display msdp peer-status, shows: ["Incoming/outgoing data packet: 1/0"], within: 0s }

  # Below the minimum the SA goes without its packet.
  - configure: { device: West, lines: "msdp\n peer 10.255.0.2 minimum-ttl 20" }
  - send: { host: W, group: 239.1.0.2, rate: 1, ttl: 18 }
  - flowing: { host: E, group: 239.1.0.2 }
  - display: { device: East, command: display msdp peer-status, shows: ["Incoming/outgoing data packet: 1/0"], within: 0s }
  - mark:
  - send: { host: W, group: 239.1.0.3, rate: 1, ttl: 22 }
  - wait: 5s
  - intact: { host: E, group: 239.1.0.3, from: W }
  - display: { device: East, command: display msdp peer-status, shows: ["Incoming/outgoing data packet: 2/0"], within: 0s }

  - configure: { device: Middle, lines: "msdp\n undo encap-data-enable" }
  - send: { host: W, group: 239.1.0.4, rate: 1 }
  - flowing: { host: E, group: 239.1.0.4 }
  - display: { device: Middle, command: display msdp peer-status 10.255.0.1, shows: ["Incoming/outgoing data packet: 3/0"], within: 0s }
  - display: { device: East, command: display msdp peer-status, shows: ["Incoming/outgoing data packet: 2/0"], within: 0s }
