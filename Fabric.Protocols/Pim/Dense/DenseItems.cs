using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Asserts;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>A downstream link is Pruned (RFC 3973, 4.4.2); or in PrunePending, until <paramref name="PendingUntil"/>.</summary>
internal sealed record PruneFact(InterfaceName Interface, Channel Channel, TimeSpan Holdtime, Instant Expires, Instant PendingUntil)
    : TreeFact(Channel), ITimedFact
{
    public Instant Due => Instant.Min(Expires, PendingUntil);

    public override bool ShapesTree => PendingUntil.IsNever;

    public override ItemKey Key => ItemKey.Of(ItemKind.DensePrune, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static PruneFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Duration(), from.Instant(), from.Instant());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Channel(Channel).Duration(Holdtime).Instant(Expires).Instant(PendingUntil);

    public override bool Changes(Fact earlier) => false;
}

internal enum UpstreamState : byte
{
    Forwarding,
    Pruned,
    AckPending,
}

/// <summary>The upstream state machine of a channel (4.4.1).</summary>
/// <param name="Interface">The link toward the source, or one where an Assert was lost.</param>
/// <param name="Channel">Its channel.</param>
/// <param name="Neighbor">Whom it prunes and grafts.</param>
/// <param name="State">Its state.</param>
/// <param name="Timer">The Prune Limit Timer while it is Pruned, and the Graft Retry Timer in AckPending.</param>
/// <param name="OverrideAt">The Override Timer.</param>
internal sealed record UpstreamFact(
    InterfaceName Interface, Channel Channel, Address Neighbor, UpstreamState State, Instant Timer, Instant OverrideAt)
    : TreeFact(Channel), ITimedFact
{
    public Instant Due => Instant.Min(Timer, OverrideAt);

    /// <summary>While a channel is pruned no data keeps its entry, and without the entry nothing could graft it, or try again.</summary>
    public override bool ShapesTree => State is not UpstreamState.Forwarding;

    public override ItemKey Key => ItemKey.Of(ItemKind.DenseUpstream, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static UpstreamFact Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), from.Address(), (UpstreamState)from.Byte(), from.Instant(), from.Instant());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Channel(Channel).Address(Neighbor).Byte((byte)State).Instant(Timer).Instant(OverrideAt);

    public override bool Changes(Fact earlier) => false;
}

/// <summary>What a State Refresh message keeps from hop to hop, and when this router took it in.</summary>
internal readonly record struct Refresh(Address Originator, int Ttl, TimeSpan Interval, bool PrunesNow, Instant At)
{
    public static Refresh Read(Unpacker from) => new(from.Address(), from.Byte(), from.Duration(), from.Flag(), from.Instant());

    public void Write(Packer packer) => packer.Address(Originator).Byte((byte)Ttl).Duration(Interval).Flag(PrunesNow).Instant(At);
}

/// <summary>The last State Refresh that was accepted on a link. It shows that the source is still sending.</summary>
internal sealed record RefreshFact(InterfaceName Interface, Channel Channel, Address Sender, Refresh Refresh)
    : TreeFact(Channel), ITimedFact
{
    public Instant Due => Refresh.At + Refresh.Interval * 3.5;

    public override ItemKey Key => ItemKey.Of(ItemKind.Refresh, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static RefreshFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Address(), Refresh.Read(from));

    public override void Write(Packer packer) => Refresh.Write(packer.Interface(Interface).Channel(Channel).Address(Sender));
}

/// <summary>
/// Keep a channel coming from this neighbor, or keep it pruned. <paramref name="FlowingSince"/> is never, if no data comes.
/// </summary>
internal sealed record DenseUpstreamOrder(
    InterfaceName Interface, Channel Channel, Address Neighbor, bool IsWanted, Instant FlowingSince) : Order
{
    /// <summary>The link is not the way to the source, and the neighbor has beaten this router's Assert there.</summary>
    public bool HasLost { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.DenseUpstreamOrder, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public override bool StopsMoreThan(Order? earlier) => !IsWanted && earlier is not DenseUpstreamOrder { IsWanted: false };

    public static DenseUpstreamOrder Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), from.Address(), from.Flag(), from.Instant()) { HasLost = from.Flag() };

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Channel(Channel).Address(Neighbor).Flag(IsWanted).Instant(FlowingSince).Flag(HasLost);
}

/// <summary>Pass a State Refresh on, once. Or, if it was never taken in, originate one at each interval.</summary>
internal sealed record RefreshOrder(InterfaceName Interface, Channel Channel, Refresh Refresh, AssertMetric Metric, int MaskLength) : Order
{
    public bool Originates => Refresh.At.IsNever;

    public override ItemKey Key => ItemKey.Of(ItemKind.RefreshOrder, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static RefreshOrder Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), Refresh.Read(from), AssertMetric.Read(from), from.Byte());

    public override void Write(Packer packer)
    {
        Refresh.Write(packer.Interface(Interface).Channel(Channel));
        Metric.Write(packer);
        packer.Byte((byte)MaskLength);
    }
}
