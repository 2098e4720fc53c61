name: proxy-uplinks
description: An MLD proxy with two upstream links uses the higher one, shares them when told to, and can forward without being querier.
devices:
  Core:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:a::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ipv6 address fe80::1 link-local
       mld enable
      #
      interface GigabitEthernet1/0/3
       ipv6 address fe80::1 link-local
       mld enable
  Edge:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address fe80::9 link-local
       mld proxy enable
      #
      interface GigabitEthernet1/0/2
       ipv6 address fe80::8 link-local
       mld proxy enable
      #
      interface GigabitEthernet1/0/3
       ipv6 address fe80::7 link-local
       mld enable
  Querier:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address fe80::1 link-local
       mld enable
hosts:
  Camera: { address: "2001:db8:a::10/64" }
  Viewer: { address: "2001:db8:b::10/64", mld-version: 1 }
links:
  - [Core:GE1/0/1, Camera]
  - [Core:GE1/0/2, Edge:GE1/0/1]
  - [Core:GE1/0/3, Edge:GE1/0/2]
  - [Edge:GE1/0/3, Querier:GE1/0/1, Viewer]
steps:
  - wait: 35s
  - send: { host: Camera, group: "ff1e::1", count: 16 }
  - join: { host: Viewer, group: "ff1e::1", count: 16 }
  - silent: { host: Viewer, group: "ff1e::1", count: 16 }
  - configure: { device: Edge, lines: [interface GigabitEthernet1/0/3, mld proxy forwarding] }
  - flowing: &flowing { host: Viewer, group: "ff1e::1", count: 16 }
  - wire: { end: Core:GE1/0/3, message: data, max: 0 }

  - configure: { device: Edge, lines: [mld, proxy multipath] }
  - wait: 5s
  - mark:
  - flowing: *flowing
  - wire: { end: Core:GE1/0/2, message: data, min: 30, within: 0s }
  - wire: { end: Core:GE1/0/3, message: data, min: 30, within: 0s }

  - link: { end: Edge:GE1/0/1, state: down }
  - flowing: *flowing
  - display: { device: Edge, command: display mld interface GigabitEthernet1/0/2 proxy, shows: [MLD proxy is enabled.] }
