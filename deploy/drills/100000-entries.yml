name: 100000-entries
description: >-
  100,000 channels joined through a PIM neighbor, which is also a BGP and an MSDP peer. One more carries 1,000 packets/s.
  Hold times are 3 s, so that a lapse would show. Change the counts and the total for another size.
devices:
  Edge:
    chassis: redundant
    config: |
      multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      msdp non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 203.0.113.1 24
       pim sm
       pim timer hello 1
       pim hello-option holdtime 3
      #
      interface GigabitEthernet2/0/1
       ip address 198.51.100.1 24
       igmp enable
       igmp version 3
      #
      interface GigabitEthernet2/0/2
       ip address 198.18.0.1 24
       igmp enable
       igmp version 3
      #
      bgp 65001
       timer keepalive 1 hold 3
       peer 203.0.113.2 as-number 65002
       address-family ipv4 unicast
        peer 203.0.113.2 enable
        import-route direct
      #
      msdp
       timer keepalive 1 3
       timer retry 1
       peer 203.0.113.2 connect-interface GigabitEthernet1/0/1
  Core:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 203.0.113.2 24
       pim sm
      #
      bgp 65002
       peer 203.0.113.1 as-number 65001
       address-family ipv4 unicast
        peer 203.0.113.1 enable
        import-route direct
      #
      msdp
       timer keepalive 1 3
       peer 203.0.113.1 connect-interface GigabitEthernet1/0/2
hosts:
  Source: { address: 192.0.2.10/24 }
  Receiver: { address: 198.51.100.10/24 }
  # A Linux host walks all its groups at each join. So four share them, and the one whose joins are timed has none.
  Crowd1: { address: 198.18.0.11/24 }
  Crowd2: { address: 198.18.0.12/24 }
  Crowd3: { address: 198.18.0.13/24 }
  Crowd4: { address: 198.18.0.14/24 }
links:
  - [Source, Core:GE1/0/1]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Receiver, Edge:GE2/0/1]
  - [Crowd1, Crowd2, Crowd3, Crowd4, Edge:GE2/0/2]
steps:
  - display: { device: Edge, command: display bgp peer ipv4, shows: ["203.0.113.2 ... Established"], within: 1m }
  - display: { device: Edge, command: display msdp brief, shows: ["203.0.113.2 Established ..."], within: 1m }
  - join: { host: Crowd1, group: 232.1.0.0, count: 25000, sources: [192.0.2.10] }
  - join: { host: Crowd2, group: 232.2.0.0, count: 25000, sources: [192.0.2.10] }
  - join: { host: Crowd3, group: 232.3.0.0, count: 25000, sources: [192.0.2.10] }
  - join: { host: Crowd4, group: 232.4.0.0, count: 25000, sources: [192.0.2.10] }
  - display:
      device: Edge
      command: display igmp group
      shows: ["IGMP groups in total: 100000"]
      within: 5m
  - send: { host: Source, group: 232.0.2.1, rate: 1000 }
  - join: { host: Receiver, group: 232.0.2.1, sources: [192.0.2.10] }
  - flowing: { host: Receiver, group: 232.0.2.1, within: 1m }
