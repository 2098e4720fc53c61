namespace Fabric.Protocols.Membership;

/// <summary>Who queries a link. An interface has this fact while IGMP or MLD runs on it.</summary>
/// <param name="Interface">The link.</param>
/// <param name="Address">The querier's address.</param>
/// <param name="IsLocal">Whether it is this router.</param>
/// <param name="Due">When this router next queries; or, under another querier, when it takes over.</param>
/// <param name="Robustness">What the other querier's queries say, or 0.</param>
/// <param name="QueryInterval">What the other querier's queries say, or zero.</param>
internal sealed record QuerierFact(
    InterfaceName Interface, Address Address, bool IsLocal, Instant Due, int Robustness = 0, TimeSpan QueryInterval = default) : Fact
{
    public override ItemKey Key => KeyOf(Interface, Address.Family);

    public override Protocol Protocol => Address.Family.Membership;

    public static ItemKey KeyOf(InterfaceName name, Family family) => new(ItemKind.Querier, name, Tag: (int)family);

    public static QuerierFact Read(Unpacker from) =>
        new(from.Interface(), from.Address(), from.Flag(), from.Instant(), (int)from.Number(), from.Duration());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Address(Address).Flag(IsLocal).Instant(Due).Number(Robustness).Duration(QueryInterval);

    public override bool Changes(Fact earlier) => IsLocal != ((QuerierFact)earlier).IsLocal;
}

/// <summary>What a link's members want: a whole group if the channel is a (*,G), and otherwise one source, or to be without it.</summary>
internal abstract record MemberFact(InterfaceName Interface, Channel Channel, Instant Since) : TreeFact(Channel)
{
    public virtual bool IsExcluded => false;

    public override Protocol Protocol => Channel.Family.Membership;
}

/// <summary>A group that has members on a link (RFC 9776, 6.2.1). Each of its sources is a <see cref="SourceFact"/>.</summary>
internal sealed record GroupFact(InterfaceName Interface, Address Group, Instant Since)
    : MemberFact(Interface, Channel.Shared(Group), Since)
{
    public Address Group => Channel.Group;

    public FilterMode Mode { get; init; }

    /// <summary>The group timer, which runs only in exclude mode.</summary>
    public Instant Expires { get; init; } = Instant.Never;

    public Address LastReporter { get; init; }

    /// <summary>Until when an IGMPv1 host is taken to be present; in the past if there is none.</summary>
    public Instant V1HostUntil { get; init; }

    /// <summary>The same for an IGMPv2 or MLDv1 host.</summary>
    public Instant V2HostUntil { get; init; }

    /// <summary>The same for an older host whose join was mapped to sources.</summary>
    public Instant MappedUntil { get; init; }

    public override bool ShapesTree => Mode is FilterMode.Exclude;

    public override ItemKey Key => ItemKey.Of(ItemKind.Group, Interface, Channel);

    public static GroupFact Read(Unpacker from) => new(from.Interface(), from.Address(), from.Instant())
    {
        Mode = (FilterMode)from.Byte(),
        Expires = from.Instant(),
        LastReporter = from.Address(),
        V1HostUntil = from.Instant(),
        V2HostUntil = from.Instant(),
        MappedUntil = from.HasMore ? from.Instant() : default,
    };

    /// <summary>The group compatibility mode (RFC 9776, 7.3.2).</summary>
    public MembershipVersion OldestHostAt(Instant now) =>
        V1HostUntil > now ? MembershipVersion.V1 : V2HostUntil > now ? MembershipVersion.V2 : MembershipVersion.V3;

    public override void Write(Packer packer) => packer.Interface(Interface).Address(Group).Instant(Since)
        .Byte((byte)Mode).Instant(Expires).Address(LastReporter).Instant(V1HostUntil).Instant(V2HostUntil).Instant(MappedUntil);

    public override bool Changes(Fact earlier) => (Mode, Since) != (((GroupFact)earlier).Mode, ((GroupFact)earlier).Since);
}

/// <summary>A source record of a group on a link. While its timer runs the source is wanted; without one it is excluded.</summary>
internal sealed record SourceFact(InterfaceName Interface, Channel Channel, Instant Since, Instant Expires)
    : MemberFact(Interface, Channel, Since)
{
    public override bool IsExcluded => Expires.IsNever;

    public override ItemKey Key => ItemKey.Of(ItemKind.Source, Interface, Channel);

    public static SourceFact Read(Unpacker from) => new(from.Interface(), from.Channel(), from.Instant(), from.Instant());

    public override void Write(Packer packer) => packer.Interface(Interface).Channel(Channel).Instant(Since).Instant(Expires);

    public override bool Changes(Fact earlier) => (IsExcluded, Since) != (((SourceFact)earlier).IsExcluded, ((SourceFact)earlier).Since);
}

internal enum FilterMode : byte
{
    Include,
    Exclude,
}
