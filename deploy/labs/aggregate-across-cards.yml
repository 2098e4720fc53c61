name: aggregate-across-cards
description: >-
  Two switches are joined by an aggregate with a port on each line card. Every group crosses it once,
  and goes on doing so when either cable is pulled, also while no process of the sender is alive.
devices:
  Core:
    chassis: redundant
    config: |
      igmp-snooping
       global-enable
       drop-unknown
      #
      vlan 10
       port GigabitEthernet1/0/1
       igmp-snooping querier
       igmp-snooping general-query source-ip 192.0.2.1
      #
      interface Bridge-Aggregation1
       port link-type trunk
       port trunk permit vlan 10
      #
      interface GigabitEthernet1/0/2
       port link-aggregation group 1
      #
      interface GigabitEthernet2/0/2
       port link-aggregation group 1
  Access:
    chassis: redundant
    config: |
      igmp-snooping
       global-enable
       drop-unknown
      #
      vlan 10
       port GigabitEthernet1/0/1
      #
      interface Bridge-Aggregation1
       port link-type trunk
       port trunk permit vlan 10
      #
      interface GigabitEthernet1/0/2
       port link-aggregation group 1
      #
      interface GigabitEthernet2/0/2
       port link-aggregation group 1
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 192.0.2.20/24, igmp-version: 2 }
links:
  - [Core:GE1/0/1, Camera]
  - [Core:GE1/0/2, Access:GE1/0/2]
  - [Core:GE2/0/2, Access:GE2/0/2]
  - [Access:GE1/0/1, Viewer]
steps:
  - display: { device: Access, command: display igmp-snooping router-port, shows: [BAGG1 (...)], within: 40s }
  - send: { host: Camera, group: 239.7.0.1, count: 17 }
  - join: { host: Viewer, group: 239.7.0.1, count: 16 }
  - flowing: &all { host: Viewer, group: 239.7.0.1, count: 16 }
  - display: { device: Core, command: display igmp-snooping group 239.7.0.1, shows: ["Host ports (1 in total):\nBAGG1 (...)"] }

  # Both cables carry some groups, nothing comes back, and the seventeenth group stays at home.
  - mark: {}
  - wait: 2s
  - wire: { end: Core:GE1/0/2, message: data, min: 1 }
  - wire: { end: Core:GE2/0/2, message: data, min: 1 }
  - wire: { end: Core:GE1/0/2, message: data, direction: in, max: 0 }
  - wire: { end: Core:GE2/0/2, message: data, direction: in, max: 0 }
  - wire: { end: Core:GE1/0/2, message: data, group: 239.7.0.17, max: 0 }
  - wire: { end: Core:GE2/0/2, message: data, group: 239.7.0.17, max: 0 }

  # Only a packet that is on the cable may be lost.
  - link: { end: Core:GE1/0/2, state: down }
  - display: { device: Core, command: display link-aggregation verbose, shows: ["GE1/0/2 U\nGE2/0/2 S"] }
  - wait: 3s
  - link: { end: Core:GE1/0/2, state: up }
  - display: { device: Core, command: display link-aggregation summary, shows: [BAGG1 S 2 0] }
  - wait: 3s
  - kill: { device: Core, card: all }
  - link: { end: Core:GE2/0/2, state: down }
  - wait: 3s
  - intact: { host: Viewer, group: 239.7.0.1, count: 16, from: Camera, lost: 16 }
  - start: { device: Core, card: all }
  - display: { device: Core, command: display device, within: 60s, lacks: [... down ..., ... syncing ...] }

  # With its last port the aggregate loses its members, and it asks for them when it is back.
  - link: { end: Core:GE1/0/2, state: down }
  - display: { device: Core, command: display igmp-snooping group, shows: [Total 0 entries.] }
  - link: { end: Core:GE2/0/2, state: up }
  - flowing: { host: Viewer, group: 239.7.0.1, count: 16, within: 20s }
