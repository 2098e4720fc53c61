using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Recordings;

/// <summary>
/// One run of a lab, as its web page gets it. Links and their ends are known by their places in <paramref name="Links"/>.
/// </summary>
internal sealed record Recording(
    string Name, long DurationMs, IReadOnlyList<RecordedNode> Nodes, IReadOnlyList<IReadOnlyList<RecordedEnd>> Links,
    IReadOnlyList<RecordedStep> Steps, IReadOnlyList<RecordedGroup> Groups, bool HasMoreGroups, RecordedFailure? Failure);

/// <summary>A value through time. It has an item only for each change.</summary>
internal sealed class Track<T> : List<Moment<T>>
{
    public void Set(TimeSpan at, T value)
    {
        if (!EqualityComparer<T>.Default.Equals(value, this is [.., var last] ? last.Value : default))
            Add(new((long)at.TotalMilliseconds, value));
    }
}

internal readonly record struct Moment<T>(long AtMs, T Value);

/// <summary>A device with its cards, or a host with its addresses.</summary>
internal sealed record RecordedNode(string Name, bool IsHost, IReadOnlyList<Prefix> Addresses)
{
    public Track<ValueList<RecordedCard>> Cards { get; } = [];
}

internal sealed record RecordedCard(CardRole Role, int Slot, CardState State);

internal sealed record RecordedEnd(string Node, InterfaceName? Port, string? Brief)
{
    public Track<LinkState> State { get; } = [];
}

/// <summary>A step that was never reached has no time.</summary>
internal sealed record RecordedStep(int Line, string Text, long? AtMs);

internal sealed record RecordedFailure(int Step, string Expected, string Found, string? Why);

internal sealed record RecordedGroup(Address Group)
{
    /// <summary>What left each end, as the runner counted it, under "link.end".</summary>
    public Dictionary<string, Track<Sent>> Sent { get; } = [];

    /// <summary>By host.</summary>
    public Dictionary<string, Track<bool>> Joined { get; } = [];

    /// <summary>By device.</summary>
    public Dictionary<string, Track<ValueList<RecordedEntry>>> Entries { get; } = [];
}

/// <summary>A group's packets a second, plain or in a tunnel and in Registers, and the other messages that named it.</summary>
internal readonly record struct Sent(long Data, long Registers, ValueList<string> Messages);

/// <summary>What lasts of a row of <c>display multicast entries</c>.</summary>
internal sealed record RecordedEntry(
    string? Vpn, string? Source, string? Protocol, string? Incoming, string? Neighbor, ValueList<string?> Outgoing);
