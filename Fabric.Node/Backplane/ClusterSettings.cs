using Akka.Configuration;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Backplane;

/// <summary>How the nodes of a redundant chassis are joined: Akka.Cluster on loopback.</summary>
internal static class ClusterSettings
{
    public static Config For(CardId card) => ConfigurationFactory.ParseString($$"""
        akka.actor {
          provider = cluster

          # In the place of the default serializer and not beside it, since that one would build any type that a sender names.
          serializers.json = "{{typeof(CardSerializer).AssemblyQualifiedName}}"
          warn-on-json-serializer-usage = false
        }
        akka.remote {
          untrusted-mode = on
          trusted-selection-paths = ["/user/{{BackplaneActor.Name}}", "/system/cluster/core/daemon", "/system/cluster/heartbeatReceiver"]
          retry-gate-closed-for = 500ms
          default-remote-dispatcher.executor = default-executor
          backoff-remote-dispatcher.executor = default-executor
          dot-netty.tcp {
            hostname = "127.0.0.1"
            port = 0

            # One message may hold three configurations of the largest size: the running one, the saved one, and one to roll back to.
            maximum-frame-size = 32MiB
            send-buffer-size = 1MiB
            receive-buffer-size = 1MiB
            batching.enabled = false
            server-socket-worker-pool { pool-size-min = 1, pool-size-max = 1 }
            client-socket-worker-pool { pool-size-min = 1, pool-size-max = 1 }
          }
        }
        akka.cluster {
          roles = ["{{card}}", "{{Release.Own.ToRole()}}"]
          gossip-interval = 500ms
          periodic-tasks-initial-delay = 100ms
          seed-node-timeout = 1s
          retry-unsuccessful-join-after = 2s

          # No node is downed for being unreachable: it forwards on, and comes back as it was.
          downing-provider-class = ""
          failure-detector {
            implementation-class = "Akka.Remote.DeadlineFailureDetector, Akka.Remote"
            heartbeat-interval = 250ms
            acceptable-heartbeat-pause = 1500ms
            monitored-by-nr-of-members = 256
          }
        }
        """);
}
