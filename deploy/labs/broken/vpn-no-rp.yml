name: vpn-no-rp
description: The RP is configured for the public network, and the stream is in a VPN instance.
devices:
  Head:
    config: |
      ip vpn-instance tv
      #
      ipv6 multicast routing vpn-instance tv
      #
      interface GigabitEthernet1/0/1
       ip binding vpn-instance tv
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance tv
       ipv6 address 2001:db8:2::1/64
       ipv6 pim sm
      #
      ipv6 pim vpn-instance tv
       static-rp 2001:db8:1::1
  Edge:
    config: |
      ip vpn-instance tv
      #
      ipv6 multicast routing vpn-instance tv
      #
      interface GigabitEthernet1/0/1
       ip binding vpn-instance tv
       ipv6 address 2001:db8:2::2/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip binding vpn-instance tv
       ipv6 address 2001:db8:3::1/64
       mld enable
      #
      ipv6 pim
       static-rp 2001:db8:1::1
hosts:
  Camera: { address: "2001:db8:1::10/64" }
  Viewer: { address: "2001:db8:3::10/64" }
links:
  - [Camera, Head:GE1/0/1]
  - [Head:GE1/0/2, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
igp:
  - { members: ["Head:vpn-instance tv", "Edge:vpn-instance tv"] }
steps:
  - wait: 10s
  - send: { host: Camera, group: "ff1e::1" }
  - join: { host: Viewer, group: "ff1e::1" }
  - wait: 10s
  - silent: { host: Viewer, group: "ff1e::1" }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera, cause: no-rp, at: Edge, mend: true }
  - flowing: { host: Viewer, group: "ff1e::1" }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera }
