name: bidir-rp-link
description: >-
  The RP is only an address on a link. Every source's data goes up to that link and down to the members, with no state for any source and
  no Register (RFC 5015, 3.3).
devices:
  West:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      pim
       bidir-pim enable
       static-rp 172.16.1.99 bidir
      #
      ipv6 pim
       bidir-pim enable
       static-rp 2001:db8:1::99 bidir
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
       ipv6 address 2001:db8:1::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.2 24
       pim sm
       ipv6 address 2001:db8:2::2 64
       ipv6 pim sm
  East:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      pim
       bidir-pim enable
       static-rp 172.16.1.99 bidir
      #
      ipv6 pim
       bidir-pim enable
       static-rp 2001:db8:1::99 bidir
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 24
       pim sm
       ipv6 address 2001:db8:1::2 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.5.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:5::1 64
       ipv6 pim sm
       mld enable
       mld version 2
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.6.1 24
       pim sm
       ipv6 address 2001:db8:6::1 64
       ipv6 pim sm
  Edge:
    config: |
      multicast routing
      ipv6 multicast routing
      #
      pim
       bidir-pim enable
       static-rp 172.16.1.99 bidir
      #
      ipv6 pim
       bidir-pim enable
       static-rp 2001:db8:1::99 bidir
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.1 24
       pim sm
       ipv6 address 2001:db8:2::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       pim sm
       ipv6 address 2001:db8:3::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.4.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:4::1 64
       ipv6 pim sm
       mld enable
       mld version 2
hosts:
  Camera: { address: [172.16.3.10/24, "2001:db8:3::10/64"] }
  OtherCamera: { address: [172.16.3.11/24, "2001:db8:3::11/64"] }
  EdgeViewer: { address: [172.16.4.10/24, "2001:db8:4::10/64"] }
  EastViewer: { address: [172.16.5.10/24, "2001:db8:5::10/64"] }
  EastCamera: { address: [172.16.6.10/24, "2001:db8:6::10/64"] }
links:
  - [West:GE1/0/1, East:GE1/0/1]
  - [Edge:GE1/0/1, West:GE1/0/2]
  - [Camera, OtherCamera, Edge:GE1/0/2]
  - [Edge:GE1/0/3, EdgeViewer]
  - [East:GE1/0/2, EastViewer]
  - [EastCamera, East:GE1/0/3]
igp:
  - members: [West, East, Edge]
steps:
  - wait: 15s

  # Without members, data still goes up to the link of the RP, and no further.
  - mark:
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: Camera, group: "ff1e::1" }
  - wait: 3s
  - wire: { end: West:GE1/0/1, message: data, min: 58 }
  - wire: { end: East:GE1/0/2, message: data, max: 0 }

  - join: { host: EdgeViewer, group: 239.1.0.1 }
  - join: { host: EastViewer, group: 239.1.0.1 }
  - join: { host: EdgeViewer, group: "ff1e::1" }
  - join: { host: EastViewer, group: "ff1e::1" }
  - wait: 2s
  - mark:
  - send: { host: OtherCamera, group: 239.1.0.1 }
  - send: { host: EastCamera, group: 239.1.0.1 }
  - send: { host: OtherCamera, group: "ff1e::1" }
  - send: { host: EastCamera, group: "ff1e::1" }
  - wait: 3s
  - kill: { device: West, card: active-mpu }
  - wait: 70s
  - intact: { host: EastViewer, group: 239.1.0.1, from: OtherCamera }
  - intact: { host: EdgeViewer, group: 239.1.0.1, from: OtherCamera }
  - intact: { host: EdgeViewer, group: 239.1.0.1, from: EastCamera }
  - intact: { host: EastViewer, group: "ff1e::1", from: OtherCamera }
  - intact: { host: EdgeViewer, group: "ff1e::1", from: OtherCamera }
  - intact: { host: EdgeViewer, group: "ff1e::1", from: EastCamera }
  - wire: { end: Edge:GE1/0/1, message: pim-register, max: 0 }
  - wire: { end: West:GE1/0/1, message: pim-join, max: 0 }
  - display: { device: Edge, command: display pim routing-table, shows: ["Total 1 (*, G) entry; 0 (S, G) entry"] }
  - display: { device: Edge, command: display multicast forwarding-table, shows: ["... (*, 239.1.0.1)"], lacks: ["... (172...."] }

  - leave: { host: EdgeViewer, group: 239.1.0.1 }
  - wait: 5s
  - mark:
  - wait: 2s
  - wire: { end: West:GE1/0/2, message: data, group: 239.1.0.1, max: 0 }
