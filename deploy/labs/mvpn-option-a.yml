name: mvpn-option-a
description: >-
  One VPN across two providers, each with a multicast domain of its own: West's core is sparse and East's is dense. The two border
  routers are each other's customers. The source's Registers cross both cores as unicast.
devices:
  West:
    config: |
      ip vpn-instance tv
       route-distinguisher 1:1
       vpn-target 1:1
      #
      multicast routing
      #
      multicast routing vpn-instance tv
      #
      interface LoopBack0
       ip address 1.0.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance tv
       ip address 10.1.0.1 24
       pim sm
      #
      pim
       static-rp 1.0.0.2
      #
      pim vpn-instance tv
       static-rp 10.2.0.1
      #
      bgp 1
       peer 1.0.0.2 as-number 1
       peer 1.0.0.2 connect-interface LoopBack0
       address-family vpnv4
        peer 1.0.0.2 enable
       ip vpn-instance tv
        address-family ipv4
         import-route direct
      #
      multicast-domain vpn-instance tv
       address-family ipv4
        default-group 239.1.0.1
        source LoopBack0
        data-group 239.1.1.0 28
  WestBorder:
    config: |
      ip vpn-instance tv
       route-distinguisher 1:2
       vpn-target 1:1
      #
      multicast routing
      #
      multicast routing vpn-instance tv
      #
      interface LoopBack0
       ip address 1.0.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.1.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance tv
       ip address 10.0.0.1 30
       pim sm
      #
      pim
       static-rp 1.0.0.2
      #
      pim vpn-instance tv
       static-rp 10.2.0.1
      #
      bgp 1
       peer 1.0.0.1 as-number 1
       peer 1.0.0.1 connect-interface LoopBack0
       address-family vpnv4
        peer 1.0.0.1 enable
       ip vpn-instance tv
        peer 10.0.0.2 as-number 2
        address-family ipv4
         peer 10.0.0.2 enable
      #
      multicast-domain vpn-instance tv
       address-family ipv4
        default-group 239.1.0.1
        source LoopBack0
  EastBorder:
    config: |
      ip vpn-instance video
       route-distinguisher 2:2
       vpn-target 2:1
      #
      multicast routing
      #
      multicast routing vpn-instance video
      #
      interface LoopBack0
       ip address 2.0.0.2 32
       pim dm
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.2.2 24
       pim dm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance video
       ip address 10.0.0.2 30
       pim sm
      #
      pim vpn-instance video
       static-rp 10.2.0.1
      #
      bgp 2
       peer 2.0.0.1 as-number 2
       peer 2.0.0.1 connect-interface LoopBack0
       address-family vpnv4
        peer 2.0.0.1 enable
       ip vpn-instance video
        peer 10.0.0.1 as-number 1
        address-family ipv4
         peer 10.0.0.1 enable
      #
      multicast-domain vpn-instance video
       address-family ipv4
        default-group 239.2.0.1
        source LoopBack0
        data-group 239.2.1.0 28
  East:
    config: |
      ip vpn-instance video
       route-distinguisher 2:1
       vpn-target 2:1
      #
      multicast routing
      #
      multicast routing vpn-instance video
      #
      interface LoopBack0
       ip address 2.0.0.1 32
       pim dm
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.2.1 24
       pim dm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance video
       ip address 10.2.0.1 24
       pim sm
       igmp enable
      #
      pim vpn-instance video
       static-rp 10.2.0.1
      #
      bgp 2
       peer 2.0.0.2 as-number 2
       peer 2.0.0.2 connect-interface LoopBack0
       address-family vpnv4
        peer 2.0.0.2 enable
       ip vpn-instance video
        address-family ipv4
         import-route direct
      #
      multicast-domain vpn-instance video
       address-family ipv4
        default-group 239.2.0.1
        source LoopBack0
hosts:
  Camera: { address: 10.1.0.9/24 }
  Viewer: { address: 10.2.0.9/24, igmp-version: 2 }
links:
  - [Camera, West:GE1/0/2]
  - [West:GE1/0/1, WestBorder:GE1/0/1]
  - [WestBorder:GE1/0/2, EastBorder:GE1/0/2]
  - [EastBorder:GE1/0/1, East:GE1/0/1]
  - [Viewer, East:GE1/0/2]
igp:
  - members: [West, WestBorder]
  - members: [East, EastBorder]
steps:
  - display: { device: WestBorder, command: display pim vpn-instance tv neighbor, shows: ["1.0.0.1 MTun0 ...", "10.0.0.2 ..."], within: 70s }
  - display: { device: East, command: display pim vpn-instance video neighbor, shows: ["2.0.0.2 MTun0 ..."], within: 70s }
  - display: { device: West, command: display ip routing-table vpn-instance tv, shows: ["10.2.0.0/24 BGP ..."], within: 70s }
  - join: { host: Viewer, group: 225.1.1.1 }
  - wait: 35s
  - mark: {}
  - send: { host: Camera, group: 225.1.1.1 }
  - wait: 20s
  - intact: { host: Viewer, group: 225.1.1.1, from: Camera }
  - wire: { end: WestBorder:GE1/0/2, message: pim-register, min: 1 }

  # The stream is on a data MDT in each core, and bare between them.
  - wire: { end: West:GE1/0/1, message: gre, group: 239.1.1.0, min: 100 }
  - wire: { end: WestBorder:GE1/0/2, message: data, min: 190 }
  - wire: { end: WestBorder:GE1/0/2, message: gre, max: 0 }
  - wire: { end: EastBorder:GE1/0/1, message: gre, group: 239.2.1.0, min: 100 }
  - leave: { host: Viewer, group: 225.1.1.1 }
  - wait: 15s
  - mark: {}
  - wait: 10s
  - wire: { end: West:GE1/0/1, message: gre, group: 239.1.1.0, max: 0 }
