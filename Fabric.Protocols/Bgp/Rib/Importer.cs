using Fabric.Protocols.Policies;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>Makes paths of what peers have sent and of the router's own routes, by one plan's checks and policies.</summary>
internal sealed class Importer(BgpPlan plan)
{
    private readonly Dictionary<Address, PeerPlan> peers = plan.Peers.ToDictionary(peer => peer.Address);

    private readonly Dictionary<Nlri, RouteFilter> networks = plan.Families
        .SelectMany(family => family.Networks.Select(each => (new Nlri(family.Family.Safi, each.Prefix), each.Filter))).ToDictionary();

    public BgpPlan Plan => plan;

    /// <summary>Null if the route has looped (RFC 4271, 9.1.2; RFC 4456, 8) or is denied.</summary>
    public BgpPath? Import(BgpPathFact fact, NextHopRoute? via)
    {
        var (family, given) = (fact.Nlri.Family, fact.Attributes);
        if (peers.GetValueOrDefault(fact.Peer)?.In(family) is not { Options: var options } peer) return null;
        var hasLooped = given.AsPath.CountOf(plan.As) > (options.AllowedLoops ?? 0) || given.Originator == plan.Id
            || given.Clusters.Span.Contains(plan.In(family)!.Rules.ClusterId ?? plan.Id);
        return hasLooped || peer.Import.Judge(fact.Nlri.Prefix, given.Med ?? 0) is not { } changes
            ? null
            : new(fact.From, given.With(changes))
            {
                PreferredValue = changes.PreferredValue ?? options.PreferredValue ?? 0,
                Via = via,
                IsFromClient = options.IsClient,
            };
    }

    /// <summary>What <c>network</c>, or else <c>import-route</c>, makes of a connected, static or kernel route.</summary>
    public BgpPath? Originate(FamilyPlan family, Route route)
    {
        var network = networks.GetValueOrDefault(new(family.Family.Safi, route.Prefix));
        if (network is not null && Own(PathOrigin.Igp, route.Metric, network) is { } named) return named;
        foreach (var (origin, med, filter) in route.Prefix.Length > 0 || family.Rules.ImportsDefaultRoute ? family.Imports : [])
        {
            if (origin == route.Origin) return Own(PathOrigin.Incomplete, med ?? route.Metric, filter);
        }

        return null;

        BgpPath? Own(PathOrigin origin, uint med, RouteFilter filter) => filter.Judge(route.Prefix, route.Metric) is { } changes
            ? new(null, new PathAttributes(origin, default, Address.Any(route.Prefix.Family)) { Med = med }.With(changes))
            {
                PreferredValue = changes.PreferredValue ?? BgpPath.OwnValue,
            }
            : null;
    }
}
