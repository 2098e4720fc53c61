namespace Fabric.Protocols.Mtrace;

/// <summary>What one line card's forwarder has counted for a hop. Without its counts, it is the question.</summary>
internal sealed record TrafficReading(InterfaceName Incoming, InterfaceName Outgoing, Channel Channel) : Reading
{
    /// <summary>All multicast data that came in by <see cref="Incoming"/>.</summary>
    public long Received { get; init; }

    /// <summary>All that was routed out by <see cref="Outgoing"/>.</summary>
    public long Sent { get; init; }

    /// <summary>What matched the channel's entry; null if the forwarder has none.</summary>
    public long? Matched { get; init; }

    /// <summary>That entry is the group's, for every source.</summary>
    public bool IsShared { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.TrafficReading, Incoming, Channel);

    public static TrafficReading Read(Unpacker from) => new(from.Interface(), from.Interface(), from.Channel())
    {
        Received = from.Number(),
        Sent = from.Number(),
        Matched = from.Optional(),
        IsShared = from.Flag(),
    };

    public override void Write(Packer packer) =>
        packer.Interface(Incoming).Interface(Outgoing).Channel(Channel).Number(Received).Number(Sent).Optional(Matched).Flag(IsShared);
}
