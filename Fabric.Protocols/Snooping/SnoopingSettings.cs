using System.Collections.Immutable;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>What the configuration says of IGMP snooping or MLD snooping, with PIM snooping and the multicast VLANs.</summary>
internal sealed record SnoopingSettings
{
    /// <summary>Nothing is snooped until the feature's view has been opened.</summary>
    public bool IsEnabled { get; init; }

    /// <summary>Whether a bridge that does not say is snooped.</summary>
    public bool IsGlobal { get; init; }

    public long EntryLimit { get; init; } = uint.MaxValue;

    public bool SuppressesReports { get; init; } = true;

    public byte Dscp { get; init; } = 48;

    public SnoopingLevel Global { get; init; } = new();

    public PortPolicies Policies { get; init; } = new();

    public ImmutableDictionary<InterfaceName, BridgeSnooping> Bridges { get; init; } = [];

    public ImmutableDictionary<InterfaceName, PortSnooping> Ports { get; init; } = [];

    /// <summary>The sub-VLANs of each multicast VLAN.</summary>
    public ImmutableSortedDictionary<int, VlanSet> MulticastVlans { get; init; } = ImmutableSortedDictionary<int, VlanSet>.Empty;

    public long? MulticastVlanEntryLimit { get; init; }

    public PortSnooping PortOf(InterfaceName name) => Ports.GetValueOrDefault(name) ?? PortSnooping.Default;
}

/// <summary>What may be set for all bridges, and for one in its place.</summary>
internal sealed record SnoopingLevel
{
    public TimeSpan? LastMemberQueryInterval { get; init; }

    public TimeSpan? RouterAging { get; init; }

    public TimeSpan? HostAging { get; init; }

    public TimeSpan? MaxResponseTime { get; init; }

    /// <summary>802.1p.</summary>
    public int? Priority { get; init; }

    public bool DropsUnknown { get; init; }

    public bool TracksHosts { get; init; }
}

internal sealed record BridgeSnooping
{
    /// <summary>Null where <see cref="SnoopingSettings.IsGlobal"/> decides.</summary>
    public bool? IsEnabled { get; init; }

    public MembershipVersion Version { get; init; } = MembershipVersion.V2;

    public SnoopingLevel Level { get; init; } = new();

    public bool IsQuerier { get; init; }

    public TimeSpan? QueryInterval { get; init; }

    public bool IsProxy { get; init; }

    public Address? GeneralQuerySource { get; init; }

    public Address? SpecialQuerySource { get; init; }

    public Address? ReportSource { get; init; }

    public Address? LeaveSource { get; init; }

    public bool SnoopsPim { get; init; }

    /// <summary>What the timers of PIM snooping's neighbors and joins are set to after a restart.</summary>
    public TimeSpan NeighborAging { get; init; } = TimeSpan.FromSeconds(105);

    /// <inheritdoc cref="NeighborAging"/>
    public TimeSpan JoinAging { get; init; } = TimeSpan.FromSeconds(210);
}

/// <summary>What may be set for all ports, and for one in its place.</summary>
internal sealed record PortPolicies
{
    public ByVlan FastLeave { get; init; }

    public ByVlan GroupPolicy { get; init; }

    public ByVlan ReplacesGroups { get; init; }
}

internal sealed record PortSnooping
{
    public static PortSnooping Default { get; } = new();

    public PortPolicies Policies { get; init; } = new();

    public ByVlan GroupLimit { get; init; }

    public ByVlan DeniesRouters { get; init; }

    public bool DeniesSources { get; init; }

    public VlanSet StaticRouterIn { get; init; } = VlanSet.Empty;

    /// <summary>By VLAN.</summary>
    public ImmutableDictionary<int, ValueList<Channel>> StaticGroups { get; init; } = [];

    /// <summary>By VLAN.</summary>
    public ImmutableDictionary<int, ValueList<Channel>> HostJoins { get; init; } = [];

    /// <summary>The multicast VLAN that it is a user port of, while that exists.</summary>
    public int? MulticastVlan { get; init; }
}
