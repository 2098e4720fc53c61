using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Fabric.Node.Telemetry;

/// <summary>Fabric's spans and metrics. They cost next to nothing until <see cref="Export"/> listens.</summary>
internal static class Signals
{
    public const string Name = "Fabric";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);

    public static UpDownCounter<long> Entries { get; } =
        Meter.CreateUpDownCounter<long>("fabric.entries", "{entry}", "Multicast routing entries.");

    public static Counter<long> Promotions { get; } =
        Meter.CreateCounter<long>("fabric.promotions", "{epoch}", "Times that this MPU became active.");

    public static Counter<long> ActorRestarts { get; } =
        Meter.CreateCounter<long>("fabric.actor.crashes", "{crash}", "Actors that crashed.");

    public static Counter<long> JournalBytes { get; } =
        Meter.CreateCounter<long>("fabric.journal.written", "By", "Bytes of facts journaled.");

    /// <summary>Begins a trace.</summary>
    public static Activity? Cause(string name, DateTimeOffset began = default) =>
        Source.StartActivity(name, ActivityKind.Internal, default(ActivityContext), startTime: began);

    /// <summary>Continues a trace. Work without a cause, such as a refresh that changes nothing, makes no span.</summary>
    public static Activity? Effect(string name, ActivityContext cause) =>
        cause == default ? null : Source.StartActivity(name, ActivityKind.Internal, cause);

    extension(ActivityContext cause)
    {
        /// <summary>Work that is batched goes into the trace of its first cause.</summary>
        public ActivityContext Or(ActivityContext? later) => cause == default ? later.GetValueOrDefault() : cause;
    }
}
