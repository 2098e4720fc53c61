name: no-querier
description: A switch with no router. Nobody queries, so the stream stops four minutes after the viewer joins.
devices:
  Access:
    config: |
      igmp-snooping
      #
      vlan 1
       igmp-snooping enable
       igmp-snooping version 3
       igmp-snooping drop-unknown
hosts:
  Camera: { address: 10.0.1.10/24 }
  Viewer: { address: 10.0.1.20/24 }
links:
  - [Camera, Access:GE1/0/1]
  - [Access:GE1/0/2, Viewer]
steps:
  - wait: 10s
  - send: { host: Camera, group: 225.1.1.1 }
  - join: { host: Viewer, group: 225.1.1.1 }
  - wait: 5m
  - silent: { host: Viewer, group: 225.1.1.1 }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera, cause: no-querier, at: Access, mend: true }
  - flowing: { host: Viewer, group: 225.1.1.1, within: 15s }
  - explain: { host: Viewer, group: 225.1.1.1, from: Camera }
