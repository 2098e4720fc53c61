using Fabric.Protocols.Domains;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>BGP within a VPN instance: other PEs' routes are among its unicast paths, and its other best paths are exported.</summary>
internal sealed class VpnSite
{
    private readonly Dictionary<Prefix, ImportedRouteFact[]> imported = [];
    private readonly Dictionary<Prefix, ExportedRouteFact> exported = [];

    public IEnumerable<Nlri> Destinations => imported.Keys.Select(prefix => new Nlri(Safi.Unicast, prefix));

    public IEnumerable<CrossingFact> Crossings => exported.Values;

    /// <summary>Returns the destination that it touches. It may be known under several distinguishers.</summary>
    public Nlri Apply(ImportedRouteFact route, bool removed)
    {
        var prefix = route.Nlri.Prefix;
        var others = imported.GetValueOrDefault(prefix, []).Where(other => other.Nlri != route.Nlri);
        if ((removed ? others : others.Append(route)).OrderBy(each => each.Nlri).ToArray() is [_, ..] all) imported[prefix] = all;
        else imported.Remove(prefix);
        return new(Safi.Unicast, prefix);
    }

    /// <summary>The RPF neighbor is the PE that the connector names, or else the next hop (RFC 6037, 5.2).</summary>
    public void AddPaths(Prefix prefix, DomainSettings? domain, List<BgpPath> paths)
    {
        foreach (var route in imported.GetValueOrDefault(prefix, []))
        {
            var pe = route.Attributes.Connector ?? route.Attributes.NextHop;
            var via = new NextHopRoute(domain is null ? [] : [domain.HopTo(prefix.Family, pe)], route.Metric);
            paths.Add(new(route.From, route.Attributes) { PreferredValue = route.PreferredValue, Via = via });
        }
    }

    /// <param name="vpn">Null if the public network has no use for its routes.</param>
    /// <param name="prefix">A unicast destination.</param>
    /// <param name="best">The best path to it, if any.</param>
    /// <param name="changes">Gains what the public network must be told.</param>
    public void Export(string? vpn, Prefix prefix, BgpPath? best, List<Change> changes)
    {
        if (vpn is null || best is not { Remote: null })
        {
            if (exported.Remove(prefix, out var gone)) changes.Add(new(gone, Removed: true));
        }
        else if (new ExportedRouteFact(vpn, prefix, best.PreferredValue, best.Attributes) is var route
            && route != exported.GetValueOrDefault(prefix))
        {
            changes.Add(new(exported[prefix] = route));
        }
    }
}
