name: proxy
description: >-
  A proxy merges what two links want into one membership upstream (RFC 4605), keeps it through a switchover,
  and passes a local source's data up.
devices:
  Core:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim dm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.0.1 24
       igmp enable
       igmp version 3
  Edge:
    chassis: redundant
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.0.2 24
       igmp proxy enable
       igmp version 3
      #
      interface GigabitEthernet2/0/1
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
      #
      interface GigabitEthernet2/0/2
       ip address 203.0.113.1 24
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Spare: { address: 192.0.2.11/24 }
  West: { address: 198.51.100.10/24 }
  East: { address: 203.0.113.10/24 }
links:
  - [Core:GE1/0/1, Camera, Spare]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE2/0/1, West]
  - [Edge:GE2/0/2, East]
steps:
  - send: { host: Camera, group: 239.7.0.1 }
  - send: { host: Spare, group: 239.7.0.1 }
  - join: { host: West, group: 239.7.0.1, exclude: [192.0.2.11] }
  - flowing: { host: West, group: 239.7.0.1, from: Camera }
  - display:
      device: Edge
      command: display igmp proxy group verbose
      shows: ["Filter mode: Exclude\nSource list (sources in total: 1):\n192.0.2.11"]
  - wait: 5s
  - mark:
  - wait: 2s
  - wire: { end: Core:GE1/0/2, message: data, min: 19, max: 21 }

  # What one link keeps out and the other names comes down, and goes to that other alone.
  - join: { host: East, group: 239.7.0.1, sources: [192.0.2.11] }
  - flowing: { host: East, group: 239.7.0.1, from: Spare }
  - silent: { host: East, group: 239.7.0.1, from: Camera }
  - silent: { host: West, group: 239.7.0.1, from: Spare }
  - display:
      device: Edge
      command: display igmp proxy routing-table
      shows: ["(192.0.2.11, 239.7.0.1)\n...\nDownstream interfaces (1 in total):\n1: GigabitEthernet2/0/2"]

  # Without NSR the links are relearned one by one, and meanwhile the membership must not shrink.
  - mark:
  - kill: { device: Edge, card: active-mpu }
  - wait: 1m
  - intact: { host: West, group: 239.7.0.1, from: Camera }
  - intact: { host: East, group: 239.7.0.1, from: Spare }

  - send: { host: East, group: 239.7.0.1 }
  - flowing: { host: West, group: 239.7.0.1, from: East }
  - wire: { end: Edge:GE1/0/1, message: data, min: 10 }
  - stop: { host: East, group: 239.7.0.1 }

  - leave: { host: West, group: 239.7.0.1 }
  - silent: { host: West, group: 239.7.0.1 }
  - display: { device: Edge, command: display igmp proxy group verbose, shows: ["Filter mode: Include"] }
  - flowing: { host: East, group: 239.7.0.1, from: Spare }
