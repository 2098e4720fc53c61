name: vlan-hybrid
description: >-
  Two tenants in VLANs of their own receive one shared VLAN untagged, through hybrid ports, and never hear each other.
  Their MAC addresses are learned and age.
devices:
  Switch:
    config: |
      vlan 10 to 12
      #
      mac-address timer aging 10
      #
      interface GigabitEthernet1/0/1
       port link-type hybrid
       port hybrid vlan 10 to 12 untagged
       port hybrid pvid vlan 10
      #
      interface GigabitEthernet1/0/2
       port link-type hybrid
       port hybrid vlan 10 11 untagged
       port hybrid pvid vlan 11
      #
      interface GigabitEthernet1/0/3
       port link-type hybrid
       port hybrid vlan 10 12 untagged
       port hybrid pvid vlan 12
hosts:
  Server: { address: 192.0.2.10/24 }
  Left: { address: 192.0.2.11/24 }
  Right: { address: 192.0.2.12/24 }
links:
  - [Server, Switch:GE1/0/1]
  - [Left, Switch:GE1/0/2]
  - [Right, Switch:GE1/0/3]
steps:
  - send: { host: Server, group: 239.7.0.1 }
  - send: { host: Left, group: 239.7.0.2 }
  - flowing: { host: Left, group: 239.7.0.1 }
  - flowing: { host: Right, group: 239.7.0.1 }
  - flowing: { host: Server, group: 239.7.0.2 }
  - silent: { host: Right, group: 239.7.0.2, for: 1s }
  - display:
      device: Switch
      command: display mac-address
      shows:
        - |
          ... 10 Learned GE1/0/1 Y
          ... 11 Learned GE1/0/2 Y

  - stop: { host: Left, group: 239.7.0.2 }
  - wait: 8s
  - display: { device: Switch, command: display mac-address vlan 11 count, shows: [1 mac address(es) found.], within: 1s }
  - display: { device: Switch, command: display mac-address vlan 11 count, shows: [0 mac address(es) found.], within: 5s }

  - mark: {}
  - configure: { device: Switch, lines: "interface GigabitEthernet1/0/3\n undo port hybrid vlan 10" }
  - silent: { host: Right, group: 239.7.0.1, for: 1s }
  - intact: { host: Left, group: 239.7.0.1, from: Server }

  # A port that is not in its own PVID takes no untagged frame.
  - configure: { device: Switch, lines: "interface GigabitEthernet1/0/1\n undo port hybrid vlan 10" }
  - silent: { host: Left, group: 239.7.0.1, for: 1s }
  - display: { device: Switch, command: display multicast counters drops, shows: ["1 - - dropped: not-in-vlan ..."] }
