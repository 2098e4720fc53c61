namespace Fabric.Protocols.Routing;

/// <summary>The best path to a prefix in BGP's multicast family (RFC 4760), which decides reverse paths and carries no unicast.</summary>
internal sealed record MbgpRoute(Prefix Prefix, Address NextHop, int Preference, uint Metric);

/// <summary>Finds the MBGP routes' next hops among the unicast routes. Each is looked up once, for all the routes that share it.</summary>
internal sealed class MbgpRoutes
{
    private readonly Dictionary<Prefix, MbgpRoute> routes = [];
    private readonly Dictionary<Address, NextHop> nextHops = [];
    private readonly SortedSet<Prefix> dirty = [];

    public bool IsDirty => dirty.Count > 0;

    public void Apply(MbgpRoute route, bool removed)
    {
        dirty.Add(route.Prefix);
        if (routes.Remove(route.Prefix, out var old) && nextHops[old.NextHop].Users is var users && users.Remove(old.Prefix)
            && users.Count == 0)
        {
            nextHops.Remove(old.NextHop);
        }

        if (removed) return;
        routes[route.Prefix] = route;
        if (!nextHops.TryGetValue(route.NextHop, out var next)) nextHops[route.NextHop] = next = new();
        next.Users.Add(route.Prefix);
    }

    /// <summary>Brings the topology's table into line with its unicast routes, and adds the prefixes that differ.</summary>
    public Topology Resolve(Topology topology, List<Prefix> changed)
    {
        foreach (var (address, next) in nextHops)
        {
            var hops = topology.HopsToNeighbor(address);
            if (hops != next.Hops) dirty.UnionWith(next.Users);
            next.Hops = hops;
        }

        var tables = topology.MbgpRoutes;
        foreach (var prefix in dirty)
        {
            var route = routes.GetValueOrDefault(prefix) is { } best && nextHops[best.NextHop].Hops is { Count: > 0 } hops
                ? new Route(prefix, RouteOrigin.Mbgp, best.Preference, best.Metric, hops)
                : null;
            if (route == tables[prefix.Family][prefix]) continue;
            tables = tables.With(prefix.Family, tables[prefix.Family].With(prefix, route));
            changed.Add(prefix);
        }

        dirty.Clear();
        return topology with { MbgpRoutes = tables };
    }

    private sealed class NextHop
    {
        public HashSet<Prefix> Users { get; } = [];

        public ValueList<Hop> Hops { get; set; }
    }
}
