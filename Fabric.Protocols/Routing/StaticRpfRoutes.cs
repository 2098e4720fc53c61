namespace Fabric.Protocols.Routing;

/// <summary>Finds the interfaces and neighbors of the static multicast routes.</summary>
internal static class StaticRpfRoutes
{
    /// <summary>Brings the topology's table into line with the rest of it, and adds the prefixes that differ.</summary>
    public static Topology Resolve(Topology topology, List<Prefix> changed)
    {
        var tables = topology.RpfRoutes;
        foreach (var family in Families.Both)
        {
            var next = topology.Settings.Routing[family].RpfRoutes
                .SelectMany(route => HopsOf(route, topology), (route, hop) => (route.Prefix, route.Preference, Hop: hop))
                .GroupBy(each => each.Prefix, (prefix, all) =>
                {
                    var best = all.Min(each => each.Preference);
                    var hops = all.Where(each => each.Preference == best).Select(each => each.Hop).Distinct();
                    return new Route(prefix, RouteOrigin.MulticastStatic, best, 0, [.. hops]);
                })
                .ToDictionary(route => route.Prefix);
            foreach (var prefix in next.Keys.Union(tables[family].Routes.Select(route => route.Prefix)).Order())
            {
                if (next.GetValueOrDefault(prefix) == tables[family][prefix]) continue;
                tables = tables.With(family, tables[family].With(prefix, next.GetValueOrDefault(prefix)));
                changed.Add(prefix);
            }
        }

        return topology with { RpfRoutes = tables };
    }

    private static ValueList<Hop> HopsOf(StaticRoute route, Topology topology)
    {
        if (route.Gateway is { } neighbor) return topology.HopsToNeighbor(neighbor);
        return topology.Multicast[route.Prefix.Family].GetValueOrDefault(route.Interface) is { } link
            ? [new(route.Interface, link.Neighbors.Max(each => (Address?)each.Primary))]
            : [];
    }
}
