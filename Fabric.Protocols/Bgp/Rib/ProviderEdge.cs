using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>
/// The public network's side of BGP's VPNs (RFC 4364, 4.3). The instances' routes and domains become paths of the provider's families,
/// and other PEs' routes go to the instances whose targets they carry.
/// </summary>
internal sealed class ProviderEdge
{
    private readonly ItemTable<ExportedRouteFact> exported = new();
    private readonly Dictionary<Nlri, ImportedRouteFact[]> imported = [];
    private BgpPlan plan = BgpPlan.None;
    private Dictionary<string, VpnPlan> byName = [];
    private Dictionary<VpnTag, VpnPlan> byDistinguisher = [];
    private ILookup<(Family, VpnTag), string> importers = Array.Empty<string>().ToLookup(_ => default((Family, VpnTag)));

    public Labels Labels { get; } = new();

    public IEnumerable<CrossingFact> Crossings => imported.Values.SelectMany(all => all);

    /// <summary>Returns the destinations that this router may now have a path of its own to.</summary>
    public IEnumerable<Nlri> Configure(BgpPlan next)
    {
        plan = next;
        byName = plan.Vpns.ToDictionary(vpn => vpn.Name);
        byDistinguisher = plan.Vpns.DistinctBy(vpn => vpn.Distinguisher).ToDictionary(vpn => vpn.Distinguisher);
        importers = (from vpn in plan.Vpns from family in Families.Both from tag in vpn.Targets[family].Import select (family, tag, vpn))
            .ToLookup(each => (each.family, each.tag), each => each.vpn.Name);
        return exported.Select(NlriOf).Concat(plan.Vpns.Select(vpn => vpn.MdtRoute)).OfType<Nlri>();
    }

    /// <summary>Returns the destination that it touches, if its instance has a distinguisher.</summary>
    public Nlri? Apply(ExportedRouteFact route, bool removed)
    {
        exported.Apply(new(route, removed));
        return NlriOf(route);
    }

    public BgpPath? Originate(Nlri nlri)
    {
        if (byDistinguisher.GetValueOrDefault(nlri.Distinguisher) is not { } vpn) return null;
        var self = Address.Any(Family.IPv4);
        if (nlri == vpn.MdtRoute) return new(null, new(PathOrigin.Incomplete, default, self)) { PreferredValue = BgpPath.OwnValue };
        if (nlri.Safi is Safi.Mdt || exported.Find(ExportedRouteFact.KeyOf(vpn.Name, nlri.Prefix)) is not { } route) return null;
        var attributes = route.Attributes.For(vpn.Targets[nlri.Prefix.Family].Export, vpn.MdtRoute?.Prefix.Address);
        return new(null, attributes with { NextHop = self, Originator = null, Clusters = [] })
        {
            PreferredValue = route.PreferredValue,
            LocalLabel = vpn.Label,
        };
    }

    /// <summary>
    /// Completes the paths to a VPN destination, the best first: drops those that no instance wants unless all are to be kept,
    /// and gives the best a label if this router will be its next hop.
    /// </summary>
    public ValueList<BgpPath> Settle(Nlri nlri, List<BgpPath> paths, FamilyRules rules, List<Change> changes)
    {
        if (rules.FiltersByTarget) paths.RemoveAll(path => path.From is not null && !ImportersOf(nlri, path).Any());
        Distribute(nlri, Decision.Best(paths.FindAll(path => path.From is not null), rules.LocalPreference), changes);
        var ranked = Decision.Ranked(paths, rules.LocalPreference);
        var target = ranked is [{ IsValid: true } best, ..] && IsRelabelled(nlri, best) ? best.Remote : null;
        return Labels.Use(nlri, target) is { } label ? [ranked[0] with { LocalLabel = label }, .. ranked.Span[1..]] : ranked;
    }

    private Nlri? NlriOf(ExportedRouteFact route) =>
        byName.GetValueOrDefault(route.Vpn) is { } vpn ? new(Safi.Vpn, route.Prefix, vpn.Distinguisher) : null;

    private IEnumerable<string> ImportersOf(Nlri nlri, BgpPath path) =>
        path.Attributes.Targets.SelectMany(target => importers[(nlri.Prefix.Family, target)]).Distinct();

    private bool IsRelabelled(Nlri nlri, BgpPath best) =>
        best.From is { } from && plan.Peers.Any(peer => peer.Address != from.Address && AdjRibOut.SetsNextHop(peer, nlri.Family, best));

    /// <summary>The instance is given the peers' best even where it has a route of its own, and chooses between them itself.</summary>
    private void Distribute(Nlri nlri, BgpPath? best, List<Change> changes)
    {
        ImportedRouteFact[] after = best is not { From: { } from, Via: { } via } ? [] :
        [
            .. ImportersOf(nlri, best)
                .Select(vpn => new ImportedRouteFact(vpn, from, nlri, best.PreferredValue, via.Metric, best.Attributes)),
        ];
        var before = imported.GetValueOrDefault(nlri, []);
        changes.AddRange(before.ExceptBy(after.Select(each => each.Vpn), each => each.Vpn).Select(gone => new Change(gone, Removed: true)));
        changes.AddRange(after.Except(before).Select(route => new Change(route)));
        if (after is []) imported.Remove(nlri);
        else imported[nlri] = after;
    }
}
