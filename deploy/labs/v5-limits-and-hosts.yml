name: v5-limits-and-hosts
description: Version 5's limits on groups, entries, outgoing interfaces and TTL, its host tracking and its mappings, across a switchover.
devices:
  R:
    chassis: redundant
    config: |
      version 5.20
      #
      multicast routing-enable
      multicast ipv6 routing-enable
      #
      igmp non-stop-routing
      mld non-stop-routing
      pim non-stop-routing
      pim ipv6 non-stop-routing
      #
      ip vpn-instance blue
       multicast routing-enable
      #
      igmp
       version 3
       host-tracking
       ssm-mapping 232.1.0.0 24 172.16.1.10
      #
      mld
       version 2
       host-tracking
       ssm-mapping ff3e:: 120 2001:db8:1::10
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       ipv6 address 2001:db8:1::1/64
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet2/0/1
       ip address 172.16.2.1 24
       ipv6 address 2001:db8:2::1/64
       igmp enable
       mld enable
       igmp group-limit 2
       igmp ssm-mapping enable
       mld group-limit 2
       mld ssm-mapping enable
      #
      interface GigabitEthernet2/0/2
       ip address 172.16.3.1 24
       ipv6 address 2001:db8:3::1/64
       igmp enable
       mld enable
      #
      interface GigabitEthernet2/0/3
       ip binding vpn-instance blue
       ip address 172.16.4.1 24
       igmp enable
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  Old: { address: [172.16.2.10/24, "2001:db8:2::10/64"], igmp-version: 2, mld-version: 1 }
  New: { address: [172.16.3.10/24, "2001:db8:3::10/64"] }
  Tenant: { address: 172.16.4.10/24 }
links:
  - [Camera, R:GE1/0/1]
  - [Old, R:GE2/0/1]
  - [New, R:GE2/0/2]
  - [Tenant, R:GE2/0/3]
steps:
  - join: { host: Tenant, group: 239.9.9.9 }
  - join: { host: Old, group: "232.1.0.1", count: 2 }
  - send: { host: Camera, group: "232.1.0.1", count: 4, ttl: 9 }
  - flowing: { host: Old, group: "232.1.0.1", count: 2 }
  - join: { host: Old, group: "232.1.0.3" }
  - join: { host: New, group: "232.1.0.1", sources: ["172.16.1.10"] }
  - flowing: { host: New, group: "232.1.0.1" }
  - join: { host: Old, group: "FF3E::1", count: 2 }
  - send: { host: Camera, group: "FF3E::1", count: 4, ttl: 9 }
  - flowing: { host: Old, group: "FF3E::1", count: 2 }
  - join: { host: Old, group: "FF3E::3" }
  - join: { host: New, group: "FF3E::1", sources: ["2001:DB8:1::10"] }
  - flowing: { host: New, group: "FF3E::1" }
  - mark:
  - kill: { device: R, card: active-mpu }
  - wait: 5s
  - intact: { host: Old, group: "232.1.0.1", count: 2, from: Camera }
  - silent: { host: Old, group: "232.1.0.3" }
  - display: { device: R, command: display igmp host interface GE2/0/2 group 232.1.0.1, shows: ["(172.16.1.10, 232.1.0.1)\nHost Uptime Expires\n... 00:00:... 00:0..."] }
  - display: { device: R, command: display igmp ssm-mapping group, shows: ["... SSM-mapping groups in total: 2"], lacks: [GigabitEthernet2/0/2...] }
  - intact: { host: Old, group: "FF3E::1", count: 2, from: Camera }
  - silent: { host: Old, group: "FF3E::3" }
  - display: { device: R, command: display mld host interface GE2/0/2 group FF3E::1, shows: ["(2001:DB8:1::10, FF3E::1)\nHost Uptime Expires\n... 00:00:... 00:0..."] }
  - display: { device: R, command: display mld ssm-mapping group, shows: ["... SSM-mapping groups in total: 2"], lacks: [GigabitEthernet2/0/2...] }
  - display:
      device: R
      command: display igmp all-instance group
      shows: ["VPN-Instance: public net\nIGMP groups in total: 3", "VPN-Instance: blue\nIGMP groups in total: 1"]
  - display: { device: R, command: display igmp vpn-instance blue interface, shows: ["Query interval for IGMP: 60s"] }

  - configure: { device: R, lines: "multicast forwarding-table downstream-limit 1" }
  - silent: { host: New, group: "232.1.0.1" }
  - configure: { device: R, lines: "undo multicast forwarding-table downstream-limit\nmulticast forwarding-table route-limit 2" }
  - flowing: { host: New, group: "232.1.0.1" }
  - join: { host: New, group: "232.1.0.4", sources: ["172.16.1.10"] }
  - silent: { host: New, group: "232.1.0.4" }
  - intact: { host: Old, group: "232.1.0.1", count: 2, from: Camera }
  - leave: { host: Old, group: "232.1.0.2" }
  - flowing: { host: New, group: "232.1.0.4" }
  - configure: { device: R, lines: "interface GE2/0/2\n multicast minimum-ttl 8" }
  - silent: { host: New, group: "232.1.0.4" }
  - configure: { device: R, lines: "interface GE2/0/2\n multicast minimum-ttl 7" }
  - flowing: { host: New, group: "232.1.0.4" }

  - configure: { device: R, lines: "multicast ipv6 forwarding-table downstream-limit 1" }
  - silent: { host: New, group: "FF3E::1" }
  - configure: { device: R, lines: "undo multicast ipv6 forwarding-table downstream-limit\nmulticast ipv6 forwarding-table route-limit 2" }
  - flowing: { host: New, group: "FF3E::1" }
  - join: { host: New, group: "FF3E::4", sources: ["2001:DB8:1::10"] }
  - silent: { host: New, group: "FF3E::4" }
  - intact: { host: Old, group: "FF3E::1", count: 2, from: Camera }
  - leave: { host: Old, group: "FF3E::2" }
  - flowing: { host: New, group: "FF3E::4" }
  - configure: { device: R, lines: "interface GE2/0/2\n multicast ipv6 minimum-hoplimit 8" }
  - silent: { host: New, group: "FF3E::4" }
  - configure: { device: R, lines: "interface GE2/0/2\n multicast ipv6 minimum-hoplimit 7" }
  - flowing: { host: New, group: "FF3E::4" }

  - run: { device: R, command: reset igmp all-instance group all }
  - display: { device: R, command: display igmp all-instance group, shows: ["VPN-Instance: blue\nIGMP groups in total: 0"], within: 1s }
