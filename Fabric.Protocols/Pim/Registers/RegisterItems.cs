using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim.Registers;

/// <summary>Whom a source is registered with: its RP; or, by an Anycast-RP that is the source's DR itself, the other members.</summary>
internal sealed record RegisterPath(Address From, ValueList<Address> To)
{
    public static RegisterPath Read(Unpacker from) => new(from.Address(), from.List(each => each.Address()));

    public Packer Write(Packer packer) => packer.Address(From).List(To, (each, address) => each.Address(address));
}

/// <summary>
/// CouldRegister is true (RFC 7761, 4.4.1). The channel is in the Join state unless it has a <see cref="SuppressionFact"/>.
/// </summary>
internal sealed record RegisterOrder(Channel Channel, RegisterPath Path) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.Register, InterfaceName.RegisterTunnel, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static RegisterOrder Read(Unpacker from) => new(from.Channel(), RegisterPath.Read(from));

    public override void Write(Packer packer) => Path.Write(packer.Channel(Channel));
}

/// <summary>The RP has said to stop: the Prune state, or Join-Pending once a Null-Register has gone.</summary>
internal sealed record SuppressionFact(Channel Channel, RegisterPath Path, bool IsProbing, Instant Due) : TreeFact(Channel), ITimedFact
{
    public override ItemKey Key => ItemKey.Of(ItemKind.Suppression, InterfaceName.RegisterTunnel, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static SuppressionFact Read(Unpacker from) => new(from.Channel(), RegisterPath.Read(from), from.Flag(), from.Instant());

    public override void Write(Packer packer) => Path.Write(packer.Channel(Channel)).Flag(IsProbing).Instant(Due);

    public override bool Changes(Fact earlier) => Path != ((SuppressionFact)earlier).Path;
}

/// <summary>
/// Registers come for a channel, the last from <paramref name="Dr"/> to this router's address <paramref name="Rp"/> (4.4.2).
/// </summary>
internal sealed record RegisteredFact(Channel Channel, Address Dr, Address Rp, Instant Since, Instant Due) : TreeFact(Channel), ITimedFact
{
    /// <inheritdoc cref="Forwarding.FlowFact.Kbps"/>
    public long Kbps { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.Registered, InterfaceName.RegisterTunnel, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static RegisteredFact Read(Unpacker from) =>
        new(from.Channel(), from.Address(), from.Address(), from.Instant(), from.Instant()) { Kbps = from.HasMore ? from.Number() : 0 };

    public override void Write(Packer packer) => packer.Channel(Channel).Address(Dr).Address(Rp).Instant(Since).Instant(Due).Number(Kbps);

    public override bool Changes(Fact earlier) => earlier is RegisteredFact old && (Rp, Since, Kbps) != (old.Rp, old.Since, old.Kbps);
}

/// <summary>Answer a channel's Registers to this address with Register-Stop. They are misaddressed if it is not the group's RP.</summary>
internal sealed record RegisterStopOrder(Channel Channel, Address Rp, bool IsMisaddressed) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.RegisterStop, InterfaceName.RegisterTunnel, Channel);

    public override Protocol Protocol => Channel.Family.Pim;

    public static RegisterStopOrder Read(Unpacker from) => new(from.Channel(), from.Address(), from.Flag());

    public override void Write(Packer packer) => packer.Channel(Channel).Address(Rp).Flag(IsMisaddressed);
}
