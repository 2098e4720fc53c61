using System.Collections.Immutable;
using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Logins;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Policies;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snmp;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols;

/// <summary>What a configuration means for one instance. Each protocol keeps its own part, its interface settings too.</summary>
internal sealed record RouterSettings
{
    public static RouterSettings Default { get; } = new();

    public string SystemName { get; init; } = "Fabric";

    /// <summary>The VPN instance that these are the settings of; null for the public network.</summary>
    public string? Vpn { get; init; }

    /// <summary>Only the public network's settings list the other instances.</summary>
    public ImmutableSortedDictionary<string, VpnSettings> Vpns { get; init; } =
        ImmutableSortedDictionary.Create<string, VpnSettings>(StringComparer.Ordinal);

    /// <summary>In the public network's settings, the multicast domains by their VPN instances.</summary>
    public ImmutableSortedDictionary<string, DomainSettings> Domains { get; init; } =
        ImmutableSortedDictionary.Create<string, DomainSettings>(StringComparer.Ordinal);

    /// <summary>In a VPN instance's settings, its own.</summary>
    public DomainSettings? Domain { get; init; }

    public bool SendsBareVectors { get; init; }

    /// <summary>The public network has the other instances' interfaces too, without their addresses.</summary>
    public ImmutableSortedDictionary<InterfaceName, InterfaceSettings> Interfaces { get; init; } =
        ImmutableSortedDictionary<InterfaceName, InterfaceSettings>.Empty;

    public BridgeSettings Bridge { get; init; } = new();

    public PerFamily<RoutingSettings> Routing { get; init; } = new(new(), new() { MaxSoftwareCopies = RoutingSettings.DefaultIPv6Copies });

    public PerFamily<MembershipSettings> Membership { get; init; } = new(new(), new());

    public PerFamily<SnoopingSettings> Snooping { get; init; } = new(new(), new());

    public PerFamily<PimSettings> Pim { get; init; } = new(new(), new());

    public MsdpSettings Msdp { get; init; } = new();

    public ImmutableDictionary<InterfaceName, BfdTimers> Bfd { get; init; } = [];

    public PerFamily<MtraceSettings> Mtrace { get; init; } = new(new(), new());

    public PerFamily<ImmutableDictionary<int, Acl>> Acls { get; init; } = new([], []);

    public PolicySettings Policies { get; init; } = new();

    public LoginSettings Logins { get; init; } = new();

    public SnmpSettings Snmp { get; init; } = new();

    /// <summary>Null unless BGP runs.</summary>
    public BgpSettings? Bgp { get; init; }

    /// <summary>The <c>router id</c>, where one is configured.</summary>
    public Address? RouterId { get; init; }

    /// <summary>The peers that MSDP runs with: none without multicast routing, and none where a proxy takes its place.</summary>
    public ImmutableSortedDictionary<Address, MsdpPeerSettings> MsdpPeers =>
        Routing.IPv4.IsMulticastEnabled && !Membership.IPv4.IsProxy ? Msdp.Peers : Msdp.Peers.Clear();

    /// <summary>Every instance's settings, the public network's first.</summary>
    public IEnumerable<RouterSettings> Instances => Vpns.Values.Select(vpn => vpn.Router).Prepend(this);

    /// <summary>The public network owns whatever is bound to no other instance.</summary>
    public bool Owns(InterfaceName name) => Interfaces.GetValueOrDefault(name)?.Vpn == Vpn;

    /// <summary>Null unless this instance routes by that interface, or could.</summary>
    public InterfaceSettings? OwnInterface(InterfaceName name) =>
        Interfaces.GetValueOrDefault(name) is { } known && known.Vpn == Vpn ? known : null;

    /// <summary>An interface with its addresses, whichever instance it is in.</summary>
    public InterfaceSettings? WholeInterface(InterfaceName name) =>
        OwnInterface(name) ?? (Interfaces.GetValueOrDefault(name)?.Vpn is { } vpn ? Vpns[vpn].Router.Interfaces[name] : null);

    /// <summary>Without a policy all is permitted. One that names an ACL that does not exist permits nothing.</summary>
    public bool Permits(int? policy, Address source, Address? destination = null) =>
        policy is not { } number || Acls[source.Family].GetValueOrDefault(number)?.Permits(source, destination) is true;

    /// <summary>Whether a group is flooded and pruned: any on a dense-mode router, and Auto-RP's own while it is listened to.</summary>
    public bool IsDense(Address group) => Pim[group.Family] is var pim && (pim.IsDense || pim.ListensTo(group));

    public bool IsSourceSpecific(Address group) => Pim[group.Family] is { IsDense: false } pim
        && (pim.SsmPolicy is null ? group.IsSourceSpecific : Permits(pim.SsmPolicy, group));

    /// <summary>How IGMP or MLD runs on an interface, or null if it does not.</summary>
    public MembershipOptions? MembershipOn(InterfaceName name, Family family) =>
        Routing[family].IsMulticastEnabled ? Membership[family].On(name) : null;

    /// <summary>Null unless the interface is a proxy's upstream one.</summary>
    public ProxyOptions? ProxyOn(InterfaceName name, Family family) =>
        Routing[family].IsMulticastEnabled && Membership[family].Interfaces.GetValueOrDefault(name) is { IsProxy: true }
            ? new(Membership[family].ChoicesOn(name).Version ?? MembershipVersion.V2)
            : null;

    public bool RunsMulticast(InterfaceName name, Family family) =>
        PimOn(name, family) is not null || MembershipOn(name, family) is not null || ProxyOn(name, family) is not null
        || (name.IsProviderSide && family is Family.IPv4 && Routing[family].IsMulticastEnabled);

    /// <summary>How PIM runs on an interface, or null if it does not.</summary>
    public PimOptions? PimOn(InterfaceName name, Family family) => Routing[family].IsMulticastEnabled ? Pim[family].On(name) : null;

    /// <summary>The timers of the sessions that PIM may ask for on an interface, or null if PIM does not run there.</summary>
    public BfdTimers? BfdOn(InterfaceName name, Family family) => PimOn(name, family) is null ? null : Bfd.GetValueOrDefault(name) ?? new();

    /// <summary>Null unless the router answers mtrace in that family.</summary>
    public MtraceSettings? MtraceIn(Family family) => Routing[family].IsMulticastEnabled ? Mtrace[family] : null;

    /// <summary>Whether a protocol's facts are journaled and streamed to the standby MPU.</summary>
    public bool IsNonStop(Protocol protocol) => protocol switch
    {
        Protocol.Igmp => Membership.IPv4.IsNonStop,
        Protocol.Mld => Membership.IPv6.IsNonStop,
        Protocol.Pim => Pim.IPv4.IsNonStop,
        Protocol.Pim6 => Pim.IPv6.IsNonStop,
        Protocol.Msdp => Msdp.IsNonStop,
        _ => true,
    };
}
