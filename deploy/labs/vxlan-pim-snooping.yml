name: vxlan-pim-snooping
description: Three PIM routers share a VSI across three sites. A stream goes only into the tunnels that lead to a router which has joined it.
devices:
  Site1:
    config: |
      l2vpn enable
      igmp-snooping
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.1 24
      interface Tunnel2 mode vxlan
       source 198.51.100.1
       destination 198.51.100.2
      interface Tunnel3 mode vxlan
       source 198.51.100.1
       destination 198.51.100.3
      interface GigabitEthernet1/0/2
       service-instance 1
        encapsulation untagged
        xconnect vsi transit
      vsi transit
       igmp-snooping enable
       igmp-snooping drop-unknown
       pim-snooping enable
       vxlan 5
        tunnel 2
        tunnel 3
  Site2:
    config: |
      l2vpn enable
      igmp-snooping
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.2 24
      interface Tunnel1 mode vxlan
       source 198.51.100.2
       destination 198.51.100.1
      interface Tunnel3 mode vxlan
       source 198.51.100.2
       destination 198.51.100.3
      interface GigabitEthernet1/0/2
       service-instance 1
        encapsulation untagged
        xconnect vsi transit
      vsi transit
       igmp-snooping enable
       igmp-snooping drop-unknown
       pim-snooping enable
       vxlan 5
        tunnel 1
        tunnel 3
  Site3:
    config: |
      l2vpn enable
      igmp-snooping
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.3 24
      interface Tunnel1 mode vxlan
       source 198.51.100.3
       destination 198.51.100.1
      interface Tunnel2 mode vxlan
       source 198.51.100.3
       destination 198.51.100.2
      interface GigabitEthernet1/0/2
       service-instance 1
        encapsulation untagged
        xconnect vsi transit
      vsi transit
       igmp-snooping enable
       igmp-snooping drop-unknown
       pim-snooping enable
       vxlan 5
        tunnel 1
        tunnel 2
  Router1:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      interface GigabitEthernet1/0/2
       ip address 10.0.1.1 24
       pim sm
  Router2:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.2 24
       pim sm
      interface GigabitEthernet1/0/2
       ip address 10.0.2.1 24
       igmp enable
       igmp version 3
      #
      ip route-static 10.0.1.0 24 192.0.2.1
  Router3:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.3 24
       pim sm
      interface GigabitEthernet1/0/2
       ip address 10.0.3.1 24
       igmp enable
       igmp version 3
      #
      ip route-static 10.0.1.0 24 192.0.2.1
hosts:
  Camera: { address: 10.0.1.10/24, gateway: 10.0.1.1 }
  Viewer2: { address: 10.0.2.10/24, gateway: 10.0.2.1 }
  Viewer3: { address: 10.0.3.10/24, gateway: 10.0.3.1 }
links:
  - [Site1:GE1/0/1, Site2:GE1/0/1, Site3:GE1/0/1]
  - [Site1:GE1/0/2, Router1:GE1/0/1]
  - [Site2:GE1/0/2, Router2:GE1/0/1]
  - [Site3:GE1/0/2, Router3:GE1/0/1]
  - [Router1:GE1/0/2, Camera]
  - [Router2:GE1/0/2, Viewer2]
  - [Router3:GE1/0/2, Viewer3]
steps:
  - display: { device: Site1, command: display pim-snooping neighbor vsi transit, within: 40s, shows: ["VSI transit: Total 3 neighbors."] }
  - wait: 30s
  - send: { host: Camera, group: 232.1.1.1 }
  - join: { host: Viewer2, group: 232.1.1.1, sources: [10.0.1.10] }
  - flowing: { host: Viewer2, group: 232.1.1.1 }
  - display:
      device: Site1
      command: display l2-multicast ip forwarding source 10.0.1.10 vsi transit
      shows: [Tun2]
      lacks: [Tun3]
  - wire: { end: Site3:GE1/0/2, message: data, max: 0 }
  - wire: { end: Site3:GE1/0/2, message: pim-join, max: 0 }
  - join: { host: Viewer3, group: 232.1.1.1, sources: [10.0.1.10] }
  - flowing: { host: Viewer3, group: 232.1.1.1 }
  - mark: {}
  - leave: { host: Viewer2, group: 232.1.1.1 }
  - wait: 3m
  - intact: { host: Viewer3, group: 232.1.1.1, from: Camera }
  - mark: {}
  - wait: 5s
  - wire: { end: Site2:GE1/0/2, message: data, max: 0 }
