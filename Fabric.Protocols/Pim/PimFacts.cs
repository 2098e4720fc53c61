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
            ReadsAttributes = from.HasMore && from.Flag(),
        });

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Address(Address).Instant(Since).Instant(Expires);
        packer.Duration(Hello.Holdtime).Optional(Hello.DrPriority).Optional(Hello.GenerationId).Flag(Hello.PruneDelay is not null);
        if (Hello.PruneDelay is { } delay) packer.Duration(delay.Propagation).Duration(delay.Override).Flag(delay.TracksNeighbors);
        packer.List(Hello.Addresses, (each, address) => each.Address(address)).Flag(Hello.StateRefreshInterval is not null);
        if (Hello.StateRefreshInterval is { } interval) packer.Duration(interval);
        packer.Flag(Hello.IsBidirCapable).Flag(Hello.ReadsAttributes);
    }

    public override bool Changes(Fact earlier) => Hello != ((NeighborFact)earlier).Hello;
}
