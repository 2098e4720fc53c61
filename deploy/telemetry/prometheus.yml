# Scrapes a redundant chassis on this host, with line cards in slots 1 and 2. Each card is a target, so that a dead one shows in `up`.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: fabric
    static_configs:
      - targets: [127.0.0.1:9464, 127.0.0.1:9465, 127.0.0.1:9467, 127.0.0.1:9468]
