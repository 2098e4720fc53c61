name: pim-hello-policy
description: A stray router on the hosts' LAN becomes its DR and starves it. A neighbor policy keeps it out, and so does passive mode.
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
       ip address 198.51.100.1 24
       pim sm
       igmp enable
       igmp version 3
  Stray:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 198.51.100.200 24
       pim timer hello 2
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, Core:GE1/0/1]
  - [Core:GE1/0/2, Stray:GE1/0/1, Viewer]
steps:
  - send: { host: Camera, group: 232.7.0.1 }
  - join: { host: Viewer, group: 232.7.0.1, sources: [192.0.2.10] }
  - flowing: &flowing { host: Viewer, group: 232.7.0.1, within: 15s }
  - configure: { device: Stray, lines: [interface GigabitEthernet1/0/1, pim sm] }
  - silent: &silent { host: Viewer, group: 232.7.0.1 }

  - configure:
      device: Core
      lines: |
        acl basic 2000
         rule permit source 198.51.100.0 0.0.0.7
        interface GigabitEthernet1/0/2
         pim neighbor-policy 2000
  - flowing: *flowing
  - display: { device: Core, command: display pim statistics, shows: ["filtered: ..."] }

  # A change to the ACL takes effect by itself.
  - configure: { device: Core, lines: [acl basic 2000, rule permit source 198.51.100.200 0] }
  - silent: *silent

  - configure: { device: Core, lines: [interface GigabitEthernet1/0/2, pim passive] }
  - flowing: *flowing
  - display: { device: Stray, command: display pim neighbor, shows: [Total Number of Neighbors = 0] }
  - mark:
  - wait: 35s
  - wire: { end: Core:GE1/0/2, message: pim-hello, max: 0 }
  - intact: { host: Viewer, group: 232.7.0.1, from: Camera }
