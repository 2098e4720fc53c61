name: live-configuration
description: A change takes effect at once and disturbs only what it names. One that is refused changes nothing.
devices:
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Steady: { address: 198.51.100.10/24 }
  Newcomer: { address: 203.0.113.10/24 }
links:
  - [Camera, Edge:GE1/0/1]
  - [Steady, Edge:GE1/0/2]
  - [Newcomer, Edge:GE1/0/3]
steps:
  - send: { host: Camera, group: 232.7.0.1, rate: 100 }
  - join: { host: Steady, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Newcomer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: &steady { host: Steady, group: 232.7.0.1, from: Camera }
  - silent: &quiet { host: Newcomer, group: 232.7.0.1, for: 1s, within: 2s }
  - mark:

  # The first query on the new interface finds the host that joined before.
  - configure:
      device: Edge
      lines: |
        interface GigabitEthernet1/0/3
         ip address 203.0.113.1 24
         igmp enable
         igmp version 3
         igmp max-response-time 1
  - flowing: &served { host: Newcomer, group: 232.7.0.1, within: 4s }
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/3, shutdown] }
  - silent: *quiet
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/3, undo shutdown] }
  - flowing: *served
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/3, ip address 203.0.113.2 24] }
  - display: { device: Edge, command: display igmp interface, shows: ["Querier for IGMP: 203.0.113.2 (This router)"] }
  - flowing: *served
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/3, undo igmp enable] }
  - silent: *quiet

  - configure: { device: Edge, lines: [igmp, query-interval 60] }
  - display: { device: Edge, command: display igmp interface, shows: ["Query interval for IGMP: 60s"] }
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/2, shutdown, igmp version 4], refused: true }
  - display: { device: Edge, command: display current-configuration, lacks: [shutdown] }
  - run: { device: Edge, command: save force }
  - display: { device: Edge, command: display saved-configuration, shows: [query-interval 60] }
  - intact: *steady

  - configure: { device: Edge, lines: undo multicast routing }
  - silent: { host: Steady, group: 232.7.0.1, for: 1s, within: 2s }
  - configure: { device: Edge, lines: multicast routing }
  - flowing: { host: Steady, group: 232.7.0.1, within: 12s }
