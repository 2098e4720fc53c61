name: bsr-policies
description: A BSR refuses a C-RP, a router refuses a BSR, and a border keeps a domain to itself.
devices:
  First:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.1 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 192.0.2.1 24
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.1.1 30
       pim sm
      #
      pim
       c-bsr 10.255.0.1
       c-rp 10.255.0.1
  Middle:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.2 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.1.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 172.16.2.1 30
       pim sm
      #
      pim
       c-rp 10.255.0.2 priority 1
  Last:
    config: |
      multicast routing
      #
      interface LoopBack0
       ip address 10.255.0.3 32
       pim sm
      #
      interface GigabitEthernet1/0/1
       ip address 172.16.2.2 30
       pim sm
      #
      interface GigabitEthernet1/0/2
       ip address 198.51.100.1 24
       igmp enable
      #
      pim
       static-rp 10.255.0.3
hosts:
  Camera: { address: 192.0.2.10/24 }
  Viewer: { address: 198.51.100.10/24 }
links:
  - [Camera, First:GE1/0/1]
  - [First:GE1/0/2, Middle:GE1/0/1]
  - [Middle:GE1/0/2, Last:GE1/0/1]
  - [Last:GE1/0/2, Viewer]
igp:
  - members: [First, Middle, Last]
steps:
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.2"], within: 90s }

  - configure:
      device: First
      lines: |
        acl advanced 3000
         rule permit ip source 10.255.0.1 0
        #
        pim
         crp-policy 3000
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.1"], within: 15s }

  - configure:
      device: Last
      lines: |
        acl basic 2000
         rule deny source 10.255.0.1 0
         rule permit
        #
        pim
         bsr-policy 2000
  - wait: 70s
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.3"] }
  - configure: { device: Last, lines: "pim\n undo bsr-policy" }
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.1"], within: 65s }

  - configure: { device: Middle, lines: "interface GE1/0/2\n pim bsr-boundary" }
  - mark:
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.3"], within: 320s }
  - wire: { end: Middle:GE1/0/2, message: pim-bootstrap, max: 0 }
  - display: { device: Middle, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.1"] }
