using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Packets;

/// <summary>What was read from a packet, or why it is malformed. Bad packets come at a sender's pace, so they are not exceptions.</summary>
internal readonly record struct Parsed<T>(T? Value, string? Fault)
    where T : class
{
    /// <summary>What the fault counts as.</summary>
    public Counter Counter { get; private init; } = Counter.Malformed;

    public static implicit operator Parsed<T>(T value) => new(value, null);

    public static implicit operator Parsed<T>(Malformed malformed) => new(null, malformed.Reason) { Counter = malformed.Counter };
}

internal readonly record struct Malformed(string Reason, Counter Counter = Counter.Malformed);
