name: msdp-mesh-group
description: A mesh group's members believe each other, and pass each other's SAs only to outsiders.
devices:
  Edge:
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
  A:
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
       ip address 10.0.9.2 24
       pim sm
      #
      pim
       static-rp 10.255.0.2
      #
      msdp
       peer 10.255.0.1 connect-interface LoopBack0
       peer 10.255.0.3 connect-interface LoopBack0
       peer 10.255.0.4 connect-interface LoopBack0
       peer 10.255.0.3 mesh-group core
       peer 10.255.0.4 mesh-group core
  B:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.3 32
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.9.3 24
       pim bsr-boundary
       pim sm
      #
      pim
       c-bsr 10.255.0.3
       c-rp 10.255.0.3
      #
      msdp
       peer 10.255.0.2 connect-interface LoopBack0
       peer 10.255.0.4 connect-interface LoopBack0
       peer 10.255.0.2 mesh-group core
       peer 10.255.0.4 mesh-group core
  C:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.4 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.4.1 24
       pim sm
       igmp enable
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.9.4 24
       pim sm
      #
      pim
       static-rp 10.255.0.4
      #
      msdp
       peer 10.255.0.2 connect-interface LoopBack0
       peer 10.255.0.3 connect-interface LoopBack0
       peer 10.255.0.2 mesh-group core
       peer 10.255.0.3 mesh-group core
hosts:
  Near: { address: 10.0.1.10/24 }
  Far: { address: 10.0.4.10/24 }
links:
  - [Near, Edge:GE1/0/1]
  - [Edge:GE1/0/2, A:GE1/0/1]
  - [A:GE1/0/2, B:GE1/0/2, C:GE1/0/2]
  - [C:GE1/0/1, Far]
igp:
  - members: [Edge, A, B, C]
steps:
  - display: { device: A, command: display msdp brief, shows: ["3 3 0 0 0 0"] }
  - display: { device: B, command: display pim rp-info, shows: ["10.255.0.3 (local) 192 ..."], within: 5m }
  - send: { host: Near, group: 239.1.0.1 }
  - send: { host: Far, group: 239.1.0.2 }
  - join: { host: Far, group: 239.1.0.1 }
  - join: { host: Near, group: 239.1.0.2 }
  - flowing: { host: Far, group: 239.1.0.1 }
  - flowing: { host: Near, group: 239.1.0.2 }
  - wait: 2m
  - display: { device: B, command: display msdp sa-count, shows: ["10.255.0.2 1", "10.255.0.4 1"], within: 0s }
  - display: { device: C, command: display msdp peer-status 10.255.0.3, shows: ["Incoming/outgoing SA: 0/..."], within: 0s }
  - display: { device: A, command: display msdp peer-status 10.255.0.3, shows: ["Incoming/outgoing SA: 0/..."], within: 0s }

  # Outside the group B floods, and the peer-RPF check drops its copy unless it is a static RPF peer.
  - configure: { device: B, lines: "msdp\n undo peer 10.255.0.4 mesh-group" }
  - display: { device: C, command: display msdp peer-status 10.255.0.3, shows: ["SAs learned from this peer: 1, ..."], within: 1s }
  - configure: { device: C, lines: "msdp\n undo peer 10.255.0.3 mesh-group" }
  - display:
      device: C
      command: display msdp peer-status 10.255.0.3
      shows: ["SAs learned from this peer: 0, ...", "RPF check failure: 1"]
      within: 1s
  - configure: { device: C, lines: "msdp\n static-rpf-peer 10.255.0.3" }
  - display:
      device: C
      command: display msdp peer-status 10.255.0.3
      shows: ["SAs learned from this peer: 1, ...", "RPF check failure: 0"]
      within: 1s
