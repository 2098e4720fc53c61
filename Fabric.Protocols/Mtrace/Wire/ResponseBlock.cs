namespace Fabric.Protocols.Mtrace.Wire;

/// <summary>RFC 8487, 3.2.4. Version 1 has the same numbers.</summary>
internal enum ForwardingCode : byte
{
    NoError = 0x00,
    WrongIf = 0x01,
    PruneSent = 0x02,
    PruneRcvd = 0x03,
    Scoped = 0x04,
    NoRoute = 0x05,
    WrongLastHop = 0x06,
    NotForwarding = 0x07,
    ReachedRp = 0x08,
    RpfIf = 0x09,
    NoMulticast = 0x0A,
    InfoHidden = 0x0B,
    ReachedGw = 0x0C,
    UnknownQuery = 0x0D,
    FatalError = 0x80,
    NoSpace = 0x81,
    OldRouter = 0x82,
    AdminProhib = 0x83,
}

/// <summary>What one router says of itself (RFC 8487, 3.2.4 and 3.2.5). A count is null where the router has none to report.</summary>
/// <param name="Incoming">The address of the interface toward the source; in IPv6, a global address of the router.</param>
/// <param name="Outgoing">The address of the interface toward the receiver. IPv6 has none.</param>
/// <param name="Upstream">The next router toward the source; none at the first hop.</param>
internal sealed record ResponseBlock(Address Incoming, Address Outgoing, Address Upstream)
{
    private const int ReturnedBlocks = 1;

    /// <summary>The middle 32 bits of an NTP timestamp.</summary>
    public uint ArrivalTime { get; init; }

    /// <summary>Only in IPv6.</summary>
    public uint IncomingId { get; init; }

    /// <summary>Only in IPv6.</summary>
    public uint OutgoingId { get; init; }

    /// <summary>All multicast data that has come in by the incoming interface.</summary>
    public ulong? InputPackets { get; init; } = 0;

    public ulong? OutputPackets { get; init; } = 0;

    public ulong? ChannelPackets { get; init; } = 0;

    /// <summary>Only in version 2: an IANAipRouteProtocol.</summary>
    public int UnicastProtocol { get; init; }

    /// <summary>In version 2 an IANAipMRouteProtocol. Version 1 has numbers of its own.</summary>
    public int MulticastProtocol { get; init; }

    /// <summary>Only in IPv4: a packet needs a higher TTL to be forwarded.</summary>
    public byte TtlThreshold { get; init; }

    /// <summary>The S bit: <see cref="ChannelPackets"/> counts other sources too.</summary>
    public bool CountsManySources { get; init; }

    /// <summary>Of the route to the source; null on group state.</summary>
    public int? PrefixLength { get; init; } = 0;

    public ForwardingCode Code { get; init; }

    /// <summary>Only in version 2: the Augmented Response Blocks that follow it.</summary>
    public ValueList<Extension> Augments { get; init; }

    /// <summary>How many blocks before this one have gone to the client already.</summary>
    public int Returned => Augments.Where(each => each is { Type: ReturnedBlocks, Value.Count: > 0 }).Select(each => (int)each.Value[^1])
        .FirstOrDefault();

    public static ResponseBlock Zeroed(Family family) => new(Address.Any(family), Address.Any(family), Address.Any(family));

    /// <summary>32384 is what sixteen bits keep of the seconds from 1900 to 1970.</summary>
    public static uint TimeOf(Instant at) => (uint)(at.Milliseconds / 1000 + 32384 << 16) + (uint)((at.Milliseconds % 1000 << 16) / 1000);

    public ResponseBlock After(int returned) => this with { Augments = [new(ReturnedBlocks, [0, (byte)returned])] };
}
