# Test with: promtool test rules alerts.test.yml
groups:
  - name: fabric-chassis
    rules:
      - alert: FabricCardDown
        expr: up{job="fabric"} == 0
        for: 30s
        labels: { severity: warning }
        annotations: { summary: "The card at {{ $labels.instance }} does not answer." }

      - alert: FabricNoActiveMpu
        expr: sum by (fabric_chassis) (fabric_card_state{state="active"}) == 0
        for: 30s
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.fabric_chassis }} has no active MPU. Its streams flow on, and no new one starts." }

      - alert: FabricTwoActiveMpus
        expr: sum by (fabric_chassis) (fabric_card_state{state="active"}) > 1
        for: 30s
        labels: { severity: critical }
        annotations: { summary: "Both MPUs of {{ $labels.fabric_chassis }} are active, so they cannot reach each other." }

      # A chassis of one process is not meant to have one.
      - alert: FabricNoStandby
        expr: sum by (fabric_chassis) (fabric_card_state{state="standby"}) == 0 and count by (fabric_chassis) (fabric_epoch) > 1
        for: 2m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.fabric_chassis }} has no standby that is ready to take over." }

      - alert: FabricSwitchedOver
        expr: max by (fabric_chassis) (fabric_epoch) > (max by (fabric_chassis) (fabric_epoch offset 10m) > 0)
        labels: { severity: info }
        annotations: { summary: "{{ $labels.fabric_chassis }} has switched over in the last ten minutes." }

      - alert: FabricStandbyLags
        expr: fabric_standby_lag_seconds > 1
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "The standby of {{ $labels.fabric_chassis }} is more than a second behind." }

      - alert: FabricJournalFailed
        expr: fabric_journal_failed == 1
        for: 30s
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.fabric_chassis }} {{ $labels.fabric_card }} cannot write its journal. Its log says why." }

      - alert: FabricActorCrashed
        expr: increase(fabric_actor_crashes_total[10m]) > 0
        labels: { severity: warning }
        annotations: { summary: "An actor of {{ $labels.fabric_chassis }} {{ $labels.fabric_card }} has crashed. Its log says why." }

      - alert: FabricMailboxBacklog
        expr: fabric_mailbox_depth > 1000
        for: 2m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.actor }} of {{ $labels.fabric_chassis }} {{ $labels.fabric_card }} is not keeping up." }

  # Both MPUs report these, and the active one's count.
  - name: fabric-protocols
    rules:
      - alert: FabricPeerDown
        expr: |
          max by (fabric_chassis, vpn_instance, protocol) (
            fabric_peers{state="down"} and on (fabric_chassis, fabric_card) fabric_card_state{state="active"} == 1) > 0
        for: 2m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.fabric_chassis }} has {{ $labels.protocol }} sessions down in {{ $labels.vpn_instance }}." }

      - alert: FabricNeighborLost
        expr: |
          max by (fabric_chassis, vpn_instance, protocol) (
            fabric_neighbors and on (fabric_chassis, fabric_card) fabric_card_state{state="active"} == 1)
          < max by (fabric_chassis, vpn_instance, protocol) (fabric_neighbors offset 15m)
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.fabric_chassis }} has fewer PIM neighbors in {{ $labels.vpn_instance }} than 15 minutes ago." }

      - alert: FabricSlowJoins
        expr: histogram_quantile(0.99, sum by (fabric_chassis, le) (rate(fabric_join_duration_seconds_bucket[5m]))) > 0.25
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "More than one join in a hundred takes {{ $labels.fabric_chassis }} over 250 ms." }

      - alert: FabricOverloaded
        expr: sum by (fabric_chassis, reason) (rate(fabric_drops_total{reason=~"queue-full|punt-limited|over-limit"}[2m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.fabric_chassis }} keeps dropping packets: {{ $labels.reason }}." }
