name: vlan-across-cards
description: >-
  Two VLANs span two line cards. One card runs both Vlan-interfaces; it is killed, then the card that took over, then every process.
  No packet is lost, and the Hellos go on.
devices:
  Edge:
    chassis: redundant
    config: |
      multicast routing
      #
      vlan 10
       port GigabitEthernet1/0/1 GigabitEthernet2/0/1
      #
      vlan 20
       port GigabitEthernet1/0/2 GigabitEthernet2/0/2
      #
      interface Vlan-interface10
       ip address 192.0.2.1 24
       pim sm
       pim timer hello 2
       pim hello-option holdtime 8
      #
      interface Vlan-interface20
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
      #
      igmp non-stop-routing
      pim non-stop-routing
  Neighbor:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.2 24
       pim sm
       pim timer hello 2
       pim hello-option holdtime 8
hosts:
  Camera1: { address: 192.0.2.11/24 }
  Camera2: { address: 192.0.2.12/24 }
  Viewer1: { address: 198.51.100.11/24 }
  Viewer2: { address: 198.51.100.12/24 }
links:
  - [Edge:GE1/0/1, Camera1]
  - [Edge:GE2/0/1, Camera2, Neighbor:GE1/0/1]
  - [Edge:GE1/0/2, Viewer1]
  - [Edge:GE2/0/2, Viewer2]
steps:
  # Each card hears a join, and each has a source.
  - send: { host: Camera1, group: 232.7.0.1, rate: 100 }
  - send: { host: Camera2, group: 232.7.0.2, rate: 100 }
  - join: { host: Viewer1, group: 232.7.0.2, sources: [192.0.2.12] }
  - join: { host: Viewer2, group: 232.7.0.1, sources: [192.0.2.11] }
  - flowing: { host: Viewer1, group: 232.7.0.2 }
  - flowing: { host: Viewer2, group: 232.7.0.1 }
  - display:
      device: Neighbor
      command: mtrace 192.0.2.12 232.7.0.2 destination 192.0.2.1
      shows: ["-1 192.0.2.1 192.0.2.1 - PIM ... NO_ERROR\nReached the source. ..."]
  - display: &neighbors
      device: Neighbor
      command: display pim neighbor
      shows: [192.0.2.1 ...]
  - display:
      device: Edge
      command: display multicast forwarding-table 232.7.0.2
      shows:
        - |
          Total 2 entries, 1 matched
      lacks:
        - Matched 0 packets...

  - mark: {}
  - kill: { device: Edge, card: slot 1 }
  - wait: 10s
  - display: *neighbors
  - start: { device: Edge, card: slot 1 }
  - display: &ready
      device: Edge
      command: display device
      within: 60s
      lacks: [... down ..., ... syncing ...]
  - kill: { device: Edge, card: slot 2 }
  - wait: 10s

  # The report comes in by the dead card.
  - send: { host: Camera1, group: 232.7.0.3 }
  - join: { host: Viewer2, group: 232.7.0.3, sources: [192.0.2.11] }
  - flowing: { host: Viewer2, group: 232.7.0.3, within: 3s }
  - start: { device: Edge, card: slot 2 }
  - display: *ready

  # Without an MPU, packets still cross from card to card, and a join is kept until one returns.
  - kill: { device: Edge, card: all-mpus }
  - send: { host: Camera2, group: 232.7.0.4 }
  - join: { host: Viewer2, group: 232.7.0.4, sources: [192.0.2.12] }
  - wait: 10s
  - display: *neighbors
  - start: { device: Edge, card: all-mpus }
  - flowing: { host: Viewer2, group: 232.7.0.4, within: 30s }

  - kill: { device: Edge, card: all }
  - wait: 1s
  - start: { device: Edge, card: all }
  - display: *ready
  - wait: 10s
  - intact: { host: Viewer1, group: 232.7.0.1, from: Camera1 }
  - intact: { host: Viewer1, group: 232.7.0.2, from: Camera2 }
  - intact: { host: Viewer2, group: 232.7.0.1, from: Camera1 }
  - intact: { host: Viewer2, group: 232.7.0.2, from: Camera2 }
  - intact: { host: Camera2, group: 232.7.0.1, from: Camera1 }

  # A Vlan-interface stays up on either card's port alone, and goes with its configuration.
  - link: { end: Edge:GE1/0/2, state: down }
  - wait: 1s
  - intact: { host: Viewer2, group: 232.7.0.1, from: Camera1 }
  - link: { end: Edge:GE1/0/2, state: up }
  - link: { end: Edge:GE2/0/2, state: down }
  - flowing: { host: Viewer1, group: 232.7.0.2, within: 3s }
  - configure: { device: Edge, lines: undo interface Vlan-interface20 }
  - silent: { host: Viewer1, group: 232.7.0.2, for: 1s }
  - display: { device: Edge, command: display interface brief, shows: [Vlan10 UP ...], lacks: [Vlan20 ...] }
