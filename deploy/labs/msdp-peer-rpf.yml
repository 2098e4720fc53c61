name: msdp-peer-rpf
description: An SA comes by two transit ASes. The one that BGP's route to its RP leads to is believed, and no SA crosses a boundary.
devices:
  Origin:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.12.1 24
       pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 10.0.13.1 24
       pim sm
      #
      pim
       static-rp 10.255.0.1
      #
      bgp 10
       peer 10.0.12.2 as-number 20
       peer 10.0.13.3 as-number 30
       address-family ipv4 unicast
        import-route direct
        peer 10.0.12.2 enable
        peer 10.0.13.3 enable
      #
      msdp
       peer 10.0.12.2 connect-interface GigabitEthernet1/0/2
       peer 10.0.13.3 connect-interface GigabitEthernet1/0/3
  North:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.12.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.24.2 24
       pim sm
      #
      bgp 20
       peer 10.0.12.1 as-number 10
       peer 10.0.24.4 as-number 40
       address-family ipv4 unicast
        peer 10.0.12.1 enable
        peer 10.0.24.4 enable
      #
      msdp
       peer 10.0.12.1 connect-interface GigabitEthernet1/0/1
       peer 10.0.24.4 connect-interface GigabitEthernet1/0/2
  South:
    config: |
      multicast routing
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.13.3 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.34.3 24
       pim sm
      #
      bgp 30
       peer 10.0.13.1 as-number 10
       peer 10.0.34.4 as-number 40
       address-family ipv4 unicast
        peer 10.0.13.1 enable
        peer 10.0.34.4 enable
      #
      msdp
       peer 10.0.13.1 connect-interface GigabitEthernet1/0/1
       peer 10.0.34.4 connect-interface GigabitEthernet1/0/2
  Home:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.4 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 10.0.4.1 24
       pim sm
       igmp enable
      #
      interface GigabitEthernet1/0/2
       ip address 10.0.24.4 24
       pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 10.0.34.4 24
       pim sm
      #
      pim
       static-rp 10.255.0.4
      #
      bgp 40
       peer 10.0.24.2 as-number 20
       peer 10.0.34.3 as-number 30
       address-family ipv4 unicast
        peer 10.0.24.2 enable
        peer 10.0.34.3 enable
      #
      msdp
       peer 10.0.24.2 connect-interface GigabitEthernet1/0/2
       peer 10.0.34.3 connect-interface GigabitEthernet1/0/3
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.4.10/24 }
links:
  - [Camera, Origin:GE1/0/1]
  - [Origin:GE1/0/2, North:GE1/0/1]
  - [Origin:GE1/0/3, South:GE1/0/1]
  - [North:GE1/0/2, Home:GE1/0/2]
  - [South:GE1/0/2, Home:GE1/0/3]
  - [Home:GE1/0/1, Viewer]
steps:
  - wait: 2m
  - join: { host: Viewer, group: 225.1.0.1 }
  - send: { host: Camera, group: 225.1.0.1 }
  - flowing: { host: Viewer, group: 225.1.0.1, within: 2s }
  - display: { device: Home, command: display msdp brief, shows: ["10.0.24.2 Established ... 20 1 0", "10.0.34.3 Established ... 30 0 0"] }
  - display: { device: Home, command: display msdp peer-status 10.0.34.3, shows: ["RPF check failure: 1"] }
  - display: { device: Home, command: display msdp sa-cache 10, shows: ["10.0.1.10 225.1.0.1 10.255.0.1 BGP 10 ..."] }
  - display: { device: Home, command: display msdp sa-cache 20, shows: ["Matched 0 entries"] }
  - display: { device: Home, command: display msdp sa-count 10, shows: ["10.0.24.2 1", "10 1 1"] }
  - display: { device: Origin, command: display msdp sa-cache, shows: ["Matched 0 entries"] }

  # What the other peer has said counts as soon as the route moves, with no wait for its next SA.
  - link: { end: Home:GE1/0/2, state: down }
  - display: { device: Home, command: display msdp sa-count, shows: ["10.0.34.3 1"], lacks: ["10.0.24.2 ..."], within: 1s }
  - flowing: { host: Viewer, group: 225.1.0.1, within: 2s }

  - configure: { device: South, lines: "interface GigabitEthernet1/0/2\n multicast boundary 239.0.0.0 8" }
  - send: { host: Camera, group: 239.1.0.1 }
  - wait: 70s
  - display: { device: South, command: display msdp sa-cache 10.0.1.10, shows: ["Matched 2 entries"], within: 0s }
  - display: { device: Home, command: display msdp sa-cache 239.1.0.1, shows: ["Matched 0 entries"], within: 0s }

  # The SAs of a source that has stopped do not go round for ever.
  - link: { end: Home:GE1/0/2, state: up }
  - wait: 2m
  - stop: { host: Camera, group: 225.1.0.1 }
  - stop: { host: Camera, group: 239.1.0.1 }
  - display: { device: Home, command: display msdp sa-count, shows: ["0 (S, G) entries in total"], within: 16m }
