using System.Collections.Immutable;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Routing;

/// <summary>Finds the next hops of configured routes, whose gateways may themselves lie behind other routes.</summary>
internal static class StaticRoutes
{
    /// <summary>How long a chain of static routes may be, each with its gateway behind the next.</summary>
    private const int MaxDepth = 8;

    /// <summary>For each prefix, the hops of all its usable routes that have the best preference.</summary>
    public static Dictionary<Prefix, Route> Resolve(
        IReadOnlyList<StaticRoute> configured, PerFamily<RouteTable> learned, ImmutableDictionary<InterfaceName, Link> links)
    {
        var own = links.Values.SelectMany(link => link.Addresses).Select(each => each.Address).ToHashSet();
        var resolved = new Dictionary<Prefix, Route>();
        for (var depth = 0; depth < MaxDepth; depth++)
        {
            var tables = resolved.Values.Aggregate(learned, WithBetter);
            var next = configured
                .Select(route => (route.Prefix, route.Preference, Hops: HopsOf(route, tables[route.Prefix.Family])))
                .Where(each => each.Hops is not null)
                .GroupBy(each => each.Prefix.Network, (prefix, all) =>
                {
                    var best = all.Min(each => each.Preference);
                    var hops = all.Where(each => each.Preference == best).SelectMany(each => each.Hops ?? []).Distinct();
                    return new Route(prefix, RouteOrigin.Static, best, 0, [.. hops.OrderBy(hop => (hop.Interface, hop.Gateway))]);
                })
                .ToDictionary(route => route.Prefix);
            if (next.Count == resolved.Count && !next.Except(resolved).Any()) break;
            resolved = next;
        }

        return resolved;

        // Null if the route cannot be used, and empty if it discards.
        Hop[]? HopsOf(StaticRoute route, RouteTable all)
        {
            if (!route.Interface.IsNone)
            {
                var isUsable = links.GetValueOrDefault(route.Interface) is { IsUp: true } link && !link.Owns(route.Gateway ?? default);
                return isUsable ? [new(route.Interface, route.Gateway)] : null;
            }

            if (route.Gateway is not { } gateway) return [];

            // Never through itself, and never through the default route, or a backup would not take over when a link fails.
            var (via, prefix) = (all.Find(gateway), route.Prefix.Network);
            if (via?.Prefix == prefix) via = learned[prefix.Family][prefix] ?? all.Find(gateway, prefix.Length - 1);
            if (via is not { Prefix.Length: > 0, Hops.Count: > 0 } || own.Contains(gateway)) return null;
            return [.. via.Hops.Select(hop => hop with { Gateway = hop.Gateway ?? gateway })];
        }
    }

    private static PerFamily<RouteTable> WithBetter(PerFamily<RouteTable> tables, Route route)
    {
        var table = tables[route.Prefix.Family];
        return tables.With(route.Prefix.Family, table.With(route.Prefix, Route.Better(route, table[route.Prefix])));
    }
}
