name: bgp-sessions
description: An external session rises only when both ends agree, and falls with its link, its limit or a command.
devices:
  West:
    config: |
      interface GigabitEthernet1/0/1
       ip address 10.0.12.1 24
      #
      interface LoopBack0
       ip address 10.255.0.1 32
      #
      bgp 65001
       timer keepalive 10 hold 30
       peer 10.0.12.2 as-number 4200000002
       peer 10.0.12.2 password simple one
       address-family ipv4 unicast
        peer 10.0.12.2 enable
        network 10.255.0.1 32
  East:
    config: |
      interface GigabitEthernet1/0/1
       ip address 10.0.12.2 24
      #
      ip route-static 172.16.1.0 24 NULL0
      ip route-static 172.16.2.0 24 NULL0
      #
      bgp 4200000002
       group outside external
       peer outside as-number 65001
       peer outside password simple another
       peer 10.0.12.1 group outside
       address-family ipv4 unicast
        peer outside enable
        import-route static med 5
links:
  - [West:GE1/0/1, East:GE1/0/1]
steps:
  - wait: 3m
  - display: { device: West, command: display bgp peer ipv4, shows: ["10.0.12.2 4200000002 0 0 0 0 ..."], within: 0s }
  - configure: { device: East, lines: [bgp 4200000002, peer outside password simple one] }
  - display: { device: East, command: display bgp group ipv4, shows: ["10.0.12.1 65001 ... 0 1 ... Established"], within: 35s }
  - display:
      device: West
      command: display bgp peer ipv4 10.0.12.2 verbose
      shows: ["Negotiated: Active Hold Time: 30 sec Keepalive Time: 10 sec", "Authentication type configured: MD5"]
  - display:
      device: West
      command: display bgp routing-table ipv4
      shows: ["* > 10.255.0.1/32 0.0.0.0 0 32768 i", "* >e 172.16.1.0/24 10.0.12.2 5 0 4200000002?"]
  - display: { device: East, command: display ip routing-table, shows: ["10.255.0.1/32 BGP 255 0 10.0.12.1 GE1/0/1"] }

  # A refresh repeats the routes within the session, and a reset starts another.
  - run: { device: West, command: refresh bgp all import ipv4 }
  - display: { device: West, command: display bgp peer ipv4 verbose, shows: ["Update 2 1", "RouteRefresh 0 1"] }
  - run: { device: West, command: reset bgp external ipv4 }
  - display:
      device: East
      command: display bgp peer ipv4 10.0.12.1 log-info
      shows: ["... Down: received Notification 6/4 (administrative-reset)\n... ago Up"]

  # A link that only goes quiet is noticed by the hold timer, and one that loses carrier at once.
  - link: { end: West:GE1/0/1, state: cut }
  - wait: 19s
  - display: { device: West, command: display bgp peer ipv4, shows: ["10.0.12.2 ... Established"], within: 0s }
  - display: { device: West, command: display bgp peer ipv4 verbose, shows: ["BGP last event: Down: sent Notification 4/0 ..."], within: 12s }
  - display: { device: West, command: display ip routing-table, lacks: ["172.16..."] }
  - link: { end: West:GE1/0/1, state: up }
  - display: { device: West, command: display ip routing-table, shows: ["172.16.2.0/24 BGP ..."], within: 70s }
  - link: { end: West:GE1/0/1, state: down }
  - display: { device: West, command: display bgp routing-table ipv4, shows: ["Total number of routes: 1"], within: 1s }
  - link: { end: West:GE1/0/1, state: up }
  - display: { device: West, command: display bgp routing-table ipv4, shows: ["Total number of routes: 3"], within: 70s }

  # A third route passes the limit, and the session stays down until the limit changes.
  - configure: { device: West, lines: [bgp 65001, address-family ipv4, peer 10.0.12.2 route-limit 2] }
  - configure: { device: East, lines: ip route-static 172.16.3.0 24 NULL0 }
  - wait: 2m
  - display:
      device: West
      command: display bgp peer ipv4 verbose
      shows: ["BGP current state: Idle, ...", "BGP last event: ... it has given more than 2 ipv4 unicast routes"]
  - configure: { device: West, lines: [bgp 65001, address-family ipv4, undo peer 10.0.12.2 route-limit] }
  - display: { device: West, command: display bgp routing-table ipv4, shows: ["Total number of routes: 4"] }

  - configure: { device: West, lines: [bgp 65001, peer 10.0.12.2 ignore] }
  - display: { device: West, command: display bgp peer ipv4, shows: ["10.0.12.2 ... Idle(Admin)"] }
  - configure: { device: West, lines: [bgp 65001, undo peer 10.0.12.2 ignore, peer 10.0.12.2 as-number 65009] }
  - display: { device: West, command: display bgp peer ipv4 log-info, shows: ["... it is in AS 4200000002, and not in AS 65009"] }
  - configure: { device: West, lines: [bgp 65001, peer 10.0.12.2 as-number 4200000002] }
  - display: { device: East, command: display ip routing-table, shows: ["10.255.0.1/32 BGP ..."], within: 35s }
  - configure: { device: West, lines: undo bgp }
  - display: { device: East, command: display bgp peer ipv4 log-info, shows: ["... Down: received Notification 6/3 (peer-removed)"] }
  - display: { device: West, command: display ip routing-table, lacks: ["172.16..."] }
