name: mvpn-ipv6-vector
description: >-
  An IPv6 customer across two ASes, joined by option B, over source-specific IPv4 trees. Core has no route to Far, and follows Near's
  RPF vector to the border router. That also swaps the labels of the customer's Registers.
devices:
  Near:
    config: |
      ip vpn-instance tv
       route-distinguisher 1:1
       vpn-target 1:1
      #
      multicast routing
      #
      multicast routing vpn-instance tv
       rpf proxy vector
      #
      ipv6 multicast routing vpn-instance tv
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
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
       mld enable
      #
      ipv6 pim vpn-instance tv
       c-bsr 2001:db8:1::1
       c-rp 2001:db8:1::1
      #
      bgp 1
       peer 1.0.0.2 as-number 1
       peer 1.0.0.2 connect-interface LoopBack0
       address-family ipv4 mdt
        peer 1.0.0.2 enable
       address-family vpnv6
        peer 1.0.0.2 enable
       ip vpn-instance tv
        address-family ipv6
         import-route direct
      #
      multicast-domain vpn-instance tv
       address-family ipv6
        default-group 232.0.0.1
        source LoopBack0
  Core:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.1.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 192.168.2.1 24
       pim sm
  Border:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 1.0.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.2.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 192.168.3.1 24
       pim sm
      #
      bgp 1
       peer 1.0.0.1 as-number 1
       peer 1.0.0.1 connect-interface LoopBack0
       peer 192.168.3.2 as-number 2
       address-family ipv4 mdt
        peer 1.0.0.1 enable
        peer 192.168.3.2 enable
       address-family vpnv6
        undo policy vpn-target
        peer 1.0.0.1 enable
        peer 192.168.3.2 enable
  Far:
    config: |
      ip vpn-instance tv
       route-distinguisher 2:1
       vpn-target 1:1
      #
      multicast routing
      #
      multicast routing vpn-instance tv
       rpf proxy vector
      #
      ipv6 multicast routing vpn-instance tv
      #
      interface LoopBack0
       ip address 2.0.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 192.168.3.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance tv
       ipv6 address 2001:db8:2::1/64
       ipv6 pim sm
      #
      bgp 2
       peer 192.168.3.1 as-number 1
       address-family ipv4 mdt
        peer 192.168.3.1 enable
       address-family vpnv6
        peer 192.168.3.1 enable
       ip vpn-instance tv
        address-family ipv6
         import-route direct
      #
      multicast-domain vpn-instance tv
       address-family ipv6
        default-group 232.0.0.1
        source LoopBack0
        data-group 232.0.1.0 28
hosts:
  Camera: { address: "2001:db8:2::9/64" }
  Viewer: { address: "2001:db8:1::9/64", mld-version: 1 }
links:
  - [Viewer, Near:GE1/0/2]
  - [Near:GE1/0/1, Core:GE1/0/1]
  - [Core:GE1/0/2, Border:GE1/0/1]
  - [Border:GE1/0/2, Far:GE1/0/1]
  - [Camera, Far:GE1/0/2]
igp:
  - members: [Near, Core, Border]
    except: [Border:GE1/0/2]
steps:
  - display:
      device: Core
      command: display pim routing-table proxy
      within: 70s
      shows:
        - |
          (2.0.0.1, 232.0.0.1)
          ...
          Upstream interface: GigabitEthernet1/0/2
          ...
          RPF vector: 1.0.0.2
      lacks: ["(1.0.0.1, 232.0.0.1)"]
  - display: { device: Near, command: display ipv6 pim vpn-instance tv neighbor, shows: ["::FFFF:2.0.0.1 MTun0 ..."], within: 70s }
  - display: { device: Far, command: display ipv6 pim vpn-instance tv rp-info, shows: ["2001:DB8:1::1 ..."], within: 4m }
  - join: { host: Viewer, group: "ff0e::1:1" }
  - wait: 2s
  - mark: {}
  - send: { host: Camera, group: "ff0e::1:1" }
  - wait: 20s
  - intact: { host: Viewer, group: "ff0e::1:1", from: Camera }
  - wire: { end: Core:GE1/0/1, message: gre, group: 232.0.1.0, min: 100 }
  - display:
      device: Near
      command: display multicast-domain vpn-instance tv ipv6 data-group receive
      shows: ["(2001:DB8:2::9, FF0E::1:1) expires: ... active"]

  # Either form of the vector is read, so one router at a time may change over.
  - configure: { device: Near, lines: multicast rpf-proxy-vector compatible }
  - wait: 4m
  - intact: { host: Viewer, group: "ff0e::1:1", from: Camera }
