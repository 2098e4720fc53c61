name: v5-spt-by-rate
description: >-
  With version 5's spt-switch-threshold, a stream above 40 kbit/s moves to its source's tree at the last router and at the RP,
  and a slower one stays. The switch loses nothing, and outlasts a switchover and a lull.
devices:
  First:
    config: |
      ipv6
      multicast routing-enable
      multicast ipv6 routing-enable
      #
      pim
       static-rp 10.255.0.1
       probe-interval 20
      #
      pim ipv6
       static-rp 2001:db8:ff::1
       probe-interval 20
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       ipv6 address 2001:db8:1::1/64
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       ipv6 address 2001:db8:2::1/64
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.4.1 24
       ipv6 address 2001:db8:4::1/64
       pim sm
       pim ipv6 sm
  Rp:
    config: |
      ipv6
      multicast routing-enable
      multicast ipv6 routing-enable
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold 40
      #
      pim ipv6
       static-rp 2001:db8:ff::1
       spt-switch-threshold 40
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       ipv6 address 2001:db8:ff::1/128
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       ipv6 address 2001:db8:2::2/64
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       ipv6 address 2001:db8:3::1/64
       pim sm
       pim ipv6 sm
  Last:
    chassis: redundant
    config: |
      ipv6
      multicast routing-enable
      multicast ipv6 routing-enable
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold 40
       timer spt-switch 30
      #
      pim ipv6
       static-rp 2001:db8:ff::1
       spt-switch-threshold 40
       timer spt-switch 30
      #
      igmp non-stop-routing
      mld non-stop-routing
      pim non-stop-routing
      pim ipv6 non-stop-routing
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.3.2 24
       ipv6 address 2001:db8:3::2/64
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet2/0/1
       ip address 172.16.4.2 24
       ipv6 address 2001:db8:4::2/64
       pim sm
       pim ipv6 sm
      #
      interface GigabitEthernet1/0/3
       ip address 172.16.5.1 24
       ipv6 address 2001:db8:5::1/64
       pim sm
       pim ipv6 sm
       igmp enable
       mld enable
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  Viewer: { address: [172.16.5.10/24, "2001:db8:5::10/64"] }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Rp:GE1/0/1]
  - [Rp:GE1/0/2, Last:GE1/0/1]
  - [First:GE1/0/3, Last:GE2/0/1]
  - [Last:GE1/0/3, Viewer]
igp:
  - members: [First, Rp, Last]
steps:
  - wait: 11s
  - join: { host: Viewer, group: "239.1.0.1", count: 2 }
  - join: { host: Viewer, group: "FF1E::1", count: 2 }
  - wait: 2s
  - mark:

  # With their headers, group 1 has 34 to 36 kbit/s and group 2 has 50 to 52.
  - send: { host: Camera, group: "239.1.0.1", size: 400 }
  - send: { host: Camera, group: "239.1.0.2", size: 600 }
  - send: { host: Camera, group: "FF1E::1", size: 400 }
  - send: { host: Camera, group: "FF1E::2", size: 600 }
  - wait: 14s
  - wire: { end: First:GE1/0/2, message: data, max: 0, within: 0s }
  - wait: 14s
  - wire: { end: First:GE1/0/2, message: data, group: "239.1.0.2", min: 100, within: 0s }
  - wire: { end: First:GE1/0/2, message: data, group: "FF1E::2", min: 100, within: 0s }
  - wire: { end: First:GE1/0/3, message: data, max: 0, within: 0s }
  - wait: 12s
  - wire: { end: First:GE1/0/3, message: data, group: "239.1.0.2", min: 80, within: 0s }
  - wire: { end: First:GE1/0/3, message: data, group: "239.1.0.1", max: 0, within: 0s }
  - wire: { end: First:GE1/0/2, message: data, group: "239.1.0.1", max: 0, within: 0s }
  - intact: { host: Viewer, group: "239.1.0.1", count: 2, from: Camera }
  - display:
      device: Last
      command: display pim join-prune mode sm verbose
      shows:
        - "(172.16.1.10, 239.1.0.2) rpt prune"
        - "Total: 2 (*, G) join(s), 1 (S, G) join(s), 1 (S, G, rpt) prune(s)"
  - display: { device: Rp, command: display pim routing-table incoming-interface register, shows: ["(172.16.1.10, 239.1.0.1)"], lacks: ["(172.16.1.10, 239.1.0.2)"] }
  - wire: { end: First:GE1/0/3, message: data, group: "FF1E::2", min: 80, within: 0s }
  - wire: { end: First:GE1/0/3, message: data, group: "FF1E::1", max: 0, within: 0s }
  - wire: { end: First:GE1/0/2, message: data, group: "FF1E::1", max: 0, within: 0s }
  - intact: { host: Viewer, group: "FF1E::1", count: 2, from: Camera }
  - display:
      device: Last
      command: display pim ipv6 join-prune mode sm verbose
      shows:
        - "(2001:DB8:1::10, FF1E::2) rpt prune"
        - "Total: 2 (*, G) join(s), 1 (S, G) join(s), 1 (S, G, rpt) prune(s)"
  - display: { device: Rp, command: display pim ipv6 routing-table incoming-interface register, shows: ["(2001:DB8:1::10, FF1E::1)"], lacks: ["(2001:DB8:1::10, FF1E::2)"] }

  - stop: { host: Camera, group: "239.1.0.2" }
  - send: { host: Camera, group: "239.1.0.2", rate: 2 }
  - stop: { host: Camera, group: "FF1E::2" }
  - send: { host: Camera, group: "FF1E::2", rate: 2 }
  - mark:
  - kill: { device: Last, card: active-mpu }
  - wait: 75s
  - wire: { end: Rp:GE1/0/2, message: data, group: "239.1.0.2", max: 0 }
  - intact: { host: Viewer, group: "239.1.0.1", count: 2, from: Camera }
  - wire: { end: Rp:GE1/0/2, message: data, group: "FF1E::2", max: 0 }
  - intact: { host: Viewer, group: "FF1E::1", count: 2, from: Camera }

  - display: { device: First, command: display pim control-message counters message-type probe, lacks: [Probe 0 0 0, Register ...] }
  - run: { device: Last, command: reset pim control-message counters interface GE2/0/1 }
  - display: { device: Last, command: display pim control-message counters interface GE2/0/1, shows: [Hello 0 0 0], within: 1s }
  - display: { device: Last, command: display pim control-message counters interface GE1/0/1, shows: [Hello ...], lacks: [Hello 0 0 0] }
  - display: { device: First, command: display pim ipv6 control-message counters message-type probe, lacks: [Probe 0 0 0, Register ...] }
  - run: { device: Last, command: reset pim ipv6 control-message counters interface GE2/0/1 }
  - display: { device: Last, command: display pim ipv6 control-message counters interface GE2/0/1, shows: [Hello 0 0 0], within: 1s }
  - display: { device: Last, command: display pim ipv6 control-message counters interface GE1/0/1, shows: [Hello ...], lacks: [Hello 0 0 0] }
