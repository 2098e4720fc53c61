name: multicast-vlan
description: >-
  One copy of a stream comes down a trunk, and serves two sub-VLANs and a user port. The multicast VLAN is changed
  and removed while it runs.
devices:
  Router:
    config: |
      multicast routing
      #
      vlan 100
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       port link-type trunk
       port trunk permit vlan 100
      #
      interface Vlan-interface100
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
       igmp query-interval 20
  Access:
    chassis: redundant
    config: |
      igmp-snooping
       global-enable
      #
      vlan 2
       port GigabitEthernet1/0/2 GigabitEthernet1/0/3
      #
      vlan 3
       port GigabitEthernet2/0/1
      #
      vlan 4
      #
      vlan 100
       igmp-snooping version 3
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 100
      #
      interface GigabitEthernet2/0/2
       port link-type hybrid
       port hybrid vlan 4 100 untagged
       port hybrid pvid vlan 4
       port multicast-vlan 100
      #
      multicast-vlan 100
       subvlan 2 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Two: { address: 198.51.100.2/24 }
  Idle: { address: 198.51.100.22/24 }
  Three: { address: 198.51.100.3/24 }
  Four: { address: 198.51.100.4/24 }
links:
  - [Router:GE1/0/1, Camera]
  - [Router:GE1/0/2, Access:GE1/0/1]
  - [Access:GE1/0/2, Two]
  - [Access:GE1/0/3, Idle]
  - [Access:GE2/0/1, Three]
  - [Access:GE2/0/2, Four]
steps:
  - display: { device: Access, command: display igmp-snooping router-port vlan 100, shows: [GE1/0/1 (...)], within: 30s }
  - send: { host: Camera, group: 232.7.0.1 }
  - join: { host: Two, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Three, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Four, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: { host: Two, group: 232.7.0.1 }
  - flowing: { host: Three, group: 232.7.0.1 }
  - flowing: { host: Four, group: 232.7.0.1 }
  - display:
      device: Access
      command: display multicast-vlan forwarding-table
      shows: ["(192.0.2.10, 232.7.0.1)\nSub-VLANs (2 in total):\nVLAN 2\nVLAN 3"]
      lacks: [Matched 0 packets]

  - mark: {}
  - kill: { device: Access, card: active-mpu }
  - wait: 10s
  - wire: { end: Access:GE1/0/1, message: data, direction: in, min: 90, max: 150 }
  - wire: { end: Access:GE1/0/3, message: data, max: 0 }
  - intact: { host: Three, group: 232.7.0.1, from: Camera }

  - configure: { device: Access, lines: "multicast-vlan 100\n undo subvlan 3" }
  - silent: { host: Three, group: 232.7.0.1 }
  - intact: { host: Two, group: 232.7.0.1, from: Camera }
  - intact: { host: Four, group: 232.7.0.1, from: Camera }

  # The hosts come back with the next query.
  - run: { device: Access, command: reset multicast-vlan group 232.7.0.1 vlan 100 }
  - flowing: { host: Two, group: 232.7.0.1, within: 35s }
  - configure: { device: Access, lines: multicast routing, refused: true }
  - configure: { device: Access, lines: undo multicast-vlan 100 }
  - silent: { host: Two, group: 232.7.0.1 }
  - display: { device: Access, command: display igmp-snooping group vlan 2, shows: [Total 0 entries.] }
