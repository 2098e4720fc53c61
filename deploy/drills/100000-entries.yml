name: 100000-entries
description: The drill's chassis with 100,000 joined channels, of which one carries 1,000 packets/s. Change the count for another size.
devices:
  Edge:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet2/0/1
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
hosts:
  Source: { address: 192.0.2.10/24 }
  Receiver: { address: 198.51.100.10/24 }
links:
  - [Source, Edge:GE1/0/1]
  - [Receiver, Edge:GE2/0/1]
steps:
  - join: { host: Receiver, group: 232.1.0.0, count: 100000, sources: [192.0.2.10] }
  - display:
      device: Edge
      command: display igmp group
      shows: ["IGMP groups in total: 100000"]
      within: 5m
  - send: { host: Source, group: 232.0.2.1, rate: 1000 }
  - join: { host: Receiver, group: 232.0.2.1, sources: [192.0.2.10] }
  - flowing: { host: Receiver, group: 232.0.2.1, within: 1m }
