using Akka.Configuration;
using Akka.TestKit.Xunit2;
using Fabric.Node.Actors;
using Fabric.Protocols.Chassis;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fabric.Tests.Node.Actors;

/// <summary>Single actors on real threads. Their clock stands still, so no session times out however busy the machine is.</summary>
public abstract class CardTestKit(Config extra = null) : TestKit(
    ConfigurationFactory.ParseString(SmallMailbox.Hocon + "akka.test.single-expect-default = 60s\nakka.loglevel = OFF")
        .WithFallback(extra ?? Config.Empty))
{
    internal CardContext Card { get; } =
        new(CardId.Mpu(0), new StoppedClock(), Random.Shared, NullLogger.Instance, "akka.actor.default-dispatcher", (_, _) => { });

    private sealed class StoppedClock : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch;

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period) =>
            System.CreateTimer(_ => { }, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }
}
