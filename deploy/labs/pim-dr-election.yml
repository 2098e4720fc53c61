name: pim-dr-election
description: Of two routers on a LAN only the DR forwards to it. Priority decides, and then the higher address (RFC 7761, 4.3.2).
devices:
  Core:
    config: |
      multicast routing
      pim
       timer hello 2
       hello-option holdtime 7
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
  West:
    config: |
      multicast routing
      pim
       timer hello 2
       hello-option holdtime 7
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       pim sm
       igmp enable
       igmp version 3
  East:
    config: |
      multicast routing
      pim
       timer hello 2
       hello-option holdtime 7
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.2 24
       pim sm
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, West:GE1/0/1]
  - [Core:GE1/0/3, East:GE1/0/1]
  - [West:GE1/0/2, East:GE1/0/2, Viewer]
igp:
  - members: [Core, West, East]
steps:
  - display: { device: West, command: display pim interface, shows: [GE1/0/2 1 2 1 198.51.100.2] }
  - send: { host: Camera, group: 232.7.0.1 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: &flowing { host: Viewer, group: 232.7.0.1 }
  - wire: { end: West:GE1/0/2, message: data, max: 0 }

  - configure: { device: West, lines: [interface GigabitEthernet1/0/2, pim hello-option dr-priority 9] }
  - display: { device: East, command: display pim interface, shows: [GE1/0/2 1 2 1 198.51.100.1] }
  - flowing: *flowing
  - mark:
  - flowing: *flowing
  - wire: { end: East:GE1/0/2, message: data, max: 0 }
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }

  # The DR falls silent, and is missed when its holdtime is over.
  - link: { end: West:GE1/0/2, state: cut }
  - silent: { host: Viewer, group: 232.7.0.1, for: 3s, within: 4s }
  - flowing: { host: Viewer, group: 232.7.0.1, within: 7s }

  # Both forward until they hear each other again.
  - link: { end: West:GE1/0/2, state: up }
  - wait: 3s
  - mark:
  - flowing: *flowing
  - wire: { end: East:GE1/0/2, message: data, max: 0 }
