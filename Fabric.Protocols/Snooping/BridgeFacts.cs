using Fabric.Protocols.Links;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>Something that a bridge's snooper knows: of one group, or with no group of the whole bridge.</summary>
internal abstract record BridgeFact(InterfaceName Bridge, Channel Channel) : TreeFact(Channel)
{
    public override Protocol Protocol => Channel.Family.Snooping;

    protected static Channel Whole(Family family) => Channel.Shared(Address.Any(family));
}

/// <summary>A bridge has this fact while it is snooped.</summary>
/// <param name="Bridge">The bridge.</param>
/// <param name="Family">Whose snooping.</param>
/// <param name="DropsUnknown">Whether data without an entry goes only to the router ports.</param>
/// <param name="IsQuerying">Whether the switch sends the general queries.</param>
/// <param name="Querier">Where general queries last came from, or no address.</param>
internal sealed record SnooperFact(InterfaceName Bridge, Family Family, bool DropsUnknown, bool IsQuerying, Address Querier)
    : BridgeFact(Bridge, Whole(Family))
{
    public override ItemKey Key => KeyOf(Bridge, Family);

    public static ItemKey KeyOf(InterfaceName bridge, Family family) => new(ItemKind.Snooper, bridge, Tag: (int)family);

    public static SnooperFact Read(Unpacker from) => new(from.Interface(), from.Family(), from.Flag(), from.Flag(), from.Address());

    public override void Write(Packer packer) =>
        packer.Interface(Bridge).Family(Family).Flag(DropsUnknown).Flag(IsQuerying).Address(Querier);
}

/// <summary>A port toward a multicast router. A static one is a fact of its own, which never expires.</summary>
internal sealed record RouterPortFact(InterfaceName Bridge, Family Family, Attachment At, bool IsStatic, Instant Due)
    : BridgeFact(Bridge, Whole(Family)), ITimedFact
{
    public override ItemKey Key => new(ItemKind.RouterPort, Bridge, Channel.Group, Tag: At.Bits << 1 | (IsStatic ? 1L : 0));

    public static RouterPortFact Read(Unpacker from) =>
        new(from.Interface(), from.Family(), Attachment.Read(from), from.Flag(), from.Instant());

    public override void Write(Packer packer) => At.Write(packer.Interface(Bridge).Family(Family)).Flag(IsStatic).Instant(Due);

    public override bool Changes(Fact earlier) => At != ((RouterPortFact)earlier).At;
}

/// <summary>What the hosts at one place want, in the same terms as a routed link's.</summary>
internal sealed record SnoopedMemberFact(InterfaceName Bridge, Attachment At, MemberFact Member) : BridgeFact(Bridge, Member.Channel)
{
    private bool isShare;

    /// <summary>The bridge that the hosts are in, which is not the one that keeps them if it is a sub-VLAN.</summary>
    public InterfaceName Domain => Bridge.IsVlan ? InterfaceName.OfBridge(At.Vlan) : Bridge;

    public bool IsStatic => Member is StaticMemberFact;

    public override bool ShapesTree => Member.ShapesTree;

    /// <summary>
    /// A multicast VLAN's member as its sub-VLAN's entry sees it, for the sources that are in the sub-VLAN; otherwise null.
    /// It is never stored. Its key is its own, since the sub-VLAN may have kept the same member until just now.
    /// </summary>
    public SnoopedMemberFact? Share() => Domain == Bridge ? null : this with { Bridge = Domain, isShare = true };

    public override ItemKey Key =>
        new(ItemKind.SnoopedMember, Bridge, Channel.Source, Channel.Group, (isShare ? 1L << 62 : 0) | At.Bits << 8 | (byte)MemberKind);

    private ItemKind MemberKind => Member switch { GroupFact => ItemKind.Group, SourceFact => ItemKind.Source, _ => ItemKind.StaticMember };

    public static SnoopedMemberFact Read(Unpacker from) => new(from.Interface(), Attachment.Read(from), (ItemKind)from.Byte() switch
    {
        ItemKind.Group => GroupFact.Read(from),
        ItemKind.Source => SourceFact.Read(from),
        _ => StaticMemberFact.Read(from),
    });

    public override void Write(Packer packer) => Member.Write(At.Write(packer.Interface(Bridge)).Byte((byte)MemberKind));

    public override bool Changes(Fact earlier) => earlier is SnoopedMemberFact old && (At != old.At || Member.Changes(old.Member));
}

/// <summary>One host's own filter for a group, while hosts are tracked.</summary>
internal sealed record TrackedHostFact(InterfaceName Bridge, Attachment At, Address Host, Address Group, Instant Since)
    : BridgeFact(Bridge, Channel.Shared(Group)), ITimedFact
{
    public Instant Due { get; init; }

    public FilterMode Mode { get; init; }

    public ValueList<Address> Sources { get; init; }

    public override bool ShapesTree => false;

    public override ItemKey Key => new(ItemKind.TrackedHost, Bridge, Host, Group, At.Bits);

    public static TrackedHostFact Read(Unpacker from) =>
        new(from.Interface(), Attachment.Read(from), from.Address(), from.Address(), from.Instant())
        {
            Due = from.Instant(),
            Mode = (FilterMode)from.Byte(),
            Sources = from.List(each => each.Address()),
        };

    public override void Write(Packer packer) => At.Write(packer.Interface(Bridge)).Address(Host).Address(Group).Instant(Since).Instant(Due)
        .Byte((byte)Mode).List(Sources, (each, source) => each.Address(source));
}
