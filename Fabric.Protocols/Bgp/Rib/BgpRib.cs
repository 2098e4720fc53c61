using System.Collections.Immutable;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>
/// Derives the <see cref="BgpTable"/> from the peers' routes, the router's own and the settings, revisiting only the destinations
/// that a change touches. It gives the best unicast paths to the route selector, and keeps the best multicast ones as a table for RPF.
/// </summary>
internal sealed class BgpRib(RouteSelector routes)
{
    private readonly Dictionary<Nlri, BgpPathFact[]> received = [];
    private readonly NextHops nextHops = new();
    private readonly ProviderEdge edge = new();
    private readonly VpnSite site = new();
    private readonly HashSet<Address> established = [];
    private HashSet<Nlri> dirty = [];
    private Importer importer = new(BgpPlan.None);
    private ImmutableHashSet<Address> ownAddresses = [];

    public BgpTable Table { get; private set; } = BgpTable.Empty;

    public PerFamily<RouteTable> MbgpRoutes { get; private set; } = new(RouteTable.Empty, RouteTable.Empty);

    public bool IsDirty => dirty.Count > 0 || HaveCallersChanged;

    /// <summary>Whether a dynamic peer may have come or gone since <see cref="Configure"/>.</summary>
    public bool HaveCallersChanged { get; private set; }

    public IEnumerable<CrossingFact> Crossings => edge.Crossings.Concat(site.Crossings);

    public Labels Labels => edge.Labels;

    private BgpPlan Plan => importer.Plan;

    public void Configure(RouterSettings settings)
    {
        HaveCallersChanged = false;
        if (BgpPlan.Of(settings).With(established) is var plan && plan == Plan) return;
        var changed = BgpFamily.All.Where(family => !plan.DecidesLike(Plan, family)).ToHashSet();
        importer = new(plan);
        var known = received.Keys.Concat(Table.Paths.Keys).Concat(edge.Configure(plan)).Concat(site.Destinations);
        if (changed.Count == 0) return;
        dirty.UnionWith(known.Where(nlri => changed.Contains(nlri.Family)).Order());
        foreach (var prefix in changed.All(family => family.IsOfProvider) ? [] : routes.OwnPrefixes) Touch(prefix);
        nextHops.DoubtAll();
    }

    public void Apply(Change change)
    {
        switch (change.Item)
        {
            case BgpPathFact path:
                Apply(path, change.Removed);
                break;
            case BgpSessionFact session:
                var isNews = change.Removed || session.Terms is null ? established.Remove(session.Peer) : established.Add(session.Peer);
                HaveCallersChanged |= isNews && Plan.Ranges is not [];
                break;
            case ExportedRouteFact route when edge.Apply(route, change.Removed) is { } nlri:
                dirty.Add(nlri);
                break;
            case ImportedRouteFact route:
                dirty.Add(site.Apply(route, change.Removed));
                break;
            case LabelFact label:
                dirty.UnionWith(Labels.Apply(label, change.Removed));
                break;
        }
    }

    /// <summary>Returns the destinations whose paths have changed.</summary>
    /// <param name="touched">The prefixes whose own routes may have changed.</param>
    /// <param name="own">The router's addresses.</param>
    /// <param name="reversePaths">Gains the prefixes whose MBGP routes have changed.</param>
    /// <param name="crossings">Gains what other instances must be told.</param>
    public List<Nlri> Decide(IEnumerable<Prefix> touched, ImmutableHashSet<Address> own, List<Prefix> reversePaths, List<Change> crossings)
    {
        if (!ReferenceEquals(own, ownAddresses)) nextHops.DoubtAll();
        ownAddresses = own;
        foreach (var prefix in touched) Touch(prefix);
        nextHops.Settle(LookUp, dirty);
        if (dirty.Count == 0 && ReferenceEquals(Plan, Table.Plan)) return [];

        var (table, changed) = (Table.Paths.ToBuilder(), new List<Nlri>());
        foreach (var nlri in dirty)
        {
            var paths = PathsTo(nlri, crossings);
            var best = paths is [{ IsValid: true } first, ..] ? first : null;
            if (nlri.Safi is Safi.Unicast) site.Export(Plan.Exporter, nlri.Prefix, best, crossings);
            if (!nlri.Family.IsOfProvider) Install(nlri, best, reversePaths);
            if (paths == table.GetValueOrDefault(nlri)) continue;
            if (paths is []) table.Remove(nlri);
            else table[nlri] = paths;
            changed.Add(nlri);
        }

        dirty = [];
        Table = new() { Plan = Plan, Paths = table.ToImmutable() };
        return changed;
    }

    private void Apply(BgpPathFact fact, bool removed)
    {
        var before = received.GetValueOrDefault(fact.Nlri, []);
        var others = Array.FindAll(before, other => other.Peer != fact.Peer);
        BgpPathFact[] after = removed ? others : [.. others, fact];
        Array.Sort(after, (a, b) => a.Peer.CompareTo(b.Peer));
        if (after is []) received.Remove(fact.Nlri);
        else received[fact.Nlri] = after;

        if (!removed) nextHops.Add(fact.Attributes.NextHop, fact.Nlri);
        if (Array.Find(before, other => other.Peer == fact.Peer) is { Attributes.NextHop: var old }
            && !Array.Exists(after, other => other.Attributes.NextHop == old))
        {
            nextHops.Remove(old, fact.Nlri);
        }

        dirty.Add(fact.Nlri);
        if (fact.Nlri.Safi is Safi.Unicast) nextHops.Doubt(fact.Nlri.Prefix);
    }

    private void Touch(Prefix prefix)
    {
        nextHops.Doubt(prefix);
        foreach (var plan in Plan.Families)
        {
            if (plan.Originates && plan.Family.Family == prefix.Family) dirty.Add(new(plan.Family.Safi, prefix));
        }
    }

    private ValueList<BgpPath> PathsTo(Nlri nlri, List<Change> crossings)
    {
        if (Plan.In(nlri.Family) is not { } family) return nlri.Safi is Safi.Vpn ? edge.Settle(nlri, [], new(), crossings) : [];
        var paths = Imported(nlri, address => nextHops[address]);
        var own = nlri.Family.IsOfProvider ? edge.Originate(nlri)
            : family.Originates && routes.Own(nlri.Prefix) is { } route ? importer.Originate(family, route)
            : null;
        if (own is not null) paths.Add(own);
        if (nlri.Safi is Safi.Unicast) site.AddPaths(nlri.Prefix, Plan.Domain, paths);
        return nlri.Safi is Safi.Vpn
            ? edge.Settle(nlri, paths, family.Rules, crossings)
            : Decision.Ranked(paths, family.Rules.LocalPreference);
    }

    private List<BgpPath> Imported(Nlri nlri, Func<Address, NextHopRoute?> lookUp)
    {
        var paths = new List<BgpPath>(1);
        foreach (var fact in received.GetValueOrDefault(nlri, []))
        {
            var nextHop = fact.Attributes.NextHop;
            if (importer.Import(fact, nextHop.Family == nlri.Family.Transport ? lookUp(nextHop) : null) is { } path) paths.Add(path);
        }

        return paths;
    }

    private void Install(Nlri nlri, BgpPath? best, List<Prefix> reversePaths)
    {
        var (prefix, route) = (nlri.Prefix, default(Route));
        if (best is { From: { } from, Via: { } via } && Plan.In(nlri.Family)?.Rules.Preference is { } preference)
        {
            route = new(prefix, nlri.Safi is Safi.Unicast ? RouteOrigin.Bgp : RouteOrigin.Mbgp,
                from.IsExternal ? preference.External : preference.Internal, best.Attributes.Med ?? 0, via.Hops)
            {
                Remote = best.Remote,
            };
        }

        if (nlri.Safi is Safi.Unicast)
        {
            routes.Offer(prefix, route);
        }
        else if (route != MbgpRoutes[prefix.Family][prefix])
        {
            MbgpRoutes = MbgpRoutes.With(prefix.Family, MbgpRoutes[prefix.Family].With(prefix, route));
            reversePaths.Add(prefix);
        }
    }

    /// <summary>A next hop is never sought behind the default route, or a backup would not take over when its link fails.</summary>
    private NextHopRoute? Directly(Address address) =>
        routes.FindOwn(address) is { Prefix.Length: > 0, Hops.Count: > 0 } via && !ownAddresses.Contains(address)
            ? new([.. via.Hops.Select(hop => hop with { Gateway = hop.Gateway ?? address })], via.Metric)
            : null;

    /// <summary>
    /// A connected subnet, or else the longest match. Of BGP's paths only those that need no other of BGP's count here,
    /// so no route can hold up its own next hop, alone or in a ring.
    /// </summary>
    private NextHopRoute? LookUp(Address address)
    {
        var own = routes.FindOwn(address);
        var rules = own?.Origin is RouteOrigin.Direct ? null : Plan.In(new(address.Family, Safi.Unicast))?.Rules;
        for (var length = address.Family.AddressBits; length > (own?.Prefix.Length ?? 0) && rules is not null; length--)
        {
            var paths = Imported(new(Safi.Unicast, new(address.Masked(length), length)), Directly);
            if (Decision.Best(paths, rules.LocalPreference)?.Via is { } via) return via with { IsBehindBgp = true };
        }

        return Directly(address);
    }
}
