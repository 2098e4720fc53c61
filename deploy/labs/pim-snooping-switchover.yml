name: pim-snooping-switchover
description: >-
  Three PIM routers share a switch, one of them by an aggregate. A stream reaches only those that joined it,
  also through the switch's switchover, which gives the aggregate's neighbor its graceful restart time.
devices:
  Switch:
    chassis: redundant
    config: |
      igmp-snooping
      #
      vlan 1
       igmp-snooping enable
       pim-snooping enable
       pim-snooping graceful-restart neighbor-aging-time 3600
      #
      interface Bridge-Aggregation1
      #
      interface GigabitEthernet2/0/1
       port link-aggregation group 1
  Up:
    config: |
      multicast routing
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      interface GigabitEthernet1/0/2
       ip address 10.0.0.1 24
       pim sm
  Left:
    config: |
      multicast routing
      interface GigabitEthernet1/0/1
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
      interface GigabitEthernet1/0/2
       ip address 10.0.0.2 24
       pim sm
  Right:
    config: |
      multicast routing
      interface GigabitEthernet1/0/1
       ip address 203.0.113.1 24
       igmp enable
       igmp version 3
      interface GigabitEthernet1/0/2
       ip address 10.0.0.3 24
       pim sm
hosts:
  Camera: { address: 192.0.2.10/24 }
  LeftViewer: { address: 198.51.100.10/24 }
  RightViewer: { address: 203.0.113.10/24 }
links:
  - [Up:GE1/0/1, Camera]
  - [Left:GE1/0/1, LeftViewer]
  - [Right:GE1/0/1, RightViewer]
  - [Switch:GE1/0/1, Up:GE1/0/2]
  - [Switch:GE1/0/2, Left:GE1/0/2]
  - [Switch:GE2/0/1, Right:GE1/0/2]
igp:
  - members: [Up, Left, Right]
steps:
  - display: { device: Switch, command: display pim-snooping neighbor, shows: [Total 3 neighbors.], within: 40s }
  - send: { host: Camera, group: 232.7.0.1, count: 2 }
  - join: { host: LeftViewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: RightViewer, group: 232.7.0.1, count: 2, sources: [192.0.2.10] }
  - flowing: { host: LeftViewer, group: 232.7.0.1, within: 40s }
  - flowing: { host: RightViewer, group: 232.7.0.1, count: 2, within: 40s }

  - mark: {}
  - kill: { device: Switch, card: active-mpu }
  - wait: 4m
  - intact: { host: LeftViewer, group: 232.7.0.1, from: Camera }
  - wire: { end: Switch:GE1/0/2, message: data, group: 232.7.0.2, max: 0 }

  # The router that stays overrides the other's Prune.
  - leave: { host: LeftViewer, group: 232.7.0.1 }
  - wait: 10s
  - intact: { host: RightViewer, group: 232.7.0.1, count: 2, from: Camera }
  - mark: {}
  - wait: 5s
  - wire: { end: Switch:GE1/0/2, message: data, max: 0 }

  - display:
      device: Switch
      command: display pim-snooping router-port vlan 1
      shows: ["Router ports (3 in total):"]
  - display: { device: Switch, command: display pim-snooping statistics, lacks: ["Received PIMv2 join/prune: 0"] }
  - run: { device: Switch, command: reset pim-snooping statistics }
  - display: { device: Switch, command: display pim-snooping statistics, shows: ["Received PIMv2 join/prune: 0"], within: 1s }

  # With no more Hellos, only the neighbor on the aggregate outlasts its holdtime.
  - start: { device: Switch, card: active-mpu }
  - display: { device: Switch, command: display device, within: 60s, lacks: [... down ..., ... syncing ...] }
  - link: { end: Switch:GE1/0/2, state: cut }
  - link: { end: Switch:GE2/0/1, state: cut }
  - kill: { device: Switch, card: active-mpu }
  - wait: 2m
  - display: { device: Switch, command: display pim-snooping neighbor, shows: [10.0.0.3], lacks: [10.0.0.2], within: 0s }
