using System.Collections.Immutable;
using Fabric.Protocols.Interfaces;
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

    public PerFamily<RpMap> Rps { get; init; } = RpMap.Empty;

    /// <summary>The addresses of the interfaces that are up.</summary>
    public ImmutableHashSet<Address> OwnAddresses { get; init; } = [];

    /// <summary>The route that decides the reverse path to an address: by preference, whatever the lengths. Unicast wins a tie.</summary>
    public Route? RpfRouteTo(Address address) =>
        Route.Better(Routes[address.Family].Find(address), RpfRoutes[address.Family].Find(address));

    /// <summary>As for a source; but an RP or a BSR that is on the link is itself the neighbor.</summary>
    public ReversePath? ReversePathToRouter(Address router) => ReversePathTo(router) is var path && path is { Gateway: null }
        ? path with { Neighbor = Multicast[router.Family][path.Interface].NeighborWith(router) }
        : path;

    /// <summary>Null without a route that leaves by a multicast interface. Among equal hops the highest gateway wins.</summary>
    public ReversePath? ReversePathTo(Address source)
    {
        if (RpfRouteTo(source) is not { } route) return null;
        ReversePath? best = null;
        foreach (var (name, gateway) in route.Hops)
        {
            if (!Multicast[source.Family].TryGetValue(name, out var link)) continue;
            if (best is not null && (gateway, name).CompareTo((best.Gateway, best.Interface)) <= 0) continue;
            best = new(route, name, gateway, gateway is { } address ? link.NeighborWith(address) : null);
        }

        return best;
    }
}

/// <summary>One family's multicast on one interface.</summary>
/// <param name="RunsPim">Whether PIM is enabled.</param>
/// <param name="ServesMembers">Whether this router forwards for the link's hosts: as its DR, or without PIM as its querier.</param>
/// <param name="Neighbors">Every address of every PIM neighbor, with that neighbor's primary address.</param>
internal sealed record MulticastLink(bool RunsPim, bool ServesMembers, ValueList<(Address Address, Address Primary)> Neighbors)
{
    /// <summary>Whether it is a proxy's upstream interface.</summary>
    public bool IsProxy { get; init; }

    /// <summary>The address that this router speaks from.</summary>
    public Address Address { get; init; }

    /// <summary>The elected DF for each bidirectional RP. A link that is being elected, and the RP's own link, have none.</summary>
    public ValueList<(Address Rp, Address Router)> Forwarders { get; init; }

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
