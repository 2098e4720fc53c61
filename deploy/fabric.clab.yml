# A redundant chassis between a source and a receiver. docs/installing.md says how to build its two images.
name: fabric
topology:
  nodes:
    edge:
      kind: linux
      image: fabric
      binds: [router.cfg:/etc/fabric/router.cfg:ro]

      # Links are made after the container has started.
      entrypoint: /bin/sh
      cmd: >-
        -c "until ip link show eth1 && ip link show eth2; do sleep 1; done;
        exec fabric run --redundant --config /etc/fabric/router.cfg --state /var/lib/fabric
        --port GigabitEthernet1/0/1=eth1 --port GigabitEthernet2/0/1=eth2"
    source:
      kind: linux
      image: fabric-host
      cmd: sleep infinity
      exec:
        - ip address add 192.0.2.10/24 dev eth1
        - ip route add 224.0.0.0/4 dev eth1
    receiver:
      kind: linux
      image: fabric-host
      cmd: sleep infinity
      exec:
        - ip address add 198.51.100.10/24 dev eth1
        - ip route add 192.0.2.0/24 via 198.51.100.1
        - ip route add 224.0.0.0/4 dev eth1
  links:
    - endpoints: [source:eth1, edge:eth1]
    - endpoints: [receiver:eth1, edge:eth2]
