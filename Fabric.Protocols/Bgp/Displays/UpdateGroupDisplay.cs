using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary><c>display bgp update-group</c>.</summary>
internal static class UpdateGroupDisplay
{
    public static Verb Of(BgpFamily family) => BgpCommands.Show(family, $"update-group {family.Syntax()} [ <peer:endpoint> ]",
        "Show the established peers, grouped by the rules that decide what they are sent", (state, a) => Rows(state, family, a), Write);

    private static List<Row> Rows(RouterState state, BgpFamily family, Arguments filter)
    {
        var table = state.Topology.Bgp;
        var groups =
            from peer in table.Plan.Peers
            let terms = state.TermsWith(peer, family)
            where terms is not null && peer.In(family) is not null
            let options = peer.In(family)!.Options
            group peer by new Rules(
                peer.IsExternal, terms.HasFourByteAs, options.IsClient, options.SetsNextHop, options.KeepsNextHop, options.Export.List,
                options.Export.Policy);
        return
        [
            .. from each in groups.Index()
               where each.Item.Any(peer => filter.Admits("peer", peer.Address))
               let routes = table.Paths.Keys.Count(nlri =>
                   each.Item.Any(peer => nlri.Family == family && AdjRibOut.Export(table.Plan, peer, nlri, table.Best(nlri)) is not null))
               select new Row(each.Index, each.Item.Key, routes, [.. each.Item.Select(peer => peer.Address)]),
        ];
    }

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var (id, rules, routes, members) in rows)
        {
            page.Add($" Update-group ID: {id}\n Type: {(rules.IsExternal ? "EBGP" : "IBGP")} link");
            page.Add($" 4-byte AS number: {(rules.HasFourByteAs ? "Supported" : "Not supported")}");
            if (rules.IsClient) page.Add(" Route reflector client");
            if (rules.SetsNextHop || rules.KeepsNextHop) page.Add($" Next hop: {(rules.KeepsNextHop ? "invariable" : "local")}");
            if (rules.PrefixList is not null) page.Add($" Export prefix list: {rules.PrefixList}");
            if (rules.RoutePolicy is not null) page.Add($" Export route policy: {rules.RoutePolicy}");
            page.Add($" Advertised routes: {routes}\n Members: {members.Count}");
            foreach (var member in members) page.Add($"   {member}");
            page.Add();
        }
    }

    private sealed record Rules(
        bool IsExternal, bool HasFourByteAs, bool IsClient, bool SetsNextHop, bool KeepsNextHop, string? PrefixList, string? RoutePolicy);

    private sealed record Row(int Id, Rules Rules, int Routes, List<Address> Members);
}
