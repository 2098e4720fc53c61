using System.Diagnostics.Metrics;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.Telemetry;

/// <summary>The metrics that count events as they happen. They cost next to nothing until <see cref="Export"/> listens.</summary>
internal static class Signals
{
    public const string Name = "Fabric";

    private static readonly Meter Meter = new(Name);

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
    };

    public static Counter<long> Promotions { get; } =
        Meter.CreateCounter<long>("fabric.promotions", "{epoch}", "Times that this MPU became active.");

    public static Counter<long> ActorRestarts { get; } =
        Meter.CreateCounter<long>("fabric.actor.crashes", "{crash}", "Actors that crashed.");

    public static Counter<long> JournalBytes { get; } =
        Meter.CreateCounter<long>("fabric.journal.written", "By", "Bytes of facts journaled.");

    public static Counter<long> SpansSkipped { get; } =
        Meter.CreateCounter<long>("fabric.spans.skipped", "{span}", "Spans that were left out of a storm.");

    public static Histogram<double> JournalTime { get; } =
        Meter.CreateHistogram("fabric.journal.write.duration", "s", "How long a write to the journal took.", null, Seconds);

    public static Histogram<double> JoinTime { get; } = Meter.CreateHistogram(
        "fabric.join.duration", "s", "From a new member or Join to the forwarder's entry, or to the Join upstream.", null, Seconds);

    /// <summary>A counter that has never been added to is not exported, and its first step would then be missed.</summary>
    public static void StartAtZero()
    {
        foreach (var counter in new[] { Promotions, ActorRestarts, JournalBytes, SpansSkipped }) counter.Add(0);
    }

    /// <summary>Whether a fact that is new asks for traffic, and the time until it is served is being measured.</summary>
    public static bool IsTimedJoin(Change change) => JoinTime.Enabled && !change.Removed
        && ((change.Item as SnoopedMemberFact)?.Member ?? change.Item) is JoinFact or MemberFact { ShapesTree: true, IsExcluded: false };

    /// <summary>One measurement for a batch: that of its oldest join. Hosts' clocks may differ a little.</summary>
    public static void JoinReached(string stage, Cause cause, TimeProvider time)
    {
        if (cause.Joined is { } at) JoinTime.Record(Math.Max(0, (time.GetUtcNow() - at).TotalSeconds), tag: new("stage", stage));
    }
}
