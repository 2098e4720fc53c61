name: rpf-multicast-route
description: A static multicast route moves a channel to a second link until that fails, and leaves unicast on the first.
devices:
  Core:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.1.1 30
       pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.2.1 30
       pim sm
  Edge:
    config: |
      multicast routing
      ip route-static 192.0.2.0 24 172.16.1.1
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.2 30
       pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Core:GE1/0/3, Edge:GE1/0/2]
  - [Edge:GE1/0/3, Viewer]
steps:
  - send: { host: Camera, group: 232.7.0.1 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: &flowing { host: Viewer, group: 232.7.0.1, within: 15s }
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }

  - configure: { device: Edge, lines: ip rpf-route-static 192.0.0.0 16 172.16.2.1 }
  - display: { device: Edge, command: display multicast routing-table static, shows: [192.0.0.0/16 1 172.16.2.1 GE1/0/2] }
  - display: { device: Edge, command: display multicast rpf-info 192.0.2.10, shows: ["Referenced route type: multicast static"] }
  - display: { device: Edge, command: display pim claimed-route, shows: ["Route/mask: 192.0.0.0/16 (multicast static)"] }
  - display: { device: Edge, command: display ip routing-table 192.0.2.10, shows: [192.0.2.0/24 Static 60 0 172.16.1.1 GE1/0/1] }
  - flowing: *flowing
  - mark:
  - flowing: *flowing
  - wire: { end: Core:GE1/0/2, message: data, max: 0 }

  - link: { end: Core:GE1/0/3, state: down }
  - flowing: *flowing
  - display: { device: Edge, command: display multicast routing-table static, shows: ["Destinations : 0 Routes : 0"] }
