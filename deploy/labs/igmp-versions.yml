name: igmp-versions
description: A group falls back to the version of its oldest member, and hosts to that of their querier (RFC 9776, section 7).
devices:
  Edge:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
       igmp query-interval 10
       igmp max-response-time 2
hosts:
  V1: { address: 198.51.100.11/24, igmp-version: 1 }
  V2: { address: 198.51.100.12/24, igmp-version: 2 }
  V3: { address: 198.51.100.13/24 }
links:
  - [Edge:GE1/0/1, V1, V2, V3]
steps:
  - join: { host: V3, group: 239.7.0.1, exclude: [192.0.2.66] }
  - display:
      device: Edge
      command: &group display igmp group 239.7.0.1 verbose
      shows: ["Group mode: Exclude", "Compatibility version: IGMPv3", "Source: 192.0.2.66 (excluded)"]

  # An older host cannot filter, so the exclusion goes.
  - join: { host: V2, group: 239.7.0.1 }
  - display: { device: Edge, command: *group, shows: ["Compatibility version: IGMPv2"], lacks: ["... (excluded)"] }
  - leave: { host: V3, group: 239.7.0.1 }
  - wait: 4s
  - join: { host: V1, group: 239.7.0.2 }
  - join: { host: V2, group: 239.7.0.2 }
  - display:
      device: Edge
      command: display igmp group 239.7.0.2 verbose
      shows: ["Compatibility version: IGMPv1"]
      within: 15s

  # An IGMPv1 host would not answer in time, so while there is one a leave brings no query.
  - mark:
  - leave: { host: V2, group: 239.7.0.2 }
  - wait: 4s
  - wire: { end: Edge:GE1/0/1, message: query, group: 239.7.0.2, max: 0 }
  - display: { device: Edge, command: display igmp group, shows: [239.7.0.1 ..., 239.7.0.2 ...] }

  # It leaves without a word, and its group runs out after two missed queries.
  - leave: { host: V1, group: 239.7.0.2 }
  - display: { device: Edge, command: display igmp group, shows: [239.7.0.1 ...], lacks: [239.7.0.2 ...], within: 25s }
  - wire: { end: V1, message: leave, max: 0 }

  # Under an IGMPv2 querier the newest host speaks IGMPv2 too.
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/1, igmp version 2] }
  - wait: 11s
  - mark:
  - join: { host: V3, group: 239.7.0.3 }
  - display: { device: Edge, command: display igmp group, shows: [239.7.0.3 198.51.100.13 ...] }
  - leave: { host: V3, group: 239.7.0.3 }
  - wire: { end: V3, message: leave, group: 239.7.0.3, min: 1, max: 1 }
  - display: { device: Edge, command: display igmp group, lacks: [239.7.0.3 ...], within: 3s }
