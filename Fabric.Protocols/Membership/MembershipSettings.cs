using System.Collections.Immutable;

namespace Fabric.Protocols.Membership;

/// <summary>The configuration of IGMP, or of MLD.</summary>
internal sealed record MembershipSettings
{
    private readonly Summary isProxy;

    public bool IsNonStop { get; init; }

    /// <summary>From the protocol's view. An interface's own value wins.</summary>
    public QueryTimers Timers { get; init; } = new();

    /// <inheritdoc cref="Timers"/>
    public MembershipChoices Choices { get; init; } = new();

    public ImmutableDictionary<InterfaceName, MembershipInterfaceSettings> Interfaces
    {
        get;
        init => (field, isProxy) = (value, Summary.Of(() => value.Values.Any(each => each.IsProxy)));
    } = [];

    /// <summary>Whether any interface is a proxy interface.</summary>
    public bool IsProxy => isProxy.Holds;

    /// <summary>Each group chooses among the proxy interfaces.</summary>
    public bool SplitsProxyLoad { get; init; }

    public ValueList<SsmMapping> SsmMappings { get; init; }

    /// <summary>Version 5's mappings, which hold only on the interfaces that ask for them.</summary>
    public ValueList<RangeMapping> RangeMappings { get; init; }

    public byte Dscp { get; init; } = 48;

    /// <summary>An interface's settings with every default filled in, or null if the protocol is not enabled on it.</summary>
    public MembershipOptions? On(InterfaceName name)
    {
        if (Interfaces.GetValueOrDefault(name) is not { IsEnabled: true, IsProxy: false, Timers: var own } settings) return null;
        var choices = ChoicesOn(name);
        return new()
        {
            Version = choices.Version ?? MembershipVersion.V2,
            StaticGroups = settings.StaticGroups,
            Policy = settings.Policy,
            FastLeave = choices.FastLeave,
            TracksHosts = choices.TracksHosts is true,
            GroupLimit = settings.GroupLimit,
            ForwardsAsNonQuerier = settings.ForwardsAsNonQuerier && IsProxy,
            Timers = new(
                own.Robustness ?? Timers.Robustness,
                own.QueryInterval ?? Timers.QueryInterval,
                own.MaxResponseTime ?? Timers.MaxResponseTime,
                own.StartupQueryInterval ?? Timers.StartupQueryInterval,
                own.StartupQueryCount ?? Timers.StartupQueryCount,
                own.LastMemberQueryInterval ?? Timers.LastMemberQueryInterval,
                own.LastMemberQueryCount ?? Timers.LastMemberQueryCount,
                own.OtherQuerierPresentInterval ?? Timers.OtherQuerierPresentInterval),
        };
    }

    /// <summary>An interface's own choices, and the protocol view's for the rest.</summary>
    public MembershipChoices ChoicesOn(InterfaceName name) => Interfaces.GetValueOrDefault(name)?.Choices is not { } own ? Choices : new(
        own.Version ?? Choices.Version,
        own.FastLeave ?? Choices.FastLeave,
        own.TracksHosts ?? Choices.TracksHosts,
        own.RequiresRouterAlert ?? Choices.RequiresRouterAlert,
        own.SendsRouterAlert ?? Choices.SendsRouterAlert);
}

internal sealed record MembershipInterfaceSettings
{
    public bool IsEnabled { get; init; }

    /// <summary>The interface is a proxy's upstream one, and of its other settings only the version and Router Alert count.</summary>
    public bool IsProxy { get; init; }

    public bool ForwardsAsNonQuerier { get; init; }

    public ValueList<Channel> StaticGroups { get; init; }

    public GroupPolicy? Policy { get; init; }

    public int GroupLimit { get; init; } = GroupTable.MaxGroups;

    /// <summary>Whether <see cref="MembershipSettings.RangeMappings"/> hold here.</summary>
    public bool MapsRanges { get; init; }

    public MembershipChoices Choices { get; init; } = new();

    public QueryTimers Timers { get; init; } = new();
}

/// <summary>What both the protocol's view and an interface may choose, each null unless it is configured.</summary>
internal sealed record MembershipChoices(
    MembershipVersion? Version = null,
    FastLeave? FastLeave = null,
    bool? TracksHosts = null,
    bool? RequiresRouterAlert = null,
    bool? SendsRouterAlert = null);

/// <summary>The ACL that reports must pass; with a version, only those of that version.</summary>
internal readonly record struct GroupPolicy(int Acl, MembershipVersion? Version)
{
    /// <summary>A basic ACL's source is the group. An advanced one's is the source, and its destination the group.</summary>
    public const int FirstAdvancedAcl = 3000;
}

/// <summary>The groups that a leave ends at once: those of an ACL, or all.</summary>
internal readonly record struct FastLeave(int? GroupPolicy);

internal readonly record struct SsmMapping(Address Source, int GroupPolicy);

internal readonly record struct RangeMapping(Prefix Groups, Address Source);

/// <summary>The variables of RFC 9776, section 8, each null unless it is configured.</summary>
internal sealed record QueryTimers(
    int? Robustness = null,
    TimeSpan? QueryInterval = null,
    TimeSpan? MaxResponseTime = null,
    TimeSpan? StartupQueryInterval = null,
    int? StartupQueryCount = null,
    TimeSpan? LastMemberQueryInterval = null,
    int? LastMemberQueryCount = null,
    TimeSpan? OtherQuerierPresentInterval = null);
