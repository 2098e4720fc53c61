using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary><c>display bgp routing-table</c>, with a line for each path.</summary>
internal static class RouteDisplay
{
    private const string Heading = "     Network            NextHop         MED        LocPrf     PrefVal Path/Ogn";

    public static IEnumerable<Verb> Of(BgpFamily family)
    {
        var syntax = $"{HeadOf(family)} [ peer <peer:endpoint> {{ advertised-routes | received-routes }} ]";
        yield return BgpCommands.Show(
            family, syntax, "Show this family's paths: all, those that a peer is sent, or those that were accepted from it",
            (state, a) => new Table(state.Topology.Bgp.Plan.Id, Rows(state, family, a), state.Settings.Bgp is not null), Write);
        yield return BgpCommands.Show(family, $"{syntax} statistics", "Count those paths",
            (state, a) => new Count(Paths(state, family, a).Count()),
            (page, count) => page.Add($" Total number of routes: {count.Routes}"));
    }

    public static string HeadOf(BgpFamily family) =>
        $"routing-table {family.Syntax()}{(family.IsOfProvider ? " [ route-distinguisher <rd:vpn-tag> ]" : "")}";

    /// <summary>Null unless the peer has a session for this family.</summary>
    public static SessionTerms? TermsWith(this RouterState state, PeerPlan peer, BgpFamily family) =>
        state.Facts.Find(BgpSessionFact.KeyOf(peer.Address)) is BgpSessionFact { Terms: { } terms } && terms.Families.Contains(family)
            ? terms
            : null;

    private static List<PathRow> Rows(RouterState state, BgpFamily family, Arguments filter) =>
        [.. Paths(state, family, filter).OrderBy(each => each.Nlri).Select(each => PathRow.Of(each.Nlri, each.Path, each.IsBest))];

    private static IEnumerable<(Nlri Nlri, BgpPath Path, bool IsBest)> Paths(RouterState state, BgpFamily family, Arguments filter)
    {
        var (table, address) = (state.Topology.Bgp, filter.Find<Address>("peer"));
        var all = table.Paths.Where(each => each.Key.Family == family && filter.Admits("rd", each.Key.Distinguisher))
            .SelectMany(each => each.Value.Select((path, index) => (Nlri: each.Key, Path: path, IsBest: index == 0 && path.IsValid)));
        if (address is null) return all;
        if (filter.Has("received-routes"))
        {
            return all.Where(each => each.Path.From?.Address == address && (family.IsOfProvider || each.Path.Remote is null));
        }

        if (table.Plan.Peer(address.Value) is not { } peer || state.TermsWith(peer, family) is not { } terms) return [];
        return
            from each in all
            let sent = each.IsBest ? AdjRibOut.Export(table.Plan, peer, each.Nlri, each.Path) : null
            where sent is not null
            select each with { Path = each.Path with { Attributes = sent.NextHop.IsAny ? sent with { NextHop = terms.Local } : sent } };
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
            """);
        foreach (var alike in table.Routes.GroupBy(row => row.RouteDistinguisher))
        {
            if (alike.Key is not null) page.Add($"\n Route distinguisher: {alike.Key}\n Total number of routes: {alike.Count()}");
            page.Add($"\n{Heading}");
            foreach (var row in alike)
            {
                var source = row.From is null ? ' ' : row.From.IsExternal ? 'e' : 'i';
                page.Add($"{(row.IsValid ? '*' : ' ')} {(row.IsBest ? '>' : ' ')}{source} {row.Network,-18} {row.NextHop,-15} "
                    + $"{row.Med,-10} {row.LocalPreference,-10} {row.PreferredValue,-7} {row.AsPath}{"ie?"[(int)row.Origin]}");
            }
        }
    }

    private sealed record Count(int Routes);

    private sealed record Table(Address RouterId, List<PathRow> Routes, bool IsRunning);
}
