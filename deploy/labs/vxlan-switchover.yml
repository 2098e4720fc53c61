name: vxlan-switchover
description: Two tenants with the same addresses share tunnels over IPv6. Their streams outlive every card, and follow the configuration.
devices:
  East:
    chassis: redundant
    config: |
      l2vpn enable
      igmp-snooping
       global-enable
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8::1/64
      interface Tunnel1 mode vxlan ipv6
       source 2001:db8::1
       destination 2001:db8::2
      interface GigabitEthernet2/0/1
       service-instance 1
        encapsulation untagged
        xconnect vsi red
      interface GigabitEthernet2/0/2
       service-instance 1
        encapsulation default
        xconnect vsi blue
      vsi red
       igmp-snooping drop-unknown
       igmp-snooping querier
       igmp-snooping general-query source-ip 192.0.2.1
       vxlan 100
        tunnel 1
      vsi blue
       vxlan 16777215
        tunnel 1
  West:
    config: |
      l2vpn enable
      igmp-snooping
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8::2/64
      interface Tunnel7 mode vxlan ipv6
       source GigabitEthernet1/0/1
       destination 2001:db8::1
      interface Bridge-Aggregation1
       service-instance 10
        encapsulation s-vid 10
        xconnect vsi red
       service-instance 11
        encapsulation s-vid 11
        xconnect vsi red
       service-instance 20
        encapsulation s-vid 20
        xconnect vsi blue
      interface GigabitEthernet1/0/2
       port link-aggregation group 1
      vsi red
       igmp-snooping enable
       igmp-snooping drop-unknown
       vxlan 100
        tunnel 7
      vsi blue
       vxlan 16777215
        tunnel 7
  Rack:
    config: |
      vlan 10 to 20
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 10 11 20
      interface GigabitEthernet1/0/2
       port access vlan 10
      interface GigabitEthernet1/0/3
       port access vlan 11
      interface GigabitEthernet1/0/4
       port access vlan 20
hosts:
  RedCamera: { address: 192.0.2.10/24, igmp-version: 2 }
  BlueCamera: { address: 192.0.2.11/24, igmp-version: 2 }
  RedViewer: { address: 192.0.2.20/24, igmp-version: 2 }
  RedNeighbor: { address: 192.0.2.21/24, igmp-version: 2 }
  BlueViewer: { address: 192.0.2.20/24, igmp-version: 2 }
links:
  - [East:GE1/0/1, West:GE1/0/1]
  - [East:GE2/0/1, RedCamera]
  - [East:GE2/0/2, BlueCamera]
  - [West:GE1/0/2, Rack:GE1/0/1]
  - [Rack:GE1/0/2, RedViewer]
  - [Rack:GE1/0/3, RedNeighbor]
  - [Rack:GE1/0/4, BlueViewer]
steps:
  - display: { device: West, command: display igmp-snooping router-port, within: 40s, shows: ["NPW (VXLAN ID 100 Link ID 0X5000007) (...)"] }
  - send: { host: RedCamera, group: 239.1.1.1 }
  - send: { host: BlueCamera, group: 239.1.1.1 }
  - flowing: { host: BlueViewer, group: 239.1.1.1, from: BlueCamera }
  - silent: { host: RedViewer, group: 239.1.1.1 }
  - join: { host: RedViewer, group: 239.1.1.1 }
  - flowing: { host: RedViewer, group: 239.1.1.1, from: RedCamera }
  - silent: { host: RedViewer, group: 239.1.1.1, from: BlueCamera }
  - silent: { host: BlueViewer, group: 239.1.1.1, from: RedCamera }
  # Another circuit of the same port is another member.
  - silent: { host: RedNeighbor, group: 239.1.1.1 }
  - display:
      device: West
      command: display igmp-snooping group vsi red
      shows: ["VSI red: Total 1 entries.", "AC (BAGG1 srv10) (...)"]
  - display:
      device: West
      command: display l2vpn vsi name red verbose
      shows: ["Tunnel7 0x5000007 Up", "BAGG1 srv11 s-vid 11 Up"]
      lacks: ["VSI Name: blue"]
  - display: { device: West, command: display l2vpn mac-address vsi red, shows: ["... red Tunnel7 Aging", "... red BAGG1 srv10 Aging"] }
  - display: { device: West, command: display l2-multicast ip forwarding vsi red, shows: ["(0.0.0.0, 239.1.1.1)"] }

  - mark: {}
  - kill: { device: East, card: active-mpu }
  - wait: 5s
  - kill: { device: East, card: slot 1 }
  - wait: 5s
  - join: { host: RedNeighbor, group: 239.2.2.2 }
  - send: { host: RedCamera, group: 239.2.2.2 }
  - flowing: { host: RedNeighbor, group: 239.2.2.2, from: RedCamera }
  - start: { device: East, card: slot 1 }
  - kill: { device: West, card: all }
  - wait: 5s
  - start: { device: West, card: all }
  - wait: 20s
  - intact: { host: RedViewer, group: 239.1.1.1, from: RedCamera }
  - intact: { host: BlueViewer, group: 239.1.1.1, from: BlueCamera }
  - silent: { host: RedViewer, group: 239.2.2.2 }

  # Members behind a tunnel go with it, and are asked for as soon as it is back.
  - configure: { device: East, lines: [interface Tunnel1, shutdown] }
  - display: { device: East, command: display igmp-snooping group vsi red, shows: ["Total 0 entries."] }
  - configure: { device: East, lines: [interface Tunnel1, undo shutdown] }
  - flowing: { host: RedViewer, group: 239.1.1.1, from: RedCamera, within: 15s }

  - configure: { device: West, lines: [interface Bridge-Aggregation1, service-instance 10, xconnect vsi blue] }
  - flowing: { host: RedViewer, group: 239.1.1.1, from: BlueCamera }
  - silent: { host: RedViewer, group: 239.1.1.1, from: RedCamera }
  - configure: { device: West, lines: [undo vsi blue] }
  - silent: { host: BlueViewer, group: 239.1.1.1 }
  - display: { device: West, command: display multicast counters drops, shows: ["... unknown-vni ..."], lacks: ["... unknown-vni 0"] }
