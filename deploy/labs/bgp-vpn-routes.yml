name: bgp-vpn-routes
description: Two customers with the same addresses get their own routes through a reflector and across an AS border, and notice no switchover.
devices:
  Site:
    config: |
      interface GigabitEthernet1/0/1
       ip address 192.168.1.2 24
       ipv6 address 2001:db8:1::2 64
      #
      ip route-static 172.16.1.0 24 NULL0
      ipv6 route-static 2001:db8:a1:: 48 NULL0
      #
      bgp 65001
       group provider external
       peer provider as-number 100
       peer 192.168.1.1 group provider
       peer 2001:db8:1::1 group provider
       address-family ipv4 unicast
        import-route static
        peer provider enable
       address-family ipv6 unicast
        import-route static
        peer provider enable
  West:
    chassis: redundant
    config: |
      ip vpn-instance red
       route-distinguisher 100:11
       vpn-target 100:1
      #
      ip vpn-instance blue
       route-distinguisher 100:12
       vpn-target 100:2
      #
      interface LoopBack0
       ip address 10.255.0.1 32
      #
      interface GigabitEthernet1/0/1
       ip binding vpn-instance red
       ip address 192.168.1.1 24
       ipv6 address 2001:db8:1::1 64
      #
      interface GigabitEthernet2/0/1
       ip address 10.0.1.1 24
      #
      ip route-static vpn-instance blue 172.16.1.0 24 NULL0
      #
      multicast-domain vpn-instance red
       address-family ipv4
        default-group 239.1.1.1
        source LoopBack0
      #
      multicast-domain vpn-instance blue
       address-family ipv4
        default-group 239.1.1.2
        source LoopBack0
      #
      bgp 100
       peer 10.255.0.2 as-number 100
       peer 10.255.0.2 connect-interface LoopBack0
       address-family ipv4 mdt
        peer 10.255.0.2 enable
       address-family vpnv4
        peer 10.255.0.2 enable
       address-family vpnv6
        peer 10.255.0.2 enable
       ip vpn-instance red
        peer 192.168.1.2 as-number 65001
        peer 2001:db8:1::2 as-number 65001
        address-family ipv4 unicast
         peer 192.168.1.2 enable
        address-family ipv6 unicast
         peer 2001:db8:1::2 enable
       ip vpn-instance blue
        address-family ipv4 unicast
         import-route static med 22
  Border:
    chassis: redundant
    config: |
      interface LoopBack0
       ip address 10.255.0.2 32
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.2 24
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.2.2 24
      #
      interface GigabitEthernet1/0/3
       ip address 10.0.3.2 24
      #
      ip prefix-list west permit 10.255.0.1 32
      #
      bgp 100
       group pes internal
       peer pes connect-interface LoopBack0
       peer 10.255.0.1 group pes
       peer 10.255.0.3 group pes
       peer 10.0.3.1 as-number 200
       address-family ipv4 mdt
        reflector cluster-id 80
        peer pes enable
        peer pes reflect-client
        peer 10.0.3.1 enable
        peer 10.0.3.1 prefix-list west export
       address-family vpnv4
        undo policy vpn-target
        peer pes enable
        peer pes reflect-client
        peer 10.0.3.1 enable
       address-family vpnv6
        undo policy vpn-target
        peer pes enable
        peer 10.0.3.1 enable
  East:
    config: |
      ip vpn-instance blue
       route-distinguisher 10.255.0.3:2
       vpn-target 100:2
      #
      interface LoopBack0
       ip address 10.255.0.3 32
      #
      interface LoopBack1
       ip binding vpn-instance blue
       ip address 172.16.3.1 32
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.1 24
      #
      multicast-domain vpn-instance blue
       address-family ipv4
        default-group 239.1.1.2
        source LoopBack0
      #
      bgp 100
       peer 10.255.0.2 as-number 100
       peer 10.255.0.2 connect-interface LoopBack0
       address-family ipv4 mdt
        peer 10.255.0.2 enable
       address-family vpnv4
        peer 10.255.0.2 enable
       ip vpn-instance blue
        address-family ipv4 unicast
         import-route direct
  Abroad:
    config: |
      ip vpn-instance red
       route-distinguisher 200:1
       vpn-target 100:1
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.3.1 24
      #
      ip route-static vpn-instance red 172.16.4.0 24 NULL0
      ipv6 route-static vpn-instance red 2001:db8:a4:: 48 NULL0
      #
      interface LoopBack0
       ip address 10.254.0.1 32
      #
      multicast-domain vpn-instance red
       address-family ipv4
        default-group 239.1.1.1
        source LoopBack0
      #
      bgp 200
       peer 10.0.3.2 as-number 100
       address-family ipv4 mdt
        peer 10.0.3.2 enable
       address-family vpnv4
        peer 10.0.3.2 enable
       address-family vpnv6
        peer 10.0.3.2 enable
       ip vpn-instance red
        address-family ipv4 unicast
         import-route static
        address-family ipv6 unicast
         import-route static
links:
  - [Site:GE1/0/1, West:GE1/0/1]
  - [West:GE2/0/1, Border:GE1/0/1]
  - [Border:GE1/0/2, East:GE1/0/1]
  - [Border:GE1/0/3, Abroad:GE1/0/1]
igp:
  - { members: [West, Border, East], except: [Border:GE1/0/3] }
steps:
  - display:
      device: Site
      command: display bgp routing-table ipv4
      shows: ["Total number of routes: 2", "* >e 172.16.4.0/24 192.168.1.1 0 100 200?"]
      within: 45s
  - display: { device: Site, command: display bgp routing-table ipv6, shows: ["* >e 2001:db8:a4::/48 2001:db8:1::1 0 100 200?"], within: 45s }
  - display:
      device: East
      command: display bgp routing-table ipv4 vpn-instance blue
      shows: ["Total number of routes: 2", "* >i 172.16.1.0/24 10.255.0.1 22 100 0 ?"]
      within: 45s
  - display: { device: East, command: display bgp routing-table vpnv4, lacks: ["Route distinguisher: 100:11", "Route distinguisher: 200:1"] }
  - display: { device: West, command: display ip routing-table vpn-instance blue, shows: ["172.16.3.1/32 BGP ..."], lacks: ["172.16.4..."] }
  - display: { device: West, command: display ip routing-table, lacks: ["172.16..."] }
  - display:
      device: West
      command: display bgp routing-table vpnv4 route-distinguisher 200:1 172.16.4.9
      shows: ["Original nexthop: 10.255.0.2\nOutLabel : ...\nExt-Community : <RT: 100:1>\nConnector : 10.254.0.1\nAS-path : 200"]
  - display:
      device: Abroad
      command: display bgp routing-table ipv6 vpn-instance red
      shows: ["* >e 2001:db8:a1::/48 10.0.3.2 0 100 65001?"]
  - display: { device: Border, command: display bgp update-group vpnv4 10.255.0.3, shows: ["Members: 2\n10.255.0.1\n10.255.0.3"] }

  # An MDT route keeps its next hop when it is reflected, and gets the border's when it crosses.
  - display:
      device: West
      command: display multicast-domain default-group remote
      shows: ["239.1.1.1 10.254.0.1 10.255.0.2 red", "239.1.1.2 10.255.0.3 10.255.0.3 blue"]
  - display:
      device: East
      command: display bgp routing-table ipv4 mdt route-distinguisher 100:12 10.255.0.1
      shows: ["Default-group : 239.1.1.2", "Originator : 10.255.0.1\nCluster list : 0.0.0.80"]
  - display:
      device: Border
      command: display bgp routing-table ipv4 mdt 10.255.0.1 advertise-info
      shows: ["Advertised to peers (2 in total):\n10.0.3.1\n10.255.0.3"]
  - display: { device: Border, command: display bgp group ipv4 mdt group-name pes, shows: ["10.255.0.1 100 ... 0 2 ... Established"] }

  # Neither a switchover nor a cold start of both MPUs makes anybody send an Update.
  - display: { device: Site, command: display bgp peer ipv4 verbose, shows: ["Update 1 1"] }
  - display: { device: Abroad, command: display bgp peer vpnv4 verbose, shows: ["Update 5 3"] }
  - kill: { device: West, card: active-mpu }
  - kill: { device: Border, card: active-mpu }
  - wait: 2m
  - kill: { device: West, card: all-mpus }
  - start: { device: West, card: all-mpus }
  - start: { device: West, card: active-mpu }
  - wait: 2m
  - display: { device: Site, command: display bgp peer ipv4 verbose, shows: ["Update 1 1"], within: 0s }
  - display: { device: Abroad, command: display bgp peer vpnv4 verbose, shows: ["Update 5 3"], within: 0s }

  # A route that goes during a switchover goes everywhere.
  - kill: { device: West, card: active-mpu }
  - configure: { device: Site, lines: undo ip route-static 172.16.1.0 24 }
  - display: { device: Abroad, command: display ip routing-table vpn-instance red, lacks: ["172.16.1..."] }
  - display: { device: East, command: display ip routing-table vpn-instance blue, shows: ["172.16.1.0/24 BGP ..."], within: 0s }

  # Targets, distinguishers and instances change live.
  - configure: { device: West, lines: [ip vpn-instance red, vpn-target 100:2 import-extcommunity] }
  - display: { device: Site, command: display ip routing-table, shows: ["172.16.3.1/32 BGP ..."] }
  - configure: { device: West, lines: [ip vpn-instance blue, route-distinguisher 100:99] }
  - display: { device: East, command: display bgp routing-table vpnv4, shows: ["Route distinguisher: 100:99"], lacks: ["... 100:12"] }
  - configure: { device: Border, lines: [bgp 100, address-family ipv4 mdt, undo reflect between-clients] }
  - display: { device: West, command: display multicast-domain default-group remote, shows: ["239.1.1.1 ..."], lacks: ["239.1.1.2 ..."] }
  - run: { device: Abroad, command: reset bgp all ipv4 mdt }
  - display: { device: Border, command: display bgp peer ipv4 mdt 10.0.3.1 log-info, shows: ["... (administrative-reset)\n... ago Up"] }
  - run: { device: West, command: reset bgp 192.168.1.0 24 ipv4 vpn-instance red }
  - display: { device: West, command: display bgp peer ipv4 vpn-instance red log-info, shows: ["... it was reset\n... ago Up"] }
  - configure: { device: West, lines: undo ip vpn-instance blue }
  - display: { device: East, command: display ip routing-table vpn-instance blue, lacks: ["172.16.1..."] }
  - link: { end: Abroad:GE1/0/1, state: down }
  - display: { device: Site, command: display ip routing-table, shows: ["172.16.3.1/32 BGP ..."], lacks: ["172.16.4..."] }
