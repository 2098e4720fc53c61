using Fabric.Protocols.Links;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>How a proxy interface runs. It has nothing to relearn: its orders come from the other links.</summary>
internal sealed record ProxyOptions(MembershipVersion Version) : ILinkOptions
{
    public TimeSpan RelearnTime => TimeSpan.Zero;
}

/// <summary>A record of the membership database (RFC 4605, 4.1): be a member of a group on this link. The sources are in order.</summary>
internal sealed record HostOrder(InterfaceName Interface, Address Group, FilterMode Mode, ValueList<Address> Sources) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.HostOrder, Interface, Channel.Shared(Group));

    public override Protocol Protocol => Group.Family.Membership;

    public static HostOrder Read(Unpacker from) =>
        new(from.Interface(), from.Address(), (FilterMode)from.Byte(), from.List(each => each.Address()));

    public bool Wants(Address source) => Sources.Span.BinarySearch(source) >= 0 == Mode is FilterMode.Include;

    public override bool StopsMoreThan(Order? earlier) => earlier is HostOrder old && (Mode is FilterMode.Include
        ? old.Mode is FilterMode.Exclude || !old.Sources.All(Wants)
        : Sources.Any(old.Wants));

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Address(Group).Byte((byte)Mode).List(Sources, (each, source) => each.Address(source));
}

/// <summary>
/// The Older Version Querier Present timers of a proxy interface (RFC 9776, 7.2.1). It has this fact while the proxy runs.
/// </summary>
internal sealed record HostFact(InterfaceName Interface, Family Family, Instant V1QuerierUntil, Instant V2QuerierUntil) : Fact
{
    public override ItemKey Key => KeyOf(Interface, Family);

    public override Protocol Protocol => Family.Membership;

    public static ItemKey KeyOf(InterfaceName name, Family family) => new(ItemKind.Host, name, Tag: (int)family);

    public static HostFact Read(Unpacker from) => new(from.Interface(), from.Family(), from.Instant(), from.Instant());

    /// <summary>The Host Compatibility Mode.</summary>
    public MembershipVersion VersionAt(Instant now, MembershipVersion configured) => V1QuerierUntil > now ? MembershipVersion.V1
        : V2QuerierUntil > now && configured > MembershipVersion.V2 ? MembershipVersion.V2
        : configured;

    public override void Write(Packer packer) => packer.Interface(Interface).Family(Family).Instant(V1QuerierUntil).Instant(V2QuerierUntil);

    public override bool Changes(Fact earlier) => false;
}

/// <summary>A group's report is owed, for these sources or with none for all: the Delaying Member state.</summary>
internal sealed record OwedReportFact(InterfaceName Interface, Channel Channel, Instant Due, ValueList<Address> Sources)
    : TreeFact(Channel), ITimedFact
{
    public override bool ShapesTree => false;

    public override ItemKey Key => ItemKey.Of(ItemKind.OwedReport, Interface, Channel);

    public override Protocol Protocol => Channel.Family.Membership;

    public static OwedReportFact Read(Unpacker from) =>
        new(from.Interface(), from.Channel(), from.Instant(), from.List(each => each.Address()));

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Channel(Channel).Instant(Due).List(Sources, (each, source) => each.Address(source));
}
