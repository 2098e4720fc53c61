# Each alert fires for its fault, and not before. A case without exp_alerts expects silence.
rule_files: [alerts.yml]
evaluation_interval: 30s

tests:
  - name: Both MPUs die
    interval: 1m
    input_series:
      - { series: 'up{job="fabric", instance="edge:9464"}', values: 1 1 0 0 0 0 }
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="mpu-0", state="active"}', values: 1 1 stale }
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="line-card-1", state="active"}', values: 0x5 }
    alert_rule_test:
      - { eval_time: 1m, alertname: FabricCardDown }
      - { eval_time: 1m, alertname: FabricNoActiveMpu }
      - eval_time: 3m
        alertname: FabricCardDown
        exp_alerts:
          - exp_labels: { severity: warning, job: fabric, instance: "edge:9464" }
            exp_annotations: { summary: "The card at edge:9464 does not answer." }
      - eval_time: 3m
        alertname: FabricNoActiveMpu
        exp_alerts:
          - exp_labels: { severity: critical, fabric_chassis: edge }
            exp_annotations: { summary: "edge has no active MPU. Its streams flow on, and no new one starts." }

  - name: The MPUs are cut apart
    interval: 1m
    input_series:
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="mpu-0", state="active"}', values: 1x5 }
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="mpu-1", state="active"}', values: 0 0 1 1 1 1 }
    alert_rule_test:
      - { eval_time: 1m, alertname: FabricTwoActiveMpus }
      - eval_time: 3m
        alertname: FabricTwoActiveMpus
        exp_alerts:
          - exp_labels: { severity: critical, fabric_chassis: edge }
            exp_annotations: { summary: "Both MPUs of edge are active, so they cannot reach each other." }

  - name: The standby takes over, and the other MPU does not return; a chassis of one process is no fault
    interval: 1m
    input_series:
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="mpu-1", state="standby"}', values: 1x11 0x20 }
      - { series: 'fabric_epoch{fabric_chassis="edge", fabric_card="mpu-1"}', values: 0 2x10 3x20 }
      - { series: 'fabric_epoch{fabric_chassis="edge", fabric_card="line-card-1"}', values: 0 2x10 3x20 }
      - { series: 'fabric_card_state{fabric_chassis="single", fabric_card="mpu-0", state="standby"}', values: 0x30 }
      - { series: 'fabric_epoch{fabric_chassis="single", fabric_card="mpu-0"}', values: 2x30 }
    alert_rule_test:
      - { eval_time: 10m, alertname: FabricSwitchedOver }
      - { eval_time: 13m, alertname: FabricNoStandby }
      - eval_time: 13m
        alertname: FabricSwitchedOver
        exp_alerts:
          - exp_labels: { severity: info, fabric_chassis: edge }
            exp_annotations: { summary: "edge has switched over in the last ten minutes." }
      - eval_time: 15m
        alertname: FabricNoStandby
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge }
            exp_annotations: { summary: "edge has no standby that is ready to take over." }
      - { eval_time: 23m, alertname: FabricSwitchedOver }

  - name: An MPU is unwell
    interval: 1m
    input_series:
      - { series: 'fabric_standby_lag_seconds{fabric_chassis="edge", fabric_card="mpu-0"}', values: 0 3 0 2 4 6 8 }
      - { series: 'fabric_journal_failed{fabric_chassis="edge", fabric_card="mpu-0"}', values: 0 0 0 1 1 1 1 }
      - { series: 'fabric_actor_crashes_total{fabric_chassis="edge", fabric_card="mpu-0"}', values: 0 0 0 1 1 1 1 }
      - { series: 'fabric_mailbox_depth{fabric_chassis="edge", fabric_card="mpu-0", actor="StoreActor"}', values: 0 5000 0 2000x3 }
    alert_rule_test:
      - { eval_time: 2m, alertname: FabricStandbyLags }
      - { eval_time: 2m, alertname: FabricJournalFailed }
      - { eval_time: 2m, alertname: FabricActorCrashed }
      - { eval_time: 2m, alertname: FabricMailboxBacklog }
      - eval_time: 6m
        alertname: FabricStandbyLags
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge, fabric_card: mpu-0 }
            exp_annotations: { summary: "The standby of edge is more than a second behind." }
      - eval_time: 6m
        alertname: FabricJournalFailed
        exp_alerts:
          - exp_labels: { severity: critical, fabric_chassis: edge, fabric_card: mpu-0 }
            exp_annotations: { summary: "edge mpu-0 cannot write its journal. Its log says why." }
      - eval_time: 6m
        alertname: FabricActorCrashed
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge, fabric_card: mpu-0 }
            exp_annotations: { summary: "An actor of edge mpu-0 has crashed. Its log says why." }
      - eval_time: 6m
        alertname: FabricMailboxBacklog
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge, fabric_card: mpu-0, actor: StoreActor }
            exp_annotations: { summary: "StoreActor of edge mpu-0 is not keeping up." }

  - name: A peer and a neighbor go; the standby's counts are no fault
    interval: 1m
    input_series:
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="mpu-0", state="active"}', values: 1x25 }
      - { series: 'fabric_card_state{fabric_chassis="edge", fabric_card="mpu-1", state="active"}', values: 0x25 }
      - { series: 'fabric_peers{fabric_chassis="edge", fabric_card="mpu-0", vpn_instance="red", protocol="bgp", state="down"}', values: 0x17 1x7 }
      - { series: 'fabric_peers{fabric_chassis="edge", fabric_card="mpu-1", vpn_instance="red", protocol="bgp", state="down"}', values: 1x25 }
      - { series: 'fabric_neighbors{fabric_chassis="edge", fabric_card="mpu-0", vpn_instance="red", protocol="pim"}', values: 1x17 0x7 }
      - { series: 'fabric_neighbors{fabric_chassis="edge", fabric_card="mpu-1", vpn_instance="red", protocol="pim"}', values: 0x25 }
    alert_rule_test:
      - { eval_time: 17m, alertname: FabricPeerDown }
      - { eval_time: 17m, alertname: FabricNeighborLost }
      - eval_time: 21m
        alertname: FabricPeerDown
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge, vpn_instance: red, protocol: bgp }
            exp_annotations: { summary: "edge has bgp sessions down in red." }
      - eval_time: 21m
        alertname: FabricNeighborLost
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge, vpn_instance: red, protocol: pim }
            exp_annotations: { summary: "edge has fewer PIM neighbors in red than 15 minutes ago." }

  - name: A storm slows joins and fills a queue; data that nobody wants is no fault
    interval: 1m
    input_series:
      - { series: 'fabric_join_duration_seconds_bucket{fabric_chassis="edge", fabric_card="line-card-1", le="0.25"}', values: 0+100x10 1050+50x10 }
      - { series: 'fabric_join_duration_seconds_bucket{fabric_chassis="edge", fabric_card="line-card-1", le="1"}', values: 0+100x21 }
      - { series: 'fabric_join_duration_seconds_bucket{fabric_chassis="edge", fabric_card="line-card-1", le="+Inf"}', values: 0+100x21 }
      - { series: 'fabric_drops_total{fabric_chassis="edge", fabric_card="line-card-1", reason="queue-full"}', values: 0x10 10+10x10 }
      - { series: 'fabric_drops_total{fabric_chassis="edge", fabric_card="line-card-1", reason="no-entry"}', values: 0+500x21 }
    alert_rule_test:
      - { eval_time: 10m, alertname: FabricSlowJoins }
      - { eval_time: 10m, alertname: FabricOverloaded }
      - eval_time: 18m
        alertname: FabricSlowJoins
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge }
            exp_annotations: { summary: "More than one join in a hundred takes edge over 250 ms." }
      - eval_time: 18m
        alertname: FabricOverloaded
        exp_alerts:
          - exp_labels: { severity: warning, fabric_chassis: edge, reason: queue-full }
            exp_annotations: { summary: "edge keeps dropping packets: queue-full." }
