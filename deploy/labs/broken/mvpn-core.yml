name: mvpn-core
description: A customer's stream crosses a multicast domain, and the provider has a boundary for the default group.
devices:
  Head:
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
      interface GigabitEthernet1/0/2
       ip address 10.0.2.1 24
       pim sm
       multicast boundary 239.0.0.0 8
      #
      interface GigabitEthernet1/0/1
       ip binding vpn-instance tv
       ip address 10.0.1.1 24
       pim sm
      #
      pim
       static-rp 1.0.0.1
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
  Edge:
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
       ip address 10.0.2.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance tv
       ip address 10.0.3.1 24
       pim sm
       igmp enable
       igmp version 3
      #
      pim
       static-rp 1.0.0.1
      #
      bgp 1
       peer 1.0.0.1 as-number 1
       peer 1.0.0.1 connect-interface LoopBack0
       address-family vpnv4
        peer 1.0.0.1 enable
       ip vpn-instance tv
        address-family ipv4
         import-route direct
      #
      multicast-domain vpn-instance tv
       address-family ipv4
        default-group 239.1.0.1
        source LoopBack0
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.3.10/24 }
links:
  - [Camera, Head:GE1/0/1]
  - [Head:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - { members: [Head, Edge] }
steps:
  - wait: 10s
  - send: { host: Camera, group: 232.1.1.1 }
  - join: { host: Viewer, group: 232.1.1.1, sources: [10.0.1.10] }
  - wait: 1m
  - silent: { host: Viewer, group: 232.1.1.1 }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera, cause: boundary, at: Head, mend: true }
  - flowing: { host: Viewer, group: 232.1.1.1, within: 3m }
  - explain: { host: Viewer, group: 232.1.1.1, from: Camera }
