using Fabric.Dataplane.Hosting;

namespace Fabric.Node.Labs.Unicast;

/// <summary>The routes that a link-state IGP would converge on, as a function of what each device has up.</summary>
internal static class Igp
{
    /// <summary>For each device, its best route to each prefix that is not its own, with all equal-cost next hops.</summary>
    public static Dictionary<string, List<HostRoute>> Routes(
        IReadOnlyList<IgpDomain> domains, IReadOnlyDictionary<string, RouterView> views)
    {
        var offers = domains.SelectMany(domain => Families.Both.SelectMany(family => Offers(domain, family, views)))
            .ToLookup(offer => offer.Device);
        return views.ToDictionary(view => view.Key, view =>
        {
            var own = Families.Both.SelectMany(family => Direct(view.Value, family)).ToHashSet();
            var foreign = offers[view.Key].Where(offer => !own.Contains(offer.Prefix));
            return foreign.GroupBy(offer => offer.Prefix).OrderBy(same => same.Key).Select(Best).ToList();
        });
    }

    private static IEnumerable<Prefix> Direct(RouterView view, Family family) => view.Interfaces.SelectMany(link => link.Subnets(family));

    private static HostRoute Best(IEnumerable<Offer> offers)
    {
        var best = offers.MinBy(offer => offer.Rank)!;
        var hops = offers.Where(offer => offer.Rank == best.Rank).SelectMany(offer => offer.Path.Hops).Distinct();
        return new(best.Prefix, best.Domain.Protocol, (uint)best.Path.Cost, [.. hops.OrderBy(hop => (hop.Device, hop.Gateway))]);
    }

    private static IEnumerable<Offer> Offers(IgpDomain domain, Family family, IReadOnlyDictionary<string, RouterView> views)
    {
        // A step may create a VPN instance, or remove one.
        var members = domain.Members.Where(member => views.ContainsKey(member.Router)).ToList();
        var links = (
            from member in members
            from link in views[member.Router].Interfaces
            let cost = domain.CostOf(member.Device, link)
            where cost is not null
            select (Device: member.Router, Link: link, Cost: cost.Value)).ToList();
        var edges = (
            from near in links
            from far in links
            let gateway = near.Device == far.Device ? null : far.Link.GatewayFor(near.Link, family)
            where gateway is not null
            select (From: near.Device, Edge: new Edge(far.Device, near.Cost, new(near.Link.Device, gateway.Value))))
            .ToLookup(edge => edge.From, edge => edge.Edge);
        List<Advertisement> advertised =
        [
            .. links.SelectMany(own => own.Link.Subnets(family).Select(subnet => new Advertisement(own.Device, subnet, own.Cost, false))),
            .. members.SelectMany(member => Redistributed(member, views[member.Router], family)),
        ];

        return members.SelectMany(member =>
        {
            var paths = ShortestPaths(member.Router, edges);
            var putIn = advertised.Where(item => item.By == member.Router && item.IsExternal).Select(item => item.Prefix).ToHashSet();
            return
                from item in advertised
                where item.By != member.Router && paths.ContainsKey(item.By) && !(item.IsExternal && putIn.Contains(item.Prefix))
                let path = paths[item.By]
                select new Offer(member.Router, item.Prefix, domain, item.IsExternal, path with { Cost = path.Cost + item.Cost });
        });
    }

    private static IEnumerable<Advertisement> Redistributed(IgpMember member, RouterView view, Family family) => member.Redistributes
        .SelectMany(origin => origin is RouteOrigin.Direct ? Direct(view, family) : view.RoutesOf(origin))
        .Where(prefix => prefix.Family == family)
        .Select(prefix => new Advertisement(member.Router, prefix, 0, IsExternal: true));

    /// <summary>Dijkstra's algorithm. Every edge costs at least 1, so a device has all its first hops when it leaves the queue.</summary>
    private static Dictionary<string, Path> ShortestPaths(string root, ILookup<string, Edge> edges)
    {
        var paths = new Dictionary<string, Path> { [root] = new(0, []) };
        var queue = new PriorityQueue<string, int>([(root, 0)]);
        while (queue.TryDequeue(out var device, out var cost))
        {
            if (cost > paths[device].Cost) continue;
            foreach (var edge in edges[device])
            {
                var path = new Path(cost + edge.Cost, device == root ? [edge.Hop] : [.. paths[device].Hops]);
                if (!paths.TryGetValue(edge.To, out var known) || path.Cost < known.Cost)
                    queue.Enqueue(edge.To, (paths[edge.To] = path).Cost);
                else if (path.Cost == known.Cost) known.Hops.UnionWith(path.Hops);
            }
        }

        return paths;
    }

    private sealed record Edge(string To, int Cost, DeviceHop Hop);

    private sealed record Path(int Cost, HashSet<DeviceHop> Hops);

    private sealed record Advertisement(string By, Prefix Prefix, int Cost, bool IsExternal);

    private sealed record Offer(string Device, Prefix Prefix, IgpDomain Domain, bool IsExternal, Path Path)
    {
        public (int, bool, int) Rank => (Domain.Preference, IsExternal, Path.Cost);
    }
}
