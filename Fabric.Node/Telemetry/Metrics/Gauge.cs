namespace Fabric.Node.Telemetry.Metrics;

/// <summary>How the points of a metric that have the same labels become one.</summary>
internal enum Folding
{
    Sum,
    Largest,

    /// <summary>A sum that never falls, though a <c>reset</c> clears one of its parts, or an interface goes and takes its own.</summary>
    Count,
}

/// <summary>A value, with one label for each that its metric has. The part of a count also says which it is.</summary>
internal readonly record struct Point(double Value, string? A = null, string? B = null, string? C = null)
{
    public object? Part { get; init; }
}

/// <summary>
/// A metric that is read when it is collected, and so costs nothing in between. No label holds a group, a source or an address:
/// each takes its values from an enumeration or from the configuration.
/// </summary>
internal sealed record Gauge(string Name, string Unit, Folding Folding, string Description, params string[] Labels)
{
    private const string Vpn = "vpn.instance", Direction = "network.io.direction";

    public static Gauge Entries { get; } =
        new("fabric.entries", "{entry}", Folding.Sum, "Multicast routing entries.", Vpn, "network.type");

    public static Gauge Groups { get; } =
        new("fabric.groups", "{group}", Folding.Sum, "Groups with members, once for each link or snooped port.", Vpn, "protocol");

    public static Gauge Neighbors { get; } = new("fabric.neighbors", "{neighbor}", Folding.Sum, "PIM neighbors.", Vpn, "protocol");

    public static Gauge Peers { get; } =
        new("fabric.peers", "{peer}", Folding.Sum, "MSDP, BGP and BFD sessions, up or down.", Vpn, "protocol", "state");

    public static Gauge Messages { get; } =
        new("fabric.messages", "{message}", Folding.Count, "Control messages.", "protocol", "type", Direction);

    public static Gauge Drops { get; } =
        new("fabric.drops", "{packet}", Folding.Count, "Packets, or parts of them, that were dropped.", "protocol", "reason");

    public static Gauge Traffic { get; } =
        new("fabric.interface.packets", "{packet}", Folding.Count, "Routed multicast data.", Vpn, "interface", Direction);

    public static Gauge CardState { get; } =
        new("fabric.card.state", "{card}", Folding.Sum, "1 for the state that a card is in, and 0 for the others.", "card", "state");

    public static Gauge Epoch { get; } = new("fabric.epoch", "{epoch}", Folding.Largest, "The epoch that a card leads or follows.");

    public static Gauge Switchover { get; } =
        new("fabric.switchover.duration", "s", Folding.Largest, "How long this MPU's last switchover took, once it knew of the need.");

    public static Gauge StandbyLag { get; } =
        new("fabric.standby.lag", "s", Folding.Largest, "The age of the oldest change that the standby has not confirmed.");

    public static Gauge JournalFailed { get; } =
        new("fabric.journal.failed", "{journal}", Folding.Largest, "1 while this MPU's journal cannot be written.");

    public static Gauge Outbox { get; } =
        new("fabric.outbox.depth", "{change}", Folding.Sum, "Changes that a line card keeps until they are safe on the MPUs.");

    public static Gauge Mailbox { get; } =
        new("fabric.mailbox.depth", "{message}", Folding.Largest, "The most messages or packets that wait for one actor.", "actor");

    public static Gauge Memory { get; } = new("fabric.process.memory.usage", "By", Folding.Sum, "Resident memory.");

    public static Gauge Processor { get; } = new("fabric.process.cpu.time", "s", Folding.Count, "Processor time.");

    public static IReadOnlyList<Gauge> All { get; } =
    [
        Entries, Groups, Neighbors, Peers, Messages, Drops, Traffic, CardState, Epoch, Switchover, StandbyLag, JournalFailed, Outbox,
        Mailbox, Memory, Processor,
    ];
}
