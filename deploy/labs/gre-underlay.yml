name: gre-underlay
description: >-
  An IPv4 site reaches its RP through GRE over IPv6, by routes that an IGP learns across the tunnel. The tunnel moves to the
  second of two cables, goes down with the last, and is held down while its own route leads into it.
devices:
  Branch:
    config: |
      multicast routing
      #
      interface LoopBack0
       ipv6 address 2001:db8:ff::1/128
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::1/64
      #
      interface GigabitEthernet2/0/1
       ipv6 address 2001:db8:2::1/64
      #
      interface GigabitEthernet1/0/2
       ip address 192.0.2.1 24
       pim sm
      #
      interface Tunnel0 mode gre ipv6
       ip address 10.255.0.1 30
       source LoopBack0
       destination 2001:db8:ff::2
       pim sm
       pim timer hello 2
      #
      pim
       static-rp 198.51.100.1
  Hub:
    config: |
      multicast routing
      #
      interface LoopBack0
       ipv6 address 2001:db8:ff::2/128
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:1::2/64
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:2::2/64
      #
      interface GigabitEthernet1/0/3
       ip address 198.51.100.1 24
       pim sm
       igmp enable
      #
      interface Tunnel0 mode gre ipv6
       ip address 10.255.0.2 30
       source LoopBack0
       destination 2001:db8:ff::1
       pim sm
       pim timer hello 2
      #
      pim
       static-rp 198.51.100.1
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Branch:GE1/0/2, Camera]
  - [Branch:GE1/0/1, Hub:GE1/0/1]
  - [Branch:GE2/0/1, Hub:GE1/0/2]
  - [Hub:GE1/0/3, Viewer]
igp:
  - members: [Branch, Hub]
    cost: { Branch:GE1/0/1: 10, Hub:GE1/0/1: 10, Branch:GE2/0/1: 20, Hub:GE1/0/2: 20 }
steps:
  - display: &neighbor { device: Hub, command: display pim neighbor, shows: [10.255.0.1 Tun0 ...], within: 20s }
  - send: { host: Camera, group: 239.7.0.1, rate: 50 }

  # The Hub has no receiver yet, so it knows of the source only by a Register, which is unicast in the tunnel.
  - display: { device: Hub, command: display pim routing-table, shows: ["(192.0.2.10, 239.7.0.1)"] }
  - join: { host: Viewer, group: 239.7.0.1 }
  - flowing: &stream { host: Viewer, group: 239.7.0.1, within: 20s }
  - mark: {}
  - wait: 1s
  - wire: { end: Branch:GE1/0/1, message: gre, min: 40 }
  - wire: { end: Branch:GE2/0/1, message: gre, max: 0 }

  - link: { end: Branch:GE1/0/1, state: down }
  - wire: { end: Branch:GE2/0/1, message: gre, min: 40 }
  - flowing: *stream
  - link: { end: Branch:GE2/0/1, state: down }
  - display:
      device: Branch
      command: display interface Tunnel0
      shows: ["Current state: DOWN", "Down because: there is no route to the destination"]
  - display: { device: Hub, command: display pim neighbor, lacks: [10.255.0.1 ...] }
  - link: { end: Branch:GE1/0/1, state: up }
  - flowing: *stream

  # Going down withdraws this route, so the tunnel tries again every 10 s.
  - configure:
      device: Branch
      lines: |
        interface Tunnel0
         ipv6 address auto link-local
        ipv6 route-static 2001:db8:ff::2 128 Tunnel0 preference 1
  - display: &recursive
      device: Branch
      command: display interface Tunnel0
      shows: ["Current state: DOWN", "Down because: the route to the destination leads into a tunnel"]
  - wait: 12s
  - display: *recursive
  - configure: { device: Branch, lines: "undo ipv6 route-static 2001:db8:ff::2 128" }
  - flowing: *stream

  - configure: { device: Hub, lines: "interface LoopBack0\n shutdown" }
  - display:
      device: Hub
      command: display interface Tunnel0
      shows: ["Down because: the source is not an address of an interface that is up"]
  - configure: { device: Hub, lines: "interface LoopBack0\n undo shutdown" }
  - display: *neighbor
  - flowing: *stream
  - configure: { device: Branch, lines: undo interface Tunnel0 }
  - silent: { host: Viewer, group: 239.7.0.1, for: 1s }
  - display: { device: Hub, command: display interface brief, shows: [Tun0 UP UP 10.255.0.2] }
  - display: { device: Branch, command: display interface brief, lacks: [Tun0 ...] }
