apiVersion: 1
providers:
  - { name: Fabric, folder: Fabric, type: file, options: { path: /etc/grafana/fabric } }
