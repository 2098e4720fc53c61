name: querier-election
description: The lowest address queries, in IGMP and in MLD, and the next takes over when it falls silent (RFC 9776, 6.6.2).
devices:
  Low:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.1 24
       ipv6 address fe80::1 link-local
       igmp enable
       igmp version 3
       igmp query-interval 5
       igmp max-response-time 2
       mld enable
       mld version 2
       mld query-interval 5
       mld max-response-time 2
  High:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.2 24
       ipv6 address fe80::2 link-local
       igmp enable
       igmp version 3
       igmp query-interval 5
       igmp max-response-time 2
       mld enable
       mld version 2
       mld query-interval 5
       mld max-response-time 2
hosts:
  Viewer: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Low:GE1/0/1, High:GE1/0/1, Viewer]
steps:
  - display: &low4 { device: High, command: display igmp interface, shows: ["Querier for IGMP: 198.51.100.1"] }
  - display: &low6 { device: High, command: display mld interface, shows: ["Querier for MLD: fe80::1"] }
  - display: { device: Low, command: display igmp interface, shows: ["Querier for IGMP: 198.51.100.1 (This router)"] }
  - mark:
  - wire: { end: Low:GE1/0/1, message: query, min: 6, within: 16s }
  - wire: { end: High:GE1/0/1, message: query, max: 0 }

  # The router that does not query still follows joins, and leaves by the querier's queries.
  - join: { host: Viewer, group: 239.7.0.1, count: 2 }
  - display: { device: High, command: display igmp group, shows: [239.7.0.1 ..., 239.7.0.2 ...] }
  - leave: { host: Viewer, group: 239.7.0.2 }
  - display: { device: High, command: display igmp group, lacks: [239.7.0.2 ...], within: 4s }
  - wire: { end: High:GE1/0/1, message: query, max: 0 }

  # The querier is missed 2 * 5 s + 2 s / 2 after its last query, which is in time to keep the group.
  - link: { end: Low:GE1/0/1, state: cut }
  - wait: 5s
  - wire: { end: High:GE1/0/1, message: query, max: 0 }
  - display: { device: High, command: display igmp interface, shows: ["Querier for IGMP: 198.51.100.2 (This router)"], within: 7s }
  - display: { device: High, command: display mld interface, shows: ["Querier for MLD: fe80::2 (This router)"], within: 7s }
  - wait: 15s
  - display: { device: High, command: display igmp group, shows: [239.7.0.1 ...], within: 0s }

  - link: { end: Low:GE1/0/1, state: up }
  - display: *low4
  - display: *low6
