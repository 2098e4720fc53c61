using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>This router on a link. An interface has this fact while PIM runs on it.</summary>
internal sealed record PimInterfaceFact(InterfaceName Interface, Address Address, uint GenerationId, Address DesignatedRouter) : Fact
{
    public bool IsDesignatedRouter => DesignatedRouter == Address;

    public override ItemKey Key => KeyOf(Interface, Address.Family);

    public override Protocol Protocol => Address.Family.Pim;

    public static ItemKey KeyOf(InterfaceName name, Family family) => new(ItemKind.PimInterface, name, Tag: (int)family);

    public static PimInterfaceFact Read(Unpacker from) => new(from.Interface(), from.Address(), (uint)from.Number(), from.Address());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Address(Address).Number(GenerationId).Address(DesignatedRouter);
}

/// <summary>A neighbor, and its last Hello.</summary>
internal sealed record NeighborFact(InterfaceName Interface, Address Address, Instant Since, Instant Expires, Hello Hello) : Fact
{
    public override ItemKey Key => new(ItemKind.Neighbor, Interface, Address);

    public override Protocol Protocol => Address.Family.Pim;

    public static NeighborFact Read(Unpacker from) =>
        new(from.Interface(), from.Address(), from.Instant(), from.Instant(), new(from.Duration())
        {
            DrPriority = (uint?)from.Optional(),
            GenerationId = (uint?)from.Optional(),
            PruneDelay = from.Flag() ? new(from.Duration(), from.Duration(), from.Flag()) : null,
            Addresses = from.List(each => each.Address()),
        StateRefreshInterval = from.Flag() ? from.Duration() : null,
        IsBidirCapable = from.Flag(),
        });

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Address(Address).Instant(Since).Instant(Expires);
        packer.Duration(Hello.Holdtime).Optional(Hello.DrPriority).Optional(Hello.GenerationId).Flag(Hello.PruneDelay is not null);
        if (Hello.PruneDelay is { } delay) packer.Duration(delay.Propagation).Duration(delay.Override).Flag(delay.TracksNeighbors);
        packer.List(Hello.Addresses, (each, address) => each.Address(address)).Flag(Hello.StateRefreshInterval is not null);
        if (Hello.StateRefreshInterval is { } interval) packer.Duration(interval);
        packer.Flag(Hello.IsBidirCapable);
    }

    public override bool Changes(Fact earlier) => Hello != ((NeighborFact)earlier).Hello;
}

/// <summary>
/// What the routers on one downstream link want of a source tree (RFC 7761, 4.5.2). It is in the Prune-Pending state
/// while <paramref name="PruneAt"/> is set, and otherwise in Join. NoInfo is the lack of this fact.
/// </summary>
internal sealed record JoinFact(InterfaceName Interface, Channel Channel, Instant Since, Instant Expires, Instant PruneAt)
    : TreeFact(Channel)
{
    public Instant Ends => Instant.Min(Expires, PruneAt);

    public override ItemKey Key => ItemKey.Of(ItemKind.Join, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static JoinFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Instant(), from.Instant(), from.Instant());

    public JoinFact OnJoin(Instant heldUntil) => this with { Expires = Instant.Max(Expires, heldUntil), PruneAt = Instant.Never };

    public JoinFact OnPrune(Instant overrideEnds) => PruneAt.IsNever ? this with { PruneAt = overrideEnds } : this;

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Channel(Channel).Instant(Since).Instant(Expires).Instant(PruneAt);

    public override bool Changes(Fact earlier) => Since != ((JoinFact)earlier).Since;
}

/// <summary>Keep a channel joined at this neighbor. Its removal is the Prune.</summary>
internal sealed record UpstreamJoinOrder(InterfaceName Interface, Channel Channel, Address Neighbor) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.UpstreamJoin, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static UpstreamJoinOrder Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Address());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Address(Neighbor);
}
