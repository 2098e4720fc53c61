namespace Fabric.Node.Actors;

/// <summary>The settings that every actor system of Fabric's shares.</summary>
internal static class ActorSystems
{
    /// <summary>One thread, on which actors take turns with one message each.</summary>
    public const string Bulk = "bulk-dispatcher";

    /// <summary>A thread for each core.</summary>
    public const string Entries = "entry-dispatcher";

    /// <summary>Cards log through their own logger, and a message to a card that has died is no news.</summary>
    public static string Quiet { get; } = SmallMailbox.Hocon + $$"""
        {{Bulk}} {
          type = Dispatcher
          executor = fork-join-executor
          dedicated-thread-pool.thread-count = 1
          throughput = 1
        }
        {{Entries}} {
          type = Dispatcher
          executor = fork-join-executor
          dedicated-thread-pool.thread-count = {{Environment.ProcessorCount}}
        }
        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          actor.internal-dispatcher.executor = default-executor
          scheduler.tick-duration = 50ms
        }

        """;
}
