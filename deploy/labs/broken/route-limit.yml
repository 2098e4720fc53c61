name: route-limit
description: The last hop has no room for an entry that forwards.
devices:
  Head:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:2::1/64
       ipv6 pim sm
  Edge:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:2::2/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:3::1/64
       mld enable
       mld version 2
      #
      ipv6 multicast routing
       forwarding-table route-limit 0
hosts:
  Camera: { address: "2001:db8:1::10/64" }
  Viewer: { address: "2001:db8:3::10/64" }
links:
  - [Camera, Head:GE1/0/1]
  - [Head:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - { members: [Head, Edge] }
steps:
  - wait: 10s
  - send: { host: Camera, group: "ff3e::8000:1" }
  - join: { host: Viewer, group: "ff3e::8000:1", sources: ["2001:db8:1::10"] }
  - wait: 10s
  - silent: { host: Viewer, group: "ff3e::8000:1" }
  - explain: { host: Viewer, group: "ff3e::8000:1", from: Camera, cause: limit, at: Edge, mend: true }
  - flowing: { host: Viewer, group: "ff3e::8000:1" }
  - explain: { host: Viewer, group: "ff3e::8000:1", from: Camera }
