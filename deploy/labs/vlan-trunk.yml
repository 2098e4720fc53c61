name: vlan-trunk
description: >-
  Two routers meet in a VLAN that crosses a switch, over trunks. The stream is routed back down the trunk that it came up,
  and the IGP finds its way over the Vlan-interfaces.
devices:
  Core:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      vlan 10
       name cameras
      #
      vlan 99
      #
      interface Vlan-interface10
       ip address 192.0.2.1 24
       ipv6 address 2001:db8:10::1/64
       pim sm
       ipv6 pim sm
      #
      interface Vlan-interface99
       ip address 203.0.113.1 24
       ipv6 address 2001:db8:99::1/64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       undo port trunk permit vlan 1
       port trunk permit vlan 10 99
  Switch:
    config: |
      vlan 10
       port GigabitEthernet1/0/3
      #
      vlan 99
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan all
      #
      interface GigabitEthernet1/0/2
       port link-type trunk
       port trunk permit vlan 99
       port trunk pvid vlan 99
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      vlan 7
       port GigabitEthernet1/0/1
      #
      interface Vlan-interface1
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:1::1/64
       igmp enable
       igmp version 3
       mld enable
       mld version 2
      #
      interface Vlan-interface7
       ip address 203.0.113.2 24
       ipv6 address 2001:db8:99::2/64
       pim sm
       ipv6 pim sm
hosts:
  Camera: { address: [192.0.2.10/24, 2001:db8:10::10/64] }
  Viewer: { address: [198.51.100.10/24, 2001:db8:1::10/64] }
  Stranger: { address: 192.0.2.20/24 }
links:
  - [Core:GE1/0/1, Switch:GE1/0/1]
  - [Edge:GE1/0/1, Switch:GE1/0/2]
  - [Camera, Switch:GE1/0/3]
  - [Stranger, Switch:GE1/0/4]
  - [Viewer, Edge:GE1/0/2]
igp:
  - members: [Core, Edge]
steps:
  - send: { host: Camera, group: 232.7.0.1, rate: 50 }
  - send: { host: Camera, group: "ff3e::8000:1", rate: 50 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:10::10"] }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 20s }
  - flowing: { host: Viewer, group: "ff3e::8000:1", within: 20s }
  - silent: { host: Stranger, group: 232.7.0.1, for: 1s }
  - display:
      device: Switch
      command: display mac-address vlan 99
      shows:
        - 06...063 99 Learned GE1/0/1 Y
        - 06...007 99 Learned GE1/0/2 Y

  # The trunk loses the cameras' VLAN, and gets it back.
  - configure: { device: Switch, lines: "interface GigabitEthernet1/0/1\n undo port trunk permit vlan 10" }
  - silent: { host: Viewer, group: 232.7.0.1, for: 1s }
  - configure: { device: Switch, lines: "interface GigabitEthernet1/0/1\n port trunk permit vlan 10" }
  - flowing: { host: Viewer, group: 232.7.0.1 }

  # A Vlan-interface goes down with its last port, and takes its routes with it.
  - link: { end: Edge:GE1/0/1, state: down }
  - display:
      device: Edge
      command: display interface brief
      shows:
        - |
          Vlan1 UP UP 198.51.100.1
          Vlan7 DOWN DOWN 203.0.113.2
  - link: { end: Edge:GE1/0/1, state: up }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 20s }
  - flowing: { host: Viewer, group: "ff3e::8000:1", within: 20s }
