name: ipv6-scope-boundary
description: A boundary for an IPv6 scope stops the groups of that scope and of smaller ones, whatever their flags.
devices:
  Edge:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:2::1 64
       ipv6 multicast boundary scope site-local
       mld enable
hosts:
  Camera: { address: "2001:db8:1::10/64" }
  Viewer: { address: "2001:db8:2::10/64" }
links:
  - [Camera, Edge:GE1/0/1]
  - [Edge:GE1/0/2, Viewer]
steps:
  - join: { host: Viewer, group: "ff04::100" }
  - join: { host: Viewer, group: "ff15::100" }
  - join: { host: Viewer, group: "ff18::100" }
  - send: { host: Camera, group: "ff04::100" }
  - send: { host: Camera, group: "ff15::100" }
  - send: { host: Camera, group: "ff18::100" }
  - flowing: { host: Viewer, group: "ff18::100" }
  - silent: { host: Viewer, group: "ff15::100" }
  - silent: { host: Viewer, group: "ff04::100" }

  - configure: { device: Edge, lines: "interface GE1/0/2\n ipv6 multicast boundary scope 16", refused: true }
  - configure: { device: Edge, lines: "interface GE1/0/2\n ipv6 multicast boundary scope admin-local" }
  - flowing: { host: Viewer, group: "ff15::100" }
  - silent: { host: Viewer, group: "ff04::100" }

  # Coming in.
  - configure: { device: Edge, lines: "interface GE1/0/1\n ipv6 multicast boundary scope organization-local" }
  - silent: { host: Viewer, group: "ff18::100" }
  - silent: { host: Viewer, group: "ff15::100" }
