name: last-member-queries
description: After a leave the querier asks who is left, and prunes only if nobody answers (RFC 9776, 6.6.3).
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
       igmp last-member-query-count 3
       igmp last-member-query-interval 2
hosts:
  Camera: { address: 192.0.2.10/24 }
  Early: { address: 198.51.100.10/24 }
  Late: { address: 198.51.100.11/24 }
  Old: { address: 198.51.100.12/24, igmp-version: 2 }
links:
  - [Camera, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Early, Late, Old]
steps:
  - send: { host: Camera, group: 232.7.0.1, rate: 50 }
  - join: { host: Early, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Late, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: Late, group: 232.7.0.1 }

  # The member that stays answers, and misses nothing.
  - mark:
  - leave: { host: Early, group: 232.7.0.1 }
  - wire: { end: Edge:GE1/0/2, message: query, group: 232.7.0.1, min: 1, within: 1s }
  - wire: { end: Late, message: report, group: 232.7.0.1, min: 1, within: 3s }
  - wait: 8s
  - intact: { host: Late, group: 232.7.0.1, from: Camera }

  # The channel outlasts its last member by 3 * 2 s.
  - mark:
  - leave: { host: Late, group: 232.7.0.1 }
  - wait: 5500ms
  - intact: { host: Late, group: 232.7.0.1, from: Camera }
  - silent: { host: Late, group: 232.7.0.1, for: 1s, within: 2500ms }

  # An IGMPv2 host sends its leave once, so the queries can be counted.
  - join: { host: Old, group: 239.7.0.1 }
  - display: { device: Edge, command: display igmp group, shows: [239.7.0.1 ...] }
  - leave: { host: Old, group: 239.7.0.1 }
  - display: { device: Edge, command: display igmp group, lacks: [239.7.0.1 ...], within: 7s }
  - wire: { end: Edge:GE1/0/2, message: query, group: 239.7.0.1, min: 3, max: 3 }
