namespace Fabric.Protocols.Membership;

/// <summary>How IGMP or MLD runs on one interface: what is configured, and the guides' defaults for the rest.</summary>
internal sealed record MembershipOptions : Links.ILinkOptions
{
    public MembershipVersion Version { get; init; } = MembershipVersion.V2;

    public QueryTimers Timers { get; init; } = new();

    public ValueList<Channel> StaticGroups { get; init; }

    public GroupPolicy? Policy { get; init; }

    public FastLeave? FastLeave { get; init; }

    public bool TracksHosts { get; init; }

    /// <summary>How many groups the hosts may join. Static ones do not count.</summary>
    public int GroupLimit { get; init; } = GroupTable.MaxGroups;

    /// <summary>On a proxy, the link's members are served whoever is its querier.</summary>
    public bool ForwardsAsNonQuerier { get; init; }

    /// <summary>A snooping switch sets the membership interval itself.</summary>
    public TimeSpan? HostAging { get; init; }

    public int Robustness => Timers.Robustness ?? 2;

    public TimeSpan QueryInterval => Timers.QueryInterval ?? TimeSpan.FromSeconds(125);

    public TimeSpan MaxResponseTime => Timers.MaxResponseTime ?? TimeSpan.FromSeconds(10);

    public TimeSpan StartupQueryInterval => Timers.StartupQueryInterval ?? QueryInterval / 4;

    public int StartupQueryCount => Timers.StartupQueryCount ?? Robustness;

    public TimeSpan LastMemberQueryInterval => Timers.LastMemberQueryInterval ?? TimeSpan.FromSeconds(1);

    public int LastMemberQueryCount => Timers.LastMemberQueryCount ?? Robustness;

    public TimeSpan LastMemberQueryTime => LastMemberQueryInterval * LastMemberQueryCount;

    public TimeSpan OtherQuerierPresentInterval => Timers.OtherQuerierPresentInterval ?? QueryInterval * Robustness + MaxResponseTime / 2;

    /// <summary>The guides' 260 s (RFC 3376, 8.4; RFC 3810, 9.4), which is also how long an older host is remembered.</summary>
    public TimeSpan MembershipInterval => HostAging ?? QueryInterval * Robustness + MaxResponseTime;

    /// <summary>Two startup queries and their answers, since one may be lost.</summary>
    public TimeSpan RelearnTime => StartupQueryInterval + MaxResponseTime;

    public Wire.Query QueryFor(Address group, TimeSpan maxResponseTime) =>
        new(Version, group, maxResponseTime) { Robustness = Robustness, Interval = QueryInterval };

    /// <summary>These options under another querier, whose values a router adopts where its queries carry them (RFC 9776, 4.1.6).</summary>
    public MembershipOptions Under(QuerierFact querier) => querier.IsLocal ? this : this with
    {
        Timers = Timers with
        {
            Robustness = querier.Robustness > 0 ? querier.Robustness : Timers.Robustness,
            QueryInterval = querier.QueryInterval > TimeSpan.Zero ? querier.QueryInterval : Timers.QueryInterval,
        },
    };
}

/// <summary>A version by IGMP's numbers. MLDv1 is IGMPv2 for IPv6, and MLDv2 is IGMPv3.</summary>
internal enum MembershipVersion : byte
{
    V1 = 1,
    V2 = 2,
    V3 = 3,
}

internal static class MembershipVersions
{
    extension(MembershipVersion version)
    {
        /// <summary>The number that the family's own protocol gives this version.</summary>
        public int NumberIn(Family family) => (int)version - family.Pick(0, 1);
    }
}
