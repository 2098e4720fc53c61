name: mld
description: An MLDv2 listener picks its sources, and an MLDv1 listener takes its group back a version (RFC 9777).
devices:
  Edge:
    config: |
      ipv6 multicast routing
      #
      interface GigabitEthernet1/0/1
       ipv6 address 2001:db8:a::1 64
       ipv6 pim sm
      #
      interface GigabitEthernet1/0/2
       ipv6 address 2001:db8:b::1 64
       mld enable
       mld version 2
hosts:
  Camera: { address: "2001:db8:a::10/64" }
  Spare: { address: "2001:db8:a::11/64" }
  Viewer: { address: "2001:db8:b::10/64" }
  Old: { address: "2001:db8:b::11/64", mld-version: 1 }
links:
  - [Edge:GE1/0/1, Camera, Spare]
  - [Edge:GE1/0/2, Viewer, Old]
steps:
  - send: { host: Camera, group: "ff3e::8000:7" }
  - send: { host: Spare, group: "ff3e::8000:7" }
  - join: { host: Viewer, group: "ff3e::8000:7", sources: ["2001:db8:a::10"] }
  - flowing: { host: Viewer, group: "ff3e::8000:7", from: Camera }
  - silent: { host: Viewer, group: "ff3e::8000:7", from: Spare, for: 1s }
  - mark:
  - join: { host: Viewer, group: "ff3e::8000:7", sources: ["2001:db8:a::11"] }
  - flowing: { host: Viewer, group: "ff3e::8000:7", from: Spare }
  - intact: { host: Viewer, group: "ff3e::8000:7", from: Camera }
  - leave: { host: Viewer, group: "ff3e::8000:7" }
  - silent: { host: Viewer, group: "ff3e::8000:7" }

  - join: { host: Viewer, group: "ff15::7" }
  - display:
      device: Edge
      command: &group display mld group ff15::7 verbose
      shows: ["Compatibility version: MLDv2"]
  - join: { host: Old, group: "ff15::7" }
  - display: { device: Edge, command: *group, shows: ["Compatibility version: MLDv1"] }
  - leave: { host: Viewer, group: "ff15::7" }
  - wait: 4s
  - display: { device: Edge, command: *group, shows: ["Group address: ff15::7"] }
  - leave: { host: Old, group: "ff15::7" }
  - wire: { end: Old, message: leave, group: "ff15::7", min: 1, max: 1 }
  - display: { device: Edge, command: *group, lacks: ["Group address: ff15::7"], within: 3s }
