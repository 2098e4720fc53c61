# A chassis under traffic. docs/installing.md has the drill: docker compose kill, on the active MPU.
name: fabric

x-card: &card
  build: { context: ., dockerfile: deploy/Dockerfile }
  init: true
  network_mode: service:chassis
  volumes: [state:/var/lib/fabric, postgres-socket:/var/run/postgresql]
  environment:
    FABRIC_POSTGRES: Host=/var/run/postgresql;Database=fabric;Username=fabric
    OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4317
    OTEL_METRICS_EXPORTER: otlp,prometheus
    OTEL_BSP_SCHEDULE_DELAY: 500
    OTEL_METRIC_EXPORT_INTERVAL: 5000

x-mpu: &mpu
  <<: *card
  cap_drop: [ALL]
  depends_on:
    postgres: { condition: service_healthy }

x-line-card: &line-card
  <<: *card
  privileged: true
  volumes: [state:/var/lib/fabric]

x-host: &host
  build: { context: ., dockerfile: deploy/Dockerfile, target: host }
  init: true

services:
  # Holds the network namespace, and so the ports and the forwarding table, while cards come and go.
  chassis:
    <<: *host
    command: sleep infinity
    networks:
      default: { interface_name: eth0, gw_priority: 1 }
      sources: { interface_name: eth1, ipv4_address: 192.0.2.1 }
      receivers: { interface_name: eth2, ipv4_address: 198.51.100.1 }
    ports: [127.0.0.1:9090:9090]
    sysctls: [net.ipv6.conf.all.disable_ipv6=0]

  mpu-0:
    <<: *mpu
    command: node --role mpu --slot 0 --state /var/lib/fabric --config /etc/fabric/router.cfg
  mpu-1:
    <<: *mpu
    command: node --role mpu --slot 1 --state /var/lib/fabric --config /etc/fabric/router.cfg
  line-card-1:
    <<: *line-card
    command: node --role line-card --state /var/lib/fabric --port GigabitEthernet1/0/1=eth1
  line-card-2:
    <<: *line-card
    command: node --role line-card --state /var/lib/fabric --port GigabitEthernet2/0/1=eth2

  # It has no network, and trusts whoever has its socket.
  postgres:
    image: postgres:15
    network_mode: none
    environment: { POSTGRES_USER: fabric, POSTGRES_HOST_AUTH_METHOD: trust }
    volumes: [journal:/var/lib/postgresql/data, postgres-socket:/var/run/postgresql]
    healthcheck: { test: pg_isready -h 127.0.0.1 -U fabric, interval: 2s, retries: 30 }

  source:
    <<: *host
    command: iperf -c 232.0.2.1%eth0 -u -T 16 -l 200 -b 1000pps -t 86400
    networks:
      sources: { ipv4_address: 192.0.2.10 }
  receiver:
    <<: *host
    command: iperf -s -u -B 232.0.2.1%eth0 -H 192.0.2.10 -i 1
    networks:
      receivers: { ipv4_address: 198.51.100.10 }

  collector:
    image: otel/opentelemetry-collector:0.130.0
    volumes: [./deploy/telemetry/collector.yml:/etc/otelcol/config.yaml:ro]

  dashboard:
    image: mcr.microsoft.com/dotnet/aspire-dashboard:9
    ports: [127.0.0.1:18888:18888]

  # Beside the cards, whose metrics are on their loopback.
  prometheus:
    image: prom/prometheus:v2.53.0
    network_mode: service:chassis
    volumes: [./deploy/telemetry:/etc/prometheus:ro]

  grafana:
    image: grafana/grafana:11.6.0
    ports: [127.0.0.1:3000:3000]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/fabric/chassis.json
    volumes:
      - ./deploy/telemetry/grafana:/etc/grafana/fabric:ro
      - ./deploy/telemetry/grafana/datasource.yml:/etc/grafana/provisioning/datasources/fabric.yml:ro
      - ./deploy/telemetry/grafana/provider.yml:/etc/grafana/provisioning/dashboards/fabric.yml:ro

networks:
  sources:
    ipam: { config: [{ subnet: 192.0.2.0/24, gateway: 192.0.2.254 }] }
  receivers:
    ipam: { config: [{ subnet: 198.51.100.0/24, gateway: 198.51.100.254 }] }

volumes:
  state:
  journal:
  postgres-socket:
