name: auto-rp
description: Routers learn their RP from an Auto-RP candidate, then from a mapping agent, and forget it when both fall silent.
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
       auto-rp enable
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
       auto-rp enable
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
       auto-rp enable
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
  - wait: 10s

  # Camera plays both. 10.255.0.1 announces itself for every group, for 60 s.
  - inject: { host: Camera, frame: "01005e0001270200000000a1080045000030000100001011078bc000020ae000012701f001f0001c00001101003c000000000aff000103010004e0000000" }
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.1"] }

  # The agent names 10.255.0.2 for all but 239.0.0.0/8, for 60 s.
  - inject:
      host: Camera
      frame: "01005e0001280200000000a10800450000360001000010110784c000020ae000012801f001f0002200001201003c000000000aff000203020004e00000000108ef000000"
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: 10.255.0.2"] }
  - display: { device: Last, command: "display pim rp-info 239.1.1.1", shows: ["RP mapping ...: NULL"] }
  - join: { host: Viewer, group: 225.1.1.1 }
  - send: { host: Camera, group: 225.1.1.1, rate: 5 }
  - flowing: { host: Viewer, group: 225.1.1.1 }
  - display: { device: Last, command: "display pim rp-info 225.1.1.1", shows: ["RP mapping ...: NULL"], within: 65s }
