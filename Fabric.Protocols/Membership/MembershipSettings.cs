using System.Collections.Immutable;

namespace Fabric.Protocols.Membership;

/// <summary>The configuration of IGMP, or of MLD.</summary>
internal sealed record MembershipSettings
{
    public bool IsNonStop { get; init; }

    /// <summary>From the protocol's view. An interface's own value wins.</summary>
    public QueryTimers Timers { get; init; } = new();

    public ImmutableDictionary<InterfaceName, MembershipInterfaceSettings> Interfaces { get; init; } = [];

    /// <summary>An interface's settings with every default filled in, or null if the protocol is not enabled on it.</summary>
    public MembershipOptions? On(InterfaceName name)
    {
        if (Interfaces.GetValueOrDefault(name) is not { IsEnabled: true, Timers: var own } settings) return null;
        return new()
        {
            Version = settings.Version,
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
}

internal sealed record MembershipInterfaceSettings
{
    public bool IsEnabled { get; init; }

    /// <summary>IGMPv2 and MLDv1 are the defaults.</summary>
    public MembershipVersion Version { get; init; } = MembershipVersion.V2;

    public QueryTimers Timers { get; init; } = new();
}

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
