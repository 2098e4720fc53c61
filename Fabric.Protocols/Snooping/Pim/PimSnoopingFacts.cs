using Fabric.Protocols.Links;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Pim;

/// <summary>A PIM router in a bridge, and how long its Hellos say that a Prune waits to be overridden.</summary>
internal sealed record SnoopedNeighborFact(InterfaceName Bridge, Address Address, Attachment At, Instant Since)
    : BridgeFact(Bridge, Whole(Address.Family)), ITimedFact
{
    public Instant Due { get; init; }

    public TimeSpan OverrideInterval { get; init; }

    public override ItemKey Key => new(ItemKind.SnoopedNeighbor, Bridge, Address);

    public static SnoopedNeighborFact Read(Unpacker from) => new(from.Interface(), from.Address(), Attachment.Read(from), from.Instant())
    {
        Due = from.Instant(),
        OverrideInterval = from.Duration(),
    };

    public override void Write(Packer packer) =>
        At.Write(packer.Interface(Bridge).Address(Address)).Instant(Since).Instant(Due).Duration(OverrideInterval);

    public override bool Changes(Fact earlier) => At != ((SnoopedNeighborFact)earlier).At;
}

/// <summary>
/// What the routers at one place have asked of an upstream neighbor (RFC 8220, 2.6): to have a (*,G) or an (S,G), or with
/// <paramref name="IsRptPrune"/> to have a source left out of the (*,G).
/// </summary>
internal sealed record SnoopedJoinFact(InterfaceName Bridge, Channel Channel, Attachment At, Address Upstream, bool IsRptPrune)
    : BridgeFact(Bridge, Channel), ITimedFact
{
    /// <summary>Null until that neighbor's Hello has been heard.</summary>
    public Attachment? UpstreamAt { get; init; }

    public Instant Expires { get; init; }

    /// <summary>When a Prune that is pending takes effect.</summary>
    public Instant PruneAt { get; init; } = Instant.Never;

    public Instant Due => Instant.Min(Expires, PruneAt);

    public override bool ShapesTree => !IsRptPrune || PruneAt.IsNever;

    /// <summary>The neighbors of one link are told apart by the last 18 bits of their addresses.</summary>
    public override ItemKey Key => new(
        ItemKind.SnoopedJoin, Bridge, Channel.Source, Channel.Group,
            At.Bits << 19 | (long)(Upstream.Low & 0x3_FFFF) << 1 | (IsRptPrune ? 1L : 0));

    public static SnoopedJoinFact Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), Attachment.Read(from), from.Address(), from.Flag())
        {
            Expires = from.Instant(),
            PruneAt = from.Instant(),
            UpstreamAt = from.Flag() ? Attachment.Read(from) : null,
        };

    public override void Write(Packer packer)
    {
        At.Write(packer.Interface(Bridge).Channel(Channel)).Address(Upstream).Flag(IsRptPrune).Instant(Expires).Instant(PruneAt);
        packer.Flag(UpstreamAt is not null);
        UpstreamAt?.Write(packer);
    }

    public override bool Changes(Fact earlier) => earlier is SnoopedJoinFact old && (At, UpstreamAt) != (old.At, old.UpstreamAt);
}
