using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>Keep a session with a peer.</summary>
/// <param name="Peer">The peer.</param>
/// <param name="Endpoint">Null while it is shut down, or has no address to speak from.</param>
/// <param name="Timers">Its timers.</param>
internal sealed record MsdpPeerOrder(Address Peer, Endpoint? Endpoint, MsdpTimers Timers) : PeerOrder(Peer)
{
    public bool IsShutdown { get; init; }

    /// <summary>Whether a route leads to the peer.</summary>
    public bool IsReachable { get; init; }

    public bool Caches { get; init; }

    /// <summary>The least TTL of a packet that goes to it in an SA; null if none does.</summary>
    public byte? MinimumTtl { get; init; }

    /// <summary>The most of its SAs to keep, whether or not they are cached.</summary>
    public int Limit { get; init; } = HeardSas.Ceiling;

    public override ItemKey Key => new(ItemKind.MsdpPeer, A: Peer);

    public override Protocol Protocol => Protocol.Msdp;

    public static MsdpPeerOrder Read(Unpacker from) =>
        new(from.Address(), from.Flag() ? Endpoint.Read(from) : null, new(from.Duration(), from.Duration(), from.Duration()))
        {
            IsShutdown = from.Flag(),
            IsReachable = from.Flag(),
            Caches = from.Flag(),
            MinimumTtl = (byte?)from.Optional(),
            Limit = (int)from.Number(),
        };

    public override void Write(Packer packer)
    {
        packer.Address(Peer).Flag(Endpoint is not null);
        Endpoint?.Write(packer);
        packer.Duration(Timers.KeepAlive).Duration(Timers.Hold).Duration(Timers.Retry);
        packer.Flag(IsShutdown).Flag(IsReachable).Flag(Caches).Optional(MinimumTtl).Number(Limit);
    }
}

/// <summary>Announce a source to a peer: now, whenever the session comes up, and once in every period.</summary>
/// <param name="Peer">The peer.</param>
/// <param name="Channel">The source and its group.</param>
/// <param name="Rp">The RP to name.</param>
/// <param name="From">The peer that it was learned from; null for a source of this router's own.</param>
/// <param name="AnswersRequests">Whether the peer may ask for its group.</param>
internal sealed record SaOrder(Address Peer, Channel Channel, Address Rp, Address? From, bool AnswersRequests) : Order, IPeerItem
{
    public override ItemKey Key => SaKey.Of(ItemKind.Sa, Peer, Channel);

    public override Protocol Protocol => Protocol.Msdp;

    public static SaOrder Read(Unpacker from) =>
        new(from.Address(), from.Channel(), from.Address(), from.Flag() ? from.Address() : null, from.Flag());

    public override void Write(Packer packer)
    {
        packer.Address(Peer).Channel(Channel).Address(Rp).Flag(From is not null);
        if (From is { } from) packer.Address(from);
        packer.Flag(AnswersRequests);
    }
}

/// <summary>Ask a peer for a group's sources: now, and whenever the session comes up.</summary>
internal sealed record SaRequestOrder(Address Peer, Address Group) : Order, IPeerItem
{
    public override ItemKey Key => new(ItemKind.SaRequest, A: Peer, B: Group);

    public override Protocol Protocol => Protocol.Msdp;

    public static SaRequestOrder Read(Unpacker from) => new(from.Address(), from.Address());

    public override void Write(Packer packer) => packer.Address(Peer).Address(Group);
}

/// <summary>Pass a channel's packets from this peer's SAs down the shared tree.</summary>
internal sealed record SaDeliveryOrder(Address Peer, Channel Channel) : Order, IPeerItem
{
    public override ItemKey Key => SaKey.Of(ItemKind.SaDelivery, Peer, Channel);

    public override Protocol Protocol => Protocol.Msdp;

    public static SaDeliveryOrder Read(Unpacker from) => new(from.Address(), from.Channel());

    public override void Write(Packer packer) => packer.Address(Peer).Channel(Channel);
}
