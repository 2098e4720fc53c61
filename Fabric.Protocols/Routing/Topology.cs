using System.Collections.Immutable;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Routing;

/// <summary>All that an entry needs to know apart from its own group: settings, interfaces, neighbors and routes. Immutable.</summary>
internal sealed record Topology
{
    public static Topology Empty { get; } = new();

    public RouterSettings Settings { get; init; } = RouterSettings.Default;

    /// <summary>Every routed interface, up or not.</summary>
    public ImmutableDictionary<InterfaceName, Link> Links { get; init; } = [];

    /// <summary>The interfaces that are up and run a multicast protocol.</summary>
    public PerFamily<ImmutableDictionary<InterfaceName, MulticastLink>> Multicast { get; init; } = new([], []);

    public PerFamily<RouteTable> Routes { get; init; } = new(RouteTable.Empty, RouteTable.Empty);

    /// <summary>The static multicast routes that can be used.</summary>
    public PerFamily<RouteTable> RpfRoutes { get; init; } = new(RouteTable.Empty, RouteTable.Empty);

    /// <summary>The MBGP routes whose next hops can be reached.</summary>
    public PerFamily<RouteTable> MbgpRoutes { get; init; } = new(RouteTable.Empty, RouteTable.Empty);

    /// <summary>BGP's paths, each with its next hop, its AS path and the peer that advertised it.</summary>
    public BgpTable Bgp { get; init; } = BgpTable.Empty;

    /// <summary>The other PEs that BGP knows of, in order.</summary>
    public ValueList<MdtRoute> MdtRoutes { get; init; }

    public PerFamily<RpMap> Rps { get; init; } = RpMap.Empty;

    public MsdpPlan Msdp { get; init; } = new();

    public ValueList<Address> EstablishedMsdpPeers { get; init; }

    /// <summary>The addresses of the interfaces that are up.</summary>
    public ImmutableHashSet<Address> OwnAddresses { get; init; } = [];

    /// <summary>
    /// The route that decides the reverse path to an address: the best of each table's longest match.
    /// The guides give a tie to unicast in IPv4, and to MBGP in IPv6.
    /// </summary>
    public Route? RpfRouteTo(Address address)
    {
        var (family, rules) = (address.Family, Settings.Routing[address.Family].Rpf);
        var (unicast, mbgp) = (Routes[family].Find(address), MbgpRoutes[family].Find(address));
        var learned = family is Family.IPv4 ? rules.Better(unicast, mbgp) : rules.Better(mbgp, unicast);
        return rules.Better(learned, RpfRoutes[family].Find(address));
    }

    /// <summary>As for a source; but an RP or a BSR that is on the link is itself the neighbor.</summary>
    public ReversePath? ReversePathToRouter(Address router, Address? group = null) =>
        ReversePathTo(router, group) is var path && path is { Gateway: null }
            ? path with { Neighbor = Multicast[router.Family][path.Interface].NeighborWith(router) }
            : path;

    /// <summary>
    /// Null without a route that leaves by a multicast interface. Among equal hops the highest gateway wins,
    /// unless a <paramref name="group"/> is given and the load is split.
    /// </summary>
    public ReversePath? ReversePathTo(Address source, Address? group = null)
    {
        if (RpfRouteTo(source) is not { } route) return null;
        var (rules, best, bestRank) = (Settings.Routing[source.Family].Rpf, default(ReversePath), 0.0);
        foreach (var hop in route.Hops)
        {
            var (name, gateway, _) = hop;
            if (!Multicast[source.Family].TryGetValue(name, out var link)) continue;
            if (name.IsTunnel && route.Origin is not RouteOrigin.Direct) gateway ??= link.FarEnd;
            var rank = group is { } given && route.Hops.Count > 1 ? rules.Rank(source, given, hop) : 0;
            if (best is not null && (rank, gateway, name).CompareTo((bestRank, best.Gateway, best.Interface)) <= 0) continue;
            (best, bestRank) = (new(route, name, gateway, gateway is { } address ? link.NeighborWith(address) : null), rank);
        }

        return best;
    }

    /// <summary>A neighbor is never sought behind the default route, or a backup would not take over when its link fails.</summary>
    public ValueList<Hop> HopsToNeighbor(Address neighbor) =>
        Routes[neighbor.Family].Find(neighbor) is { Prefix.Length: > 0 } via && !OwnAddresses.Contains(neighbor)
            ? [.. via.Hops.Select(hop => hop with { Gateway = hop.Gateway ?? neighbor })]
            : [];

    /// <summary>Whether the way to an address is decided here just as it is in another topology.</summary>
    public bool RoutesLike(Topology other, Address address) =>
        RpfRouteTo(address) == other.RpfRouteTo(address) && OwnAddresses.Contains(address) == other.OwnAddresses.Contains(address)
        && Settings.Routing[address.Family].Rpf.Splitting == other.Settings.Routing[address.Family].Rpf.Splitting;
}

/// <summary>One family's multicast on one interface.</summary>
/// <param name="RunsPim">Whether PIM is enabled.</param>
/// <param name="ServesMembers">Whether this router forwards for the link's hosts: as its DR, or without PIM as its querier.</param>
/// <param name="Neighbors">Every address of every PIM neighbor, with that neighbor's primary address.</param>
internal sealed record MulticastLink(bool RunsPim, bool ServesMembers, ValueList<(Address Address, Address Primary)> Neighbors)
{
    /// <summary>Whether it is a proxy's upstream interface.</summary>
    public bool IsProxy { get; init; }

    /// <summary>Whether it is a super VLAN that routes among its sub-VLANs.</summary>
    public bool IsCommunity { get; init; }

    /// <summary>The address that this router speaks from.</summary>
    public Address Address { get; init; }

    /// <summary>The elected DF for each bidirectional RP. A link that is being elected, and the RP's own link, have none.</summary>
    public ValueList<(Address Rp, Address Router)> Forwarders { get; init; }

    /// <summary>The next hop of a route that names only a tunnel: its one neighbor, and unspecified until that is heard.</summary>
    public Address FarEnd => Neighbors is [var only, ..] ? only.Primary : Address.Any(Address.Family);

    public Address? ForwarderFor(Address rp) =>
        Forwarders.Where(each => each.Rp == rp).Select(each => (Address?)each.Router).FirstOrDefault();

    public Address? NeighborWith(Address address)
    {
        foreach (var neighbor in Neighbors)
        {
            if (neighbor.Address == address) return neighbor.Primary;
        }

        return null;
    }
}
