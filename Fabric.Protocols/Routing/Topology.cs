using System.Collections.Immutable;
using Fabric.Protocols.Interfaces;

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

    /// <summary>Null without a route that leaves by a multicast interface. Among equal hops the highest gateway wins.</summary>
    public ReversePath? ReversePathTo(Address source)
    {
        if (Routes[source.Family].Find(source) is not { } route) return null;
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
    public Address? NeighborWith(Address address)
    {
        foreach (var neighbor in Neighbors)
        {
            if (neighbor.Address == address) return neighbor.Primary;
        }

        return null;
    }
}
