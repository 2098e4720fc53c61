name: pim-floods
description: >-
  A flood of data without entries, and then one of Registers, is cut to its limit. It costs no neighbor and no packet of another stream.
devices:
  First:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
       timer hello 1
       hello-option holdtime 3
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 24
       pim sm
  Rp:
    config: |
      multicast routing
      #
      pim
       static-rp 10.255.0.1
       spt-switch-threshold infinity
       timer hello 1
       hello-option holdtime 3
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.3.1 24
       pim sm
       igmp enable
       igmp version 3
hosts:
  Camera: { address: 172.16.1.10/24 }
  Viewer: { address: 172.16.3.10/24 }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Rp:GE1/0/1]
  - [Rp:GE1/0/2, Viewer]
igp:
  - members: [First, Rp]
steps:
  - wait: 11s
  - join: { host: Viewer, group: 232.1.0.1, sources: [172.16.1.10] }
  - join: { host: Viewer, group: 239.1.0.1 }
  - send: { host: Camera, group: 232.1.0.1 }
  - flowing: &stream { host: Viewer, group: 232.1.0.1, from: Camera }
  - mark:
  - send: { host: Camera, group: 232.2.0.1, count: 3000, rate: 1 }
  - wait: 4s
  - stop: { host: Camera, group: 232.2.0.1, count: 3000 }
  - display: { device: First, command: display multicast counters drops, shows: [... punt-limited ...] }

  # This RP never leaves the shared tree, so it never stops the Registers.
  - send: { host: Camera, group: 239.1.0.1, rate: 12000 }
  - wait: 4s
  - stop: { host: Camera, group: 239.1.0.1 }
  - wire: { end: First:GE1/0/2, message: pim-register, min: 30000, max: 42000 }
  - intact: *stream
  - wire: { end: Rp:GE1/0/1, message: pim-prune, max: 0 }
