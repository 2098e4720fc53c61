# A chassis across hosts. Every host has a copy of this file: see docs/hosts.md.
name: edge
cards:
  mpu-0: {address: 10.99.0.1}
  mpu-1: {address: 10.99.0.2}
  line-card-1:
    address: 10.99.0.11
    fabric: 10.98.0.11
    ports: {GigabitEthernet1/0/1: eth1}
  line-card-2:
    address: 10.99.0.12
    fabric: 10.98.0.12
    ports: {GigabitEthernet2/0/1: eth1}
