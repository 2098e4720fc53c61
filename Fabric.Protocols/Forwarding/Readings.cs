namespace Fabric.Protocols.Forwarding;

/// <summary>An entry as one card's forwarder has it, with the packets that matched it and the copies that left.</summary>
internal sealed record EntryReading(int Slot, ForwardingOrder Entry, long Packets, long Bytes, long Copies) : Reading
{
    /// <summary>The packets that the forwarder has matched by itself since the fast-forwarding cache was last reset.</summary>
    public long FastPackets { get; init; }

    /// <summary>Whether the line card gets a copy of each packet.</summary>
    public bool Punts { get; init; }

    /// <summary>Whether it is from an earlier session, and waits to be ordered again or swept.</summary>
    public bool IsStale { get; init; }

    /// <summary>When its flow ends if no more packets come; null without a flow.</summary>
    public Instant? FlowEnds { get; init; }

    public override ItemKey Key => Entry.Key with { Kind = ItemKind.EntryReading, Tag = Slot };

    public static EntryReading Read(Unpacker from) =>
        new((int)from.Number(), ForwardingOrder.Read(from), from.Number(), from.Number(), from.Number())
        {
            FastPackets = from.Number(),
            Punts = from.Flag(),
            IsStale = from.Flag(),
            FlowEnds = from.Flag() ? from.Instant() : null,
        };

    public override void Write(Packer packer)
    {
        Entry.Write(packer.Number(Slot));
        packer.Number(Packets).Number(Bytes).Number(Copies).Number(FastPackets).Flag(Punts).Flag(IsStale).Flag(FlowEnds is not null);
        if (FlowEnds is { } end) packer.Instant(end);
    }
}

/// <summary>One card's count of each <see cref="ForwardingEvent"/> in turn, and the misses that a port may punt each second.</summary>
internal sealed record EventReading(int Slot, Family Family, ValueList<long> Counts, int MissLimit) : Reading
{
    public override ItemKey Key => new(ItemKind.EventReading, A: Address.Any(Family), Tag: Slot);

    public static EventReading Read(Unpacker from) =>
        new((int)from.Number(), from.Family(), from.List(each => each.Number()), (int)from.Number());

    public override void Write(Packer packer) =>
        packer.Number(Slot).Byte((byte)Family).List(Counts, (each, count) => each.Number(count)).Number(MissLimit);
}

/// <summary>What a line card counts of the data that it sees.</summary>
internal enum ForwardingEvent
{
    /// <summary>A flow began on an entry that was there.</summary>
    Active,

    /// <summary>A flow ended because its packets had.</summary>
    Inactive,

    /// <summary>A flow began with a packet that had no entry.</summary>
    NoCache,

    /// <summary>A packet without an entry could not be reported or held.</summary>
    NoCacheDropped,

    /// <summary>A flow was found to fail the RPF check, or such a flow was renewed to draw another Assert.</summary>
    WrongInterface,

    /// <summary>An entry on the shared tree began to wait for its source's.</summary>
    SptSwitch,

    /// <summary>A copy of a first packet was not made, for <c>max-copy-count</c>.</summary>
    CopyLimited,

    /// <summary>The forwarder counts this and the next for both families together.</summary>
    TtlExpired,
    TooBig,
}
