name: not-df
description: The DF of the viewer's LAN has a boundary on the way to the RP. The other router could serve it, and is not the DF.
devices:
  Edge:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1/64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:3::1/64
       ipv6 address fe80::1 link-local
       ipv6 pim sm
       mld enable
      #
      ipv6 pim
       static-rp 2001:db8:1::99 bidir
       bidir-pim enable
  Spare:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::2/64
       ipv6 pim sm
       ipv6 multicast boundary ff1e:: 16
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:3::2/64
       ipv6 address fe80::2 link-local
       ipv6 pim sm
       mld enable
      #
      ipv6 pim
       static-rp 2001:db8:1::99 bidir
       bidir-pim enable
hosts:
  Camera: { address: "2001:db8:1::10/64" }
  Viewer: { address: "2001:db8:3::10/64" }
links:
  - [Camera, Edge:GE1/0/1, Spare:GE1/0/1]
  - [Edge:GE1/0/2, Spare:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: "ff1e::1" }
  - join: { host: Viewer, group: "ff1e::1" }
  - display:
      device: Edge
      command: explain ff1e::1 2001:db8:1::10 GE1/0/2
      shows: ["... does not leave by GigabitEthernet1/0/2: not-df.", "STOP FE80::2 is the DF ..."]
  - wait: 10s
  - silent: { host: Viewer, group: "ff1e::1" }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera, cause: boundary, at: Spare, mend: true }
  - flowing: { host: Viewer, group: "ff1e::1" }
  - explain: { host: Viewer, group: "ff1e::1", from: Camera }
