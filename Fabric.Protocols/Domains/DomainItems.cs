using Fabric.Protocols.Links;

namespace Fabric.Protocols.Domains;

/// <summary>A customer's stream is going into the tunnel, and may have a data MDT.</summary>
internal sealed record MdtStreamOrder(InterfaceName Interface, Channel Channel) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.MdtStream, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Md;

    public static MdtStreamOrder Read(Unpacker from) => new(from.Interface(), from.Channel());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel);
}

/// <summary>
/// How far this PE has moved a stream. It waits without a <paramref name="Group"/>, then has announced one, then has switched to it.
/// </summary>
internal sealed record SentMdtFact(InterfaceName Interface, Channel Channel, Address? Group, Instant Due, Instant Switched)
    : TreeFact(Channel), ITimedFact
{
    public override bool ShapesTree => !Switched.IsNever;

    public override ItemKey Key => ItemKey.Of(ItemKind.SentMdt, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Md;

    public static SentMdtFact Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), from.Flag() ? from.Address() : null, from.Instant(), from.Instant());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Address(Group).Instant(Due).Instant(Switched);

    public override bool Changes(Fact earlier) => Group != ((SentMdtFact)earlier).Group;
}

/// <summary>Has the forwarder send a stream under a data group, in place of the default one.</summary>
internal sealed record DataGroupOrder(InterfaceName Interface, Channel Channel, Address Group) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.DataGroup, Interface, Channel);

    public static DataGroupOrder Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Address());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Address(Group);
}

/// <summary>Another PE sends a stream on the data MDT <paramref name="Mdt"/>, whose source is that PE.</summary>
internal sealed record HeardMdtFact(InterfaceName Interface, Channel Channel, Channel Mdt, Instant Since, Instant Due)
    : TreeFact(Channel), ITimedFact
{
    public override ItemKey Key => ItemKey.Of(ItemKind.HeardMdt, Interface, Channel) with { Tag = (uint)Mdt.Source.Low };

    public override Protocol Protocol => Channel.Family.Md;

    public static HeardMdtFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Channel(), from.Instant(), from.Instant());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Channel(Mdt).Instant(Since).Instant(Due);

    public override bool Changes(Fact earlier) => Mdt != ((HeardMdtFact)earlier).Mdt;
}

/// <summary>A stream has receivers here, so this PE is to be on its data MDT.</summary>
internal sealed record MdtWantOrder(InterfaceName Interface, Channel Channel, Channel Mdt) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.MdtWant, Interface, Channel) with { Tag = (uint)Mdt.Source.Low };

    public override Protocol Protocol => Channel.Family.Md;

    public static MdtWantOrder Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Channel());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Channel(Mdt);
}

/// <summary>
/// One family of a domain is on this public tree: the default MDT, as a (*,G), or a data MDT. The public instance is lent these facts.
/// </summary>
internal sealed record JoinedMdtFact(InterfaceName Interface, Family Family, Channel Mdt, Instant Since) : Fact
{
    public override ItemKey Key => ItemKey.Of(ItemKind.JoinedMdt, Interface, Mdt) with { Tag = (int)Family };

    public override Protocol Protocol => Family.Md;

    public static JoinedMdtFact Read(Unpacker from) => new(from.Interface(), from.Family(), from.Channel(), from.Instant());

    public override void Write(Packer packer) => packer.Interface(Interface).Family(Family).Channel(Mdt).Instant(Since);
}

/// <summary>Another PE's place in a domain, as BGP's MDT family tells it (RFC 6037, 4.4.1).</summary>
internal readonly record struct MdtRoute(Address Source, Address Group, Address NextHop);
