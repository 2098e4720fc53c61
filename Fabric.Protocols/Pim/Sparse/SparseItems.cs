using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>
/// What the routers on one downstream link want of a tree (RFC 7761, 4.5.1 and 4.5.2). It is in the Prune-Pending state
/// while <paramref name="PruneAt"/> is set, and otherwise in Join. NoInfo is the lack of this fact.
/// </summary>
internal sealed record JoinFact(InterfaceName Interface, Channel Channel, Instant Since, Instant Expires, Instant PruneAt)
    : TreeFact(Channel), ITimedFact
{
    /// <summary>The RP that a Join(*,G) named. There is a fact for each RP, and only that of the group's own RP counts.</summary>
    public Address Rp { get; init; }

    /// <summary>The RPF vector that a Join(S,G) had.</summary>
    public Address? Vector { get; init; }

    public Instant Due => Instant.Min(Expires, PruneAt);

    public override ItemKey Key => KeyOf(Interface, Channel, Rp);

    public override Protocol Protocol => Channel.Family.Pim;

    public static ItemKey KeyOf(InterfaceName name, Channel channel, Address rp) =>
        channel.Source.IsAny ? new(ItemKind.Join, name, rp, channel.Group, Tag: 1) : ItemKey.Of(ItemKind.Join, name, channel);

    public static JoinFact Read(Unpacker from)
    {
        var fact = new JoinFact(from.Interface(), from.Channel(), from.Instant(), from.Instant(), from.Instant());
        return fact with { Rp = fact.Channel.Source.IsAny ? from.Address() : default, Vector = from.HasMore ? from.Address() : null };
    }

    public JoinFact OnJoin(Instant heldUntil) => this with { Expires = Instant.Max(Expires, heldUntil), PruneAt = Instant.Never };

    public JoinFact OnPrune(Instant overrideEnds) => PruneAt.IsNever ? this with { PruneAt = overrideEnds } : this;

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Channel(Channel).Instant(Since).Instant(Expires).Instant(PruneAt);
        if (Channel.Source.IsAny) packer.Address(Rp);
        if (Vector is { } vector) packer.Address(vector);
    }

    public override bool Changes(Fact earlier) => (Since, Vector) != (((JoinFact)earlier).Since, ((JoinFact)earlier).Vector);
}

/// <summary>
/// A downstream link does not want a source by the shared tree (4.5.3); or will not, from <paramref name="PendingUntil"/>.
/// </summary>
internal sealed record RptPruneFact(InterfaceName Interface, Channel Channel, Instant Since, Instant Expires, Instant PendingUntil)
    : TreeFact(Channel), ITimedFact
{
    public Instant Due => Instant.Min(Expires, PendingUntil);

    public override bool ShapesTree => PendingUntil.IsNever;

    public override ItemKey Key => ItemKey.Of(ItemKind.RptPrune, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static RptPruneFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Instant(), from.Instant(), from.Instant());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Channel(Channel).Instant(Since).Instant(Expires).Instant(PendingUntil);

    public override bool Changes(Fact earlier) => Since != ((RptPruneFact)earlier).Since;
}

/// <summary>
/// The entry has moved to its source's tree. Like the Keepalive Timer, this keeps it there once the reason has gone;
/// but not if the policy was to switch, and is no longer.
/// </summary>
internal sealed record SptFact(Channel Channel, bool PolicySwitched) : EntryFact(Channel)
{
    public override ItemKey Key => ItemKey.Of(ItemKind.Spt, InterfaceName.None, Channel);

    public static SptFact Read(Unpacker from) => new(from.Channel(), from.Flag());

    public override void Write(Packer packer) => packer.Channel(Channel).Flag(PolicySwitched);
}

/// <summary>Keep a channel joined at this neighbor. Its removal is the Prune.</summary>
internal sealed record UpstreamJoinOrder(InterfaceName Interface, Channel Channel, Address Neighbor) : Order
{
    /// <summary>Only for a (*,G).</summary>
    public Address Rp { get; init; }

    /// <summary>Only for an (S,G).</summary>
    public Address? Vector { get; init; }

    /// <summary>The neighbor has won an Assert, and is not the route's own.</summary>
    public bool FollowsAssert { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.UpstreamJoin, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static UpstreamJoinOrder Read(Unpacker from)
    {
        var order = new UpstreamJoinOrder(from.Interface(), from.Channel(), from.Address()) { FollowsAssert = from.Flag() };
        return order with { Rp = order.Channel.Source.IsAny ? from.Address() : default, Vector = from.HasMore ? from.Address() : null };
    }

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Channel(Channel).Address(Neighbor).Flag(FollowsAssert);
        if (Channel.Source.IsAny) packer.Address(Rp);
        if (Vector is { } vector) packer.Address(vector);
    }
}

/// <summary>Keep a source pruned off the shared tree that this link is joined to.</summary>
internal sealed record RptPruneOrder(InterfaceName Interface, Channel Channel) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.UpstreamRptPrune, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public override bool StopsMoreThan(Order? earlier) => earlier is null;

    public static RptPruneOrder Read(Unpacker from) => new(from.Interface(), from.Channel());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel);
}
