name: bgp-reverse-paths
description: Reflected routes lead a join to another AS. MBGP takes it over a second link, and policies and switchovers change only what they should.
devices:
  Outside:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       ipv6 address 2001:db8:a::1 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.1.1 24
       ipv6 address 2001:db8:1::1 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 10.0.2.1 24
       ipv6 address 2001:db8:2::1 64
       pim sm
       ipv6 pim sm
      #
      bgp 200
       peer 10.0.1.2 as-number 100
       peer 10.0.2.2 as-number 100
       peer 2001:db8:1::2 as-number 100
       peer 2001:db8:2::2 as-number 100
       address-family ipv4 unicast
        network 192.0.2.0 24
        peer 10.0.1.2 enable
       address-family ipv4 multicast
        peer 10.0.2.2 enable
       address-family ipv6 unicast
        network 2001:db8:a:: 64
        peer 2001:db8:1::2 enable
       address-family ipv6 multicast
        peer 2001:db8:2::2 enable
  Border:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      pim non-stop-routing
      ipv6 pim non-stop-routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       ipv6 address 2001:db8:ff::1 128
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.2 24
       ipv6 address 2001:db8:1::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.2.2 24
       ipv6 address 2001:db8:2::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet2/0/1
       ip address 10.0.3.1 24
       ipv6 address 2001:db8:3::1 64
       pim sm
       ipv6 pim sm
      #
      bgp 100
       timer keepalive 3 hold 9
       group inside internal
       peer inside connect-interface LoopBack0
       peer 10.255.0.2 group inside
       peer 2001:db8:ff::2 group inside
       peer 10.0.1.1 as-number 200
       peer 10.0.2.1 as-number 200
       peer 2001:db8:1::1 as-number 200
       peer 2001:db8:2::1 as-number 200
       address-family ipv4 unicast
        peer 10.0.1.1 enable
        peer inside enable
        peer inside next-hop-local
       address-family ipv4 multicast
        peer 10.0.2.1 enable
       address-family ipv6 unicast
        peer 2001:db8:1::1 enable
        peer inside enable
        peer inside next-hop-local
       address-family ipv6 multicast
        peer 2001:db8:2::1 enable
  Reflector:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.2 32
       ipv6 address 2001:db8:ff::2 128
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.3.2 24
       ipv6 address 2001:db8:3::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.4.1 24
       ipv6 address 2001:db8:4::1 64
       pim sm
       ipv6 pim sm
      #
      bgp 100
       group clients internal
       peer clients connect-interface LoopBack0
       peer 10.255.0.1 group clients
       peer 10.255.0.3 group clients
       peer 2001:db8:ff::1 group clients
       peer 2001:db8:ff::3 group clients
       address-family ipv4 unicast
        peer clients enable
        peer clients reflect-client
       address-family ipv6 unicast
        peer clients enable
        peer clients reflect-client
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.3 32
       ipv6 address 2001:db8:ff::3 128
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.4.2 24
       ipv6 address 2001:db8:4::2 64
       pim sm
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       ipv6 address 2001:db8:b::1 64
       igmp enable
       igmp version 3
       mld enable
       mld version 2
      #
      bgp 100
       group inside internal
       peer inside connect-interface LoopBack0
       peer 10.255.0.2 group inside
       peer 2001:db8:ff::2 group inside
       address-family ipv4 unicast
        peer inside enable
       address-family ipv6 unicast
        peer inside enable
hosts:
  Camera: { address: [192.0.2.10/24, "2001:db8:a::10/64"] }
  Viewer: { address: [198.51.100.10/24, "2001:db8:b::10/64"] }
links:
  - [Camera, Outside:GE1/0/1]
  - [Outside:GE1/0/2, Border:GE1/0/1]
  - [Outside:GE1/0/3, Border:GE1/0/2]
  - [Border:GE2/0/1, Reflector:GE1/0/1]
  - [Reflector:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - { members: [Border, Reflector, Edge], except: [Border:GE1/0/1, Border:GE1/0/2] }
steps:
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:a::10"] }
  - send: { host: Camera, group: 232.7.0.1 }
  - send: { host: Camera, group: "ff3e::8000:1" }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 45s }
  - flowing: { host: Viewer, group: "ff3e::8000:1", within: 45s }
  - display:
      device: Edge
      command: display bgp routing-table ipv4 192.0.2.10
      shows:
        - "From : 10.255.0.2 (10.255.0.2)\nRely nexthop : 10.0.4.1 (GigabitEthernet1/0/1)\nOriginal nexthop: 10.255.0.1\nAS-path : 200"
        - "Originator : 10.255.0.1\nCluster list : 10.255.0.2"

  # At equal preference MBGP wins in IPv6 and loses in IPv4. It never carries unicast.
  - configure:
      device: Outside
      lines: [bgp 200, address-family ipv4 multicast, network 192.0.2.0 24, address-family ipv6 multicast, "network 2001:db8:a:: 64"]
  - display:
      device: Border
      command: display ipv6 multicast rpf-info 2001:db8:a::10
      shows: ["RPF interface: GigabitEthernet1/0/2, ...", "Referenced route type: mbgp"]
  - display: { device: Border, command: display bgp routing-table ipv4 multicast, shows: ["* >e 192.0.2.0/24 10.0.2.1 0 0 200i"] }
  - display: { device: Border, command: display multicast rpf-info 192.0.2.10, shows: ["RPF interface: GigabitEthernet1/0/1, ..."] }
  - configure: { device: Border, lines: [bgp 100, address-family ipv4 multicast, preference 200 200 130] }
  - wait: 5s
  - display: { device: Border, command: display ip routing-table, shows: ["192.0.2.0/24 BGP 255 0 10.0.1.1 GE1/0/1"] }
  - mark:
  - wait: 2s
  - wire: { end: Outside:GE1/0/3, message: data, min: 38 }
  - wire: { end: Outside:GE1/0/2, message: data, max: 0 }

  # The peers see nothing of a switchover, or of three hold times with no MPU. A route that comes meanwhile is passed on once.
  - kill: { device: Border, card: active-mpu }
  - configure: { device: Outside, lines: [bgp 200, address-family ipv4, network 10.0.2.0 24] }
  - display: { device: Edge, command: display bgp routing-table ipv4, shows: ["* >i 10.0.2.0/24 10.255.0.1 0 100 0 200i"] }
  - kill: { device: Border, card: all-mpus }
  - configure: { device: Outside, lines: [bgp 200, address-family ipv4, undo network 10.0.2.0 24] }
  - wait: 27s
  - start: { device: Border, card: all-mpus }
  - start: { device: Border, card: active-mpu }
  - display: { device: Edge, command: display bgp routing-table ipv4, shows: ["Total number of routes: 1"], within: 100s }
  - display: { device: Reflector, command: display bgp peer ipv4 10.255.0.1 verbose, shows: ["Update 3 0"] }
  - display: { device: Reflector, command: display bgp peer ipv4 log-info, lacks: ["... Down: ..."] }
  - display: { device: Outside, command: display bgp peer ipv6 multicast log-info, shows: ["... ago Up"], lacks: ["... Down: ..."] }
  - intact: { host: Viewer, group: 232.7.0.1, from: Camera }
  - intact: { host: Viewer, group: "ff3e::8000:1", from: Camera }

  # A policy takes effect as it is typed.
  - configure:
      device: Border
      lines: |
        ip prefix-list cameras permit 192.0.0.0 16 less-equal 24
        route-policy trusted permit node 10
         if-match ip address prefix-list cameras
         apply local-preference 300
         apply cost 7
        bgp 100
         address-family ipv4
          peer 10.0.1.1 route-policy trusted import
  - display: { device: Edge, command: display bgp routing-table ipv4, shows: ["* >i 192.0.2.0/24 10.255.0.1 7 300 0 200i"] }
  - configure: { device: Border, lines: ip prefix-list cameras index 5 deny 192.0.2.0 24 }
  - silent: { host: Viewer, group: 232.7.0.1 }
  - configure: { device: Border, lines: undo ip prefix-list cameras index 5 }
  - flowing: { host: Viewer, group: 232.7.0.1 }

  # The sessions start again on another card when the steward dies.
  - kill: { device: Border, card: slot 1 }
  - wait: 5s
  - start: { device: Border, card: slot 1 }
  - display: { device: Outside, command: display bgp peer ipv4 log-info, shows: ["... Down: ...\n... ago Up"], within: 45s }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 45s }
  - flowing: { host: Viewer, group: "ff3e::8000:1", within: 45s }
