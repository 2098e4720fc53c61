name: vpn-instances
description: >-
  Two VPN instances share two routers and one trunk, with the same addresses and groups. Each registers with an RP of its own.
  One is removed and made again, and the active MPU dies, while the other loses nothing.
devices:
  Hub:
    config: |
      ip vpn-instance red
      #
      ip vpn-instance blue
      #
      multicast routing vpn-instance red
      #
      multicast routing vpn-instance blue
      #
      ipv6 multicast routing vpn-instance red
      #
      vlan 10 to 11
      #
      interface Vlan-interface10
       ip binding vpn-instance red
       ip address 10.9.0.1 24
       pim sm
       ipv6 address 2001:db8:9::1/64
       ipv6 pim sm
      #
      interface Vlan-interface11
       ip binding vpn-instance blue
       ip address 10.9.0.1 24
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip binding vpn-instance red
       ip address 10.1.0.1 24
       pim sm
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance blue
       ip address 10.1.0.1 24
       pim sm
      #
      interface GigabitEthernet1/0/3
       port link-type trunk
       port trunk permit vlan 10 11
      #
      ip route-static vpn-instance blue 10.255.0.2 32 10.9.0.2
      #
      pim vpn-instance red
       static-rp 10.255.0.2
      #
      pim vpn-instance blue
       static-rp 10.255.0.2
      #
      ipv6 pim vpn-instance red
       static-rp 2001:db8:9::2
  Edge:
    chassis: redundant
    config: |
      ip vpn-instance red
      #
      ip vpn-instance blue
      #
      multicast routing vpn-instance red
      #
      multicast routing vpn-instance blue
      #
      ipv6 multicast routing vpn-instance red
      #
      igmp non-stop-routing
      mld non-stop-routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
      #
      vlan 10 to 11
      #
      interface LoopBack1
       ip binding vpn-instance red
       ip address 10.255.0.2 32
       pim sm
      #
      interface LoopBack2
       ip binding vpn-instance blue
       ip address 10.255.0.2 32
       pim sm
      #
      interface Vlan-interface10
       ip binding vpn-instance red
       ip address 10.9.0.2 24
       pim sm
       ipv6 address 2001:db8:9::2/64
       ipv6 pim sm
      #
      interface Vlan-interface11
       ip binding vpn-instance blue
       ip address 10.9.0.2 24
       pim sm
      #
      interface GigabitEthernet1/0/1
       port link-type trunk
       port trunk permit vlan 10 11
      #
      interface GigabitEthernet2/0/1
       ip binding vpn-instance red
       ip address 10.2.0.1 24
       igmp enable
       ipv6 address 2001:db8:2::1/64
       mld enable
      #
      interface GigabitEthernet2/0/2
       ip binding vpn-instance blue
       ip address 10.2.0.1 24
       igmp enable
      #
      ip route-static vpn-instance blue 10.1.0.0 24 10.9.0.1
      #
      pim vpn-instance red
       static-rp 10.255.0.2
      #
      pim vpn-instance blue
       static-rp 10.255.0.2
      #
      ipv6 pim vpn-instance red
       static-rp 2001:db8:9::2
hosts:
  RedCamera: { address: [10.1.0.9/24, "2001:db8:1::9/64"] }
  BlueCamera: { address: 10.1.0.9/24 }
  RedViewer: { address: [10.2.0.9/24, "2001:db8:2::9/64"], igmp-version: 2, mld-version: 1 }
  BlueViewer: { address: 10.2.0.9/24, igmp-version: 2 }
links:
  - [RedCamera, Hub:GE1/0/1]
  - [BlueCamera, Hub:GE1/0/2]
  - [Hub:GE1/0/3, Edge:GE1/0/1]
  - [RedViewer, Edge:GE2/0/1]
  - [BlueViewer, Edge:GE2/0/2]
igp:
  - members: ["Hub:vpn-instance red", "Edge:vpn-instance red"]
steps:
  - display: { device: Edge, command: display pim vpn-instance blue neighbor, shows: ["10.9.0.1 Vlan11 ..."], within: 40s }
  - display: { device: Edge, command: display pim neighbor, lacks: ["10.9.0.1 ..."] }
  - display: { device: Edge, command: display ip routing-table vpn-instance red, shows: ["10.1.0.0/24 O..."] }
  - join: { host: RedViewer, group: 239.1.1.1 }
  - join: { host: RedViewer, group: "ff0e::1:1" }
  - send: { host: BlueCamera, group: 239.1.1.1 }
  - silent: { host: RedViewer, group: 239.1.1.1, from: BlueCamera }
  - send: { host: RedCamera, group: 239.1.1.1 }
  - send: { host: RedCamera, group: "ff0e::1:1" }
  - flowing: { host: RedViewer, group: 239.1.1.1, from: RedCamera, within: 40s }
  - flowing: { host: RedViewer, group: "ff0e::1:1", from: RedCamera, within: 40s }
  - silent: { host: BlueViewer, group: 239.1.1.1 }
  - join: { host: BlueViewer, group: 239.1.1.1 }
  - flowing: { host: BlueViewer, group: 239.1.1.1, from: BlueCamera }
  - mark: {}

  - kill: { device: Edge, card: active-mpu }
  - display: { device: Edge, command: display igmp vpn-instance blue group, shows: ["239.1.1.1 10.2.0.9 ..."], within: 20s }
  - wait: 5s
  - intact: { host: BlueViewer, group: 239.1.1.1, from: BlueCamera }

  # The viewer's port moves to red, with nothing of blue's stream after it.
  - configure:
      device: Edge
      lines: |
        undo ip vpn-instance blue
        interface GigabitEthernet2/0/2
         ip binding vpn-instance red
         ip address 10.3.0.1 24
         igmp enable
  - silent: { host: BlueViewer, group: 239.1.1.1, from: BlueCamera, within: 5s }
  - display: { device: Edge, command: display current-configuration, lacks: ["...blue..."] }

  # A new instance of the old name starts from nothing.
  - configure: { device: Edge, lines: "ip vpn-instance blue\nquit\nmulticast routing vpn-instance blue" }
  - display: { device: Edge, command: display pim vpn-instance blue routing-table, lacks: ["(..., 239.1.1.1)"] }
  - configure:
      device: Edge
      lines: |
        interface Vlan-interface11
         ip binding vpn-instance blue
         ip address 10.9.0.2 24
        interface LoopBack2
         ip binding vpn-instance blue
         ip address 10.255.0.2 32
        interface GigabitEthernet2/0/2
         ip binding vpn-instance blue
         ip address 10.2.0.1 24
        ip route-static vpn-instance blue 10.1.0.0 24 10.9.0.1
        pim vpn-instance blue
         static-rp 10.255.0.2
  - send: { host: BlueCamera, group: 239.1.1.2 }
  - join: { host: BlueViewer, group: 239.1.1.2 }
  - flowing: { host: BlueViewer, group: 239.1.1.2, from: BlueCamera, within: 20s }
  - intact: { host: RedViewer, group: 239.1.1.1, from: RedCamera }
  - intact: { host: RedViewer, group: "ff0e::1:1", from: RedCamera }
  - silent: { host: RedViewer, group: 239.1.1.1, from: BlueCamera }
