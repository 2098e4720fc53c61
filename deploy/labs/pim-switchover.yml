name: pim-switchover
description: >-
  A sparse, a bidirectional and (in IPv6) a dense stream lose and repeat nothing while the first hop, the RP and the last hop switch over
  with NSR, restart each line card, and switch over without NSR.
devices:
  First:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      acl basic 2002
       rule permit source 239.2.0.0 0.0.255.255
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      #
      pim
       bidir-pim enable
       static-rp 10.255.0.1 2001
       static-rp 10.255.0.2 bidir 2002
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
       ipv6 address 2001:db8:1::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet2/0/1
       ip address 172.16.2.1 24
       pim sm
       ipv6 address 2001:db8:2::1 64
       ipv6 pim dm
      #
      interface GigabitEthernet3/0/1
       ip address 172.16.4.1 24
       pim sm
       ipv6 address 2001:db8:4::1 64
       ipv6 pim dm
  Rp:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      acl basic 2002
       rule permit source 239.2.0.0 0.0.255.255
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      #
      pim
       bidir-pim enable
       static-rp 10.255.0.1 2001
       static-rp 10.255.0.2 bidir 2002
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface LoopBack1
       ip address 10.255.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim sm
       ipv6 address 2001:db8:2::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet2/0/1
       ip address 172.16.3.1 24
       pim sm
       ipv6 address 2001:db8:3::1 64
       ipv6 pim dm
  Last:
    chassis: redundant
    config: |
      multicast routing
      ipv6 multicast routing
      igmp non-stop-routing
      pim non-stop-routing
      mld non-stop-routing
      ipv6 pim non-stop-routing
      #
      acl basic 2002
       rule permit source 239.2.0.0 0.0.255.255
      acl basic 2001
       rule permit source 239.1.0.0 0.0.255.255
      #
      pim
       bidir-pim enable
       static-rp 10.255.0.1 2001
       static-rp 10.255.0.2 bidir 2002
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.3.2 24
       pim sm
       ipv6 address 2001:db8:3::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet2/0/1
       ip address 172.16.4.2 24
       pim sm
       ipv6 address 2001:db8:4::2 64
       ipv6 pim dm
      #
      interface GigabitEthernet3/0/1
       ip address 172.16.5.1 24
       pim sm
       igmp enable
       igmp version 3
       ipv6 address 2001:db8:5::1 64
       ipv6 pim dm
       mld enable
       mld version 2
hosts:
  Camera: { address: [172.16.1.10/24, "2001:db8:1::10/64"] }
  Viewer: { address: [172.16.5.10/24, "2001:db8:5::10/64"] }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE2/0/1, Rp:GE1/0/1]
  - [Rp:GE2/0/1, Last:GE1/0/1]
  - [First:GE3/0/1, Last:GE2/0/1]
  - [Last:GE3/0/1, Viewer]
igp:
  - members: [First, Rp, Last]
steps:
  - wait: 15s
  - join: { host: Viewer, group: 239.1.0.1 }
  - join: { host: Viewer, group: 239.2.0.1 }
  - join: { host: Viewer, group: "ff1e::1" }
  - send: { host: Camera, group: 239.1.0.1 }
  - send: { host: Camera, group: 239.2.0.1 }
  - send: { host: Camera, group: "ff1e::1" }
  - wait: 10s
  - mark:
  - kill: { device: First, card: active-mpu }
  - kill: { device: Rp, card: active-mpu }
  - kill: { device: Last, card: active-mpu }
  - wait: 5s
  - start: { device: First, card: active-mpu }
  - start: { device: Rp, card: active-mpu }
  - start: { device: Last, card: active-mpu }
  - wait: 4m
  - intact: &sparse { host: Viewer, group: 239.1.0.1, from: Camera }
  - intact: &bidir { host: Viewer, group: 239.2.0.1, from: Camera }
  - intact: &dense { host: Viewer, group: "ff1e::1", from: Camera }
  - wire: { end: Rp:GE2/0/1, message: data, group: 239.1.0.1, max: 0 }

  - kill: { device: First, card: slot 1 }
  - kill: { device: Rp, card: slot 1 }
  - kill: { device: Last, card: slot 1 }
  - wait: 5s
  - start: { device: First, card: slot 1 }
  - start: { device: Rp, card: slot 1 }
  - start: { device: Last, card: slot 1 }
  - wait: 4m
  - intact: *sparse
  - intact: *bidir
  - intact: *dense

  - kill: { device: First, card: slot 2 }
  - kill: { device: Rp, card: slot 2 }
  - kill: { device: Last, card: slot 2 }
  - wait: 5s
  - start: { device: First, card: slot 2 }
  - start: { device: Rp, card: slot 2 }
  - start: { device: Last, card: slot 2 }
  - wait: 4m
  - intact: *sparse
  - intact: *bidir
  - intact: *dense

  - kill: { device: First, card: slot 3 }
  - kill: { device: Last, card: slot 3 }
  - wait: 5s
  - start: { device: First, card: slot 3 }
  - start: { device: Last, card: slot 3 }
  - wait: 4m
  - intact: *sparse
  - intact: *bidir
  - intact: *dense

  - configure:
      device: First
      lines: &undo |
        undo igmp non-stop-routing
        undo pim non-stop-routing
        undo mld non-stop-routing
        undo ipv6 pim non-stop-routing
  - configure: { device: Rp, lines: *undo }
  - configure: { device: Last, lines: *undo }
  - kill: { device: First, card: active-mpu }
  - wait: 5m
  - intact: *sparse
  - intact: *bidir
  - intact: *dense
  - kill: { device: Rp, card: active-mpu }
  - wait: 5m
  - intact: *sparse
  - intact: *bidir
  - intact: *dense
  - kill: { device: Last, card: active-mpu }
  - wait: 5m
  - intact: *sparse
  - intact: *bidir
  - intact: *dense

  # The trees still answer.
  - leave: { host: Viewer, group: 239.1.0.1 }
  - leave: { host: Viewer, group: 239.2.0.1 }
  - leave: { host: Viewer, group: "ff1e::1" }
  - wait: 5s
  - mark:
  - wait: 2s
  - wire: { end: First:GE3/0/1, message: data, max: 0 }
  - wire: { end: Rp:GE2/0/1, message: data, max: 0 }
