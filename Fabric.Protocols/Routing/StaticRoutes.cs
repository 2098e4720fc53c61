namespace Fabric.Protocols.Routing;

/// <summary>Finds the next hops of configured routes, whose gateways may themselves lie behind other routes.</summary>
internal static class StaticRoutes
{
    /// <summary>How many static routes deep a gateway may lie.</summary>
    private const int MaxDepth = 8;

    /// <summary>For each prefix, the hops of all its usable routes that have the best preference.</summary>
    public static Dictionary<Prefix, Route> Resolve(IReadOnlyList<StaticRoute> configured, PerFamily<RouteTable> learned, Func<InterfaceName, bool> isUp)
    {
        var resolved = new Dictionary<Prefix, Route>();
        for (var depth = 0; depth < MaxDepth; depth++)
        {
            var tables = resolved.Values.Aggregate(learned, (all, route) =>
                all.With(route.Prefix.Family, all[route.Prefix.Family].With(route.Prefix, Route.Better(route, all[route.Prefix.Family][route.Prefix]))));
            var next = configured
                .Select(route => (route.Prefix, route.Preference, Hops: HopsOf(route, tables[route.Prefix.Family], learned[route.Prefix.Family], isUp)))
                .Where(each => each.Hops is not null)
                .GroupBy(each => each.Prefix.Network, (prefix, all) =>
                {
                    var best = all.Min(each => each.Preference);
                    var hops = all.Where(each => each.Preference == best).SelectMany(each => each.Hops ?? []);
                    return new Route(prefix, RouteOrigin.Static, best, 0, [.. hops.Distinct().OrderBy(hop => (hop.Interface, hop.Gateway))]);
                })
                .ToDictionary(route => route.Prefix);
            if (next.Count == resolved.Count && !next.Except(resolved).Any()) break;
            resolved = next;
        }

        return resolved;
    }

    /// <summary>Null if the route cannot be used, and empty if it discards.</summary>
    private static Hop[]? HopsOf(StaticRoute route, RouteTable all, RouteTable learned, Func<InterfaceName, bool> isUp)
    {
        if (!route.Interface.IsNone) return isUp(route.Interface) ? [new(route.Interface, route.Gateway)] : null;
        if (route.Gateway is not { } gateway) return [];

        // Never through itself, and never through the default route, or a backup would not take over when a link fails.
        var via = all.Find(gateway);
        if (via?.Prefix == route.Prefix.Network) via = learned.Find(gateway);
        return via is { Prefix.Length: > 0, Hops.Count: > 0 } ? [.. via.Hops.Select(hop => hop with { Gateway = hop.Gateway ?? gateway })] : null;
    }
}
