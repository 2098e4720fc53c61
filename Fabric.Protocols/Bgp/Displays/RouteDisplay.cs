using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary><c>display bgp routing-table</c>.</summary>
internal static class RouteDisplay
{
    public static IEnumerable<Verb> Of(BgpFamily family)
    {
        var head = $"bgp routing-table {family.Syntax()}";
        const string OfPeer = "peer <peer:unicast> { advertised-routes | received-routes }";
        yield return Commands.Displays.Show(family.Family, $"{head} [ {OfPeer} ]",
            "Show this family's paths: all, those that a peer is sent, or those that were accepted from it",
            (state, a) => new Table(state.Topology.Bgp.Plan.Id, Rows(state, family, a), state.Settings.Bgp is not null), Write);
        yield return Commands.Displays.Show(family.Family, $"{head} [ {OfPeer} ] statistics", "Count those paths",
            (state, a) => new Count(Paths(state, family, a).Count()), (page, count) => page.Add($" Total number of routes: {count.Routes}"));
        yield return Commands.Displays.Show(family.Family, $"{head} {{ <network> | <address> }}",
            "Show in full the paths to a network, or to the longest one that holds an address, and the peers that are sent the best",
            (state, a) => Details(state, family, a), Write);
    }

    private static List<Row> Rows(RouterState state, BgpFamily family, Arguments filter) =>
        [.. Paths(state, family, filter).OrderBy(each => each.Nlri).Select(each => Row.Of(each.Nlri, each.Path, each.IsBest))];

    private static IEnumerable<(Nlri Nlri, BgpPath Path, bool IsBest)> Paths(RouterState state, BgpFamily family, Arguments filter)
    {
        var (table, address) = (state.Topology.Bgp, filter.Find<Address>("peer"));
        var all = table.Paths.Where(each => each.Key.Family == family)
            .SelectMany(each => each.Value.Select((path, index) => (Nlri: each.Key, Path: path, IsBest: index == 0 && path.IsValid)));
        if (address is null) return all;
        if (filter.Has("received-routes")) return all.Where(each => each.Path.From?.Address == address);
        if (table.Plan.Peer(address.Value) is not { } peer || TermsWith(state, peer, family) is not { } terms) return [];
        return
            from each in all
            let sent = each.IsBest ? AdjRibOut.Export(table.Plan, peer, each.Nlri, each.Path) : null
            where sent is not null
            select each with { Path = each.Path with { Attributes = sent.NextHop.IsAny ? sent with { NextHop = terms.Local } : sent } };
    }

    private static SessionTerms? TermsWith(RouterState state, PeerPlan peer, BgpFamily family) =>
        state.Facts.Find(BgpSessionFact.KeyOf(peer.Address)) is BgpSessionFact { Terms: { } terms } && terms.Families.Contains(family)
            ? terms
            : null;

    private static List<Detail> Details(RouterState state, BgpFamily family, Arguments filter)
    {
        var table = state.Topology.Bgp;
        var prefixes = filter.Find<Prefix>("network") is { } network ? [network]
            : Enumerable.Range(0, family.Family.AddressBits + 1).Reverse().Select(length => new Prefix(filter.Get<Address>("address"), length).Network);
        return
        [
            .. from nlri in prefixes.Select(prefix => new Nlri(family.Safi, prefix)).Where(table.Paths.ContainsKey).Take(1)
               let best = table.Best(nlri)
               let told = table.Plan.Peers.Where(peer =>
                   TermsWith(state, peer, family) is not null && AdjRibOut.Export(table.Plan, peer, nlri, best) is not null)
               select new Detail(
                   [.. table.Paths[nlri].Select(path => Row.Of(nlri, path, ReferenceEquals(path, best)))], [.. told.Select(peer => peer.Address)]),
        ];
    }

    private static void Write(Page page, Table table)
    {
        if (!table.IsRunning) return;
        page.Add($"""
             Total number of routes: {table.Routes.Count}

             BGP local router ID is {table.RouterId}
             Status codes: * - valid, > - best, d - dampened, h - history,
                           s - suppressed, S - stale, i - internal, e - external
                           Origin: i - IGP, e - EGP, ? - incomplete

                 Network            NextHop         MED        LocPrf     PrefVal Path/Ogn
            """);
        foreach (var row in table.Routes)
        {
            var status = $"{(row.IsValid ? '*' : ' ')} {(row.IsBest ? '>' : ' ')}{(row.From is null ? ' ' : row.From.IsExternal ? 'e' : 'i')}";
            page.Add($"{status} {row.Network,-18} {row.NextHop,-15} {row.Med,-10} {row.LocalPreference,-10} {row.PreferredValue,-7} "
                + $"{row.AsPath}{"ie?"[(int)row.Origin]}");
        }
    }

    private static void Write(Page page, List<Detail> details)
    {
        if (details is not [var (paths, told)]) return;
        page.Add($" BGP routing table information of {paths[0].Network}:");
        page.Add($" Paths:   {paths.Count} available, {paths.Count(row => row.IsBest)} best");
        foreach (var row in paths)
        {
            page.Add();
            page.Add(row.From is { } from ? $" From            : {from.Address} ({from.Id})" : " Imported route.");
            foreach (var hop in row.Hops) page.Add($" Rely nexthop    : {hop.Gateway} ({hop.Interface})");
            page.Add($"""
                 Original nexthop: {row.NextHop}
                 AS-path         : {(row.AsPath is "" ? "(null)" : row.AsPath)}
                 Origin          : {Page.Name(row.Origin)}
                 Attribute value : {(row.Med is { } med ? $"MED {med}, " : "")}{(row.LocalPreference is { } value ? $"localpref {value}, " : "")}pref-val {row.PreferredValue}
                """);
            var source = row.From is null ? "local" : row.From.IsExternal ? "external" : "internal";
            page.Add($" State           : {(row.IsValid ? "valid" : "next hop unreachable")}, {source}{(row.IsBest ? ", best" : "")}");
            if (row.Originator is not null) page.Add($" Originator      : {row.Originator}\n Cluster list    : {string.Join(", ", row.Clusters)}");
        }

        page.Add($"\n Advertised to peers ({told.Count} in total):");
        foreach (var peer in told) page.Add($"    {peer}");
    }

    private sealed record Count(int Routes);

    private sealed record Table(Address RouterId, List<Row> Routes, bool IsRunning);

    private sealed record Detail(List<Row> Paths, List<Address> AdvertisedTo);

    private sealed record Row(
        Prefix Network, bool IsValid, bool IsBest, Advertiser? From, Address NextHop, ValueList<Hop> Hops, uint? Med, uint? LocalPreference,
        int PreferredValue, string AsPath, PathOrigin Origin, Address? Originator, ValueList<Address> Clusters)
    {
        public static Row Of(Nlri nlri, BgpPath path, bool isBest) => new(
            nlri.Prefix, path.IsValid, isBest, path.From, path.Attributes.NextHop, path.Via?.Hops ?? [], path.Attributes.Med,
            path.Attributes.LocalPreference, path.PreferredValue, $"{path.Attributes.AsPath}", path.Attributes.Origin, path.Attributes.Originator,
            path.Attributes.Clusters);
    }
}
