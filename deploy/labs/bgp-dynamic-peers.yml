name: bgp-dynamic-peers
description: A reflector that names only a subnet serves the PEs that call from it, through a switchover, and refuses a stranger.
devices:
  Reflector:
    chassis: redundant
    config: |
      interface LoopBack0
       ip address 10.255.1.1 32
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.2.1 24
      #
      interface GigabitEthernet1/0/3
       ip address 10.0.3.1 24
      #
      bgp 100
       group pes internal
       peer 10.255.0.0 24 group pes
       peer 10.255.0.0 24 connect-interface LoopBack0
       peer 10.255.0.0 24 password simple sesame
       address-family ipv4 mdt
        peer 10.255.0.0 24 enable
        peer 10.255.0.0 24 reflect-client
       address-family vpnv4
        undo policy vpn-target
        peer pes enable
        peer pes reflect-client
  West:
    config: |
      ip vpn-instance red
       route-distinguisher 100:1
       vpn-target 100:1
      #
      interface LoopBack0
       ip address 10.255.0.1 32
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.2 24
      #
      ip route-static vpn-instance red 172.16.1.0 24 NULL0
      #
      multicast-domain vpn-instance red
       address-family ipv4
        default-group 239.1.1.1
        source LoopBack0
      #
      bgp 100
       timer connect-retry 4
       peer 10.255.1.1 as-number 100
       peer 10.255.1.1 connect-interface LoopBack0
       peer 10.255.1.1 password simple sesame
       address-family ipv4 mdt
        peer 10.255.1.1 enable
       address-family vpnv4
        peer 10.255.1.1 enable
       ip vpn-instance red
        address-family ipv4 unicast
         import-route static
  East:
    config: |
      ip vpn-instance red
       route-distinguisher 100:2
       vpn-target 100:1
      #
      interface LoopBack0
       ip address 10.255.0.2 32
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.2.2 24
      #
      ip route-static vpn-instance red 172.16.2.0 24 NULL0
      #
      multicast-domain vpn-instance red
       address-family ipv4
        default-group 239.1.1.1
        source LoopBack0
      #
      bgp 100
       timer connect-retry 4
       peer 10.255.1.1 as-number 100
       peer 10.255.1.1 connect-interface LoopBack0
       peer 10.255.1.1 password simple sesame
       address-family ipv4 mdt
        peer 10.255.1.1 enable
       address-family vpnv4
        peer 10.255.1.1 enable
       ip vpn-instance red
        address-family ipv4 unicast
         import-route static
  Stranger:
    config: |
      ip vpn-instance red
       route-distinguisher 100:3
       vpn-target 100:1
      #
      interface LoopBack0
       ip address 10.254.0.3 32
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.3.2 24
      #
      ip route-static vpn-instance red 172.16.3.0 24 NULL0
      #
      multicast-domain vpn-instance red
       address-family ipv4
        default-group 239.1.1.1
        source LoopBack0
      #
      bgp 100
       timer connect-retry 4
       peer 10.255.1.1 as-number 100
       peer 10.255.1.1 connect-interface LoopBack0
       peer 10.255.1.1 password simple sesame
       address-family ipv4 mdt
        peer 10.255.1.1 enable
       address-family vpnv4
        peer 10.255.1.1 enable
       ip vpn-instance red
        address-family ipv4 unicast
         import-route static
links:
  - [Reflector:GE1/0/1, West:GE1/0/1]
  - [Reflector:GE1/0/2, East:GE1/0/1]
  - [Reflector:GE1/0/3, Stranger:GE1/0/1]
igp:
  - { members: [Reflector, West, East, Stranger] }
steps:
  - display:
      device: Reflector
      command: display bgp peer ipv4 mdt
      shows: ["*10.255.0.1 100 ... Established", "*10.255.0.2 100 ... Established", "... range: 10.255.0.0/24, remote AS 100, peers: 2"]
      within: 45s
  - display:
      device: Reflector
      command: display bgp peer vpnv4 10.255.0.2 verbose
      shows: ["Dynamic address range: 10.255.0.0/24", "Local: 10.255.1.1 Port: Local - 179 ...", "Authentication type configured: MD5"]
  - display: { device: West, command: display ip routing-table vpn-instance red, shows: ["172.16.2.0/24 BGP ..."] }
  - display: { device: East, command: display ip routing-table vpn-instance red, shows: ["172.16.1.0/24 BGP ..."] }
  - display: { device: West, command: display multicast-domain default-group remote, shows: ["239.1.1.1 10.255.0.2 10.255.0.2 red"] }

  # A switchover resets no session and repeats no Update, and a route that comes during it arrives.
  - display: { device: West, command: display bgp peer vpnv4 verbose, shows: ["Open 1 1\nUpdate 2 2"] }
  - kill: { device: Reflector, card: active-mpu }
  - configure: { device: East, lines: ip route-static vpn-instance red 172.16.22.0 24 NULL0 }
  - display: { device: West, command: display ip routing-table vpn-instance red, shows: ["172.16.22.0/24 BGP ..."], within: 15s }
  - wait: 10s
  - display: { device: West, command: display bgp peer vpnv4 verbose, shows: ["Open 1 1\nUpdate 3 2"], within: 0s }

  # The stranger has the password, and has been calling all along.
  - display: { device: Reflector, command: display bgp peer vpnv4, shows: ["Total number of peers: 2 ..."], lacks: ["... 10.254.0.3 ..."] }
  - display: { device: Stranger, command: display bgp peer vpnv4 verbose, shows: ["Open 0 0"], within: 0s }

  # A reset reaches only the peer that it names, which calls again.
  - run: { device: Reflector, command: reset bgp 10.255.0.2 ipv4 mdt }
  - display: { device: East, command: display bgp peer vpnv4 log-info, shows: ["... (administrative-reset)\n... ago Up"], within: 15s }
  - display: { device: East, command: display ip routing-table vpn-instance red, shows: ["172.16.1.0/24 BGP ..."] }
  - display: { device: West, command: display bgp peer vpnv4 log-info, lacks: ["... Down: ..."], within: 0s }

  # A peer whose session ends is forgotten with its routes.
  - configure: { device: East, lines: [bgp 100, peer 10.255.1.1 ignore] }
  - display: { device: Reflector, command: display bgp peer vpnv4, shows: ["Total number of peers: 1 ..."], lacks: ["*10.255.0.2 ..."] }
  - display: { device: West, command: display ip routing-table vpn-instance red, lacks: ["172.16.2..."] }

  # Subnets come and go live.
  - configure: { device: Reflector, lines: [bgp 100, peer 10.254.0.0 16 group pes, peer 10.254.0.0 16 password simple sesame] }
  - display: { device: West, command: display ip routing-table vpn-instance red, shows: ["172.16.3.0/24 BGP ..."], within: 20s }
  - configure: { device: Reflector, lines: [bgp 100, undo peer 10.255.0.0 24] }
  - display: { device: West, command: display bgp peer vpnv4 log-info, shows: ["... Down: received Notification 6/3 (peer-removed)"] }
  - display: { device: Reflector, command: display bgp group vpnv4, shows: ["*10.254.0.3 100 ... Established"], lacks: ["*10.255..."] }
