using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>What the periodic Join/Prune messages to each upstream neighbor hold.</summary>
internal static class JoinPruneDisplay
{
    private enum Tree
    {
        Wc,
        Spt,
        Rpt,
    }

    public static Verb Of(string name, Family family) => Displays.Show(
        family,
        $"{name} join-prune mode {{ sm [ flags {{ rpt | spt | wc }} ] | ssm }} [ interface <interface> | neighbor <neighbor:unicast> ] *"
            + " [ verbose ]",
        "Show the Joins and Prunes that are sent to each upstream neighbor", (state, given) => Rows(state, family, given), Write,
        StateParts.Entries);

    private static List<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var mode = given.Has("ssm") ? TreeProtocol.PimSsm : TreeProtocol.PimSm;
        var orders = state.Entries.Where(entry => entry.Channel.Family == family && entry.Protocol == mode)
            .SelectMany(entry => entry.Items).ToList();
        var joins = orders.OfType<UpstreamJoinOrder>().ToDictionary(join => join.Channel);

        // A Prune(S,G,rpt) goes with its group's Join(*,G).
        var all = joins.Values.Select(join => (Join: join, join.Channel, Tree: join.Channel.Source.IsAny ? Tree.Wc : Tree.Spt)).Concat(
            from prune in orders.OfType<RptPruneOrder>()
            let shared = joins.GetValueOrDefault(Channel.Shared(prune.Channel.Group))
            where shared is not null
            select (Join: shared, prune.Channel, Tree: Tree.Rpt));
        return
        [
            .. from each in all
               where given.Admits(each.Join.Interface) && given.Admits("neighbor", each.Join.Neighbor)
               where !given.Has("flags") || given.Has(Page.Name(each.Tree))
               orderby each.Join.Interface, each.Join.Neighbor, each.Channel
               select new Row(each.Join.Interface, each.Join.Neighbor, each.Channel.Source, each.Channel.Group, each.Tree),
        ];
    }

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var upstream in rows.GroupBy(row => (row.Neighbor, row.Interface)))
        {
            page.Add($" Upstream nbr: {upstream.Key.Neighbor} ({upstream.Key.Interface})\n {Sum(upstream)}");
            foreach (var row in page.IsVerbose ? upstream : Enumerable.Empty<Row>())
                page.Add($"     {new Channel(row.Source, row.Group)} {(row.Tree is Tree.Rpt ? "rpt prune" : "join")}");
        }

        page.Add($" Total: {Sum(rows)}");
    }

    private static string Sum(IEnumerable<Row> rows) =>
        $"{rows.Count(row => row.Tree is Tree.Wc)} (*, G) join(s), {rows.Count(row => row.Tree is Tree.Spt)} (S, G) join(s),"
        + $" {rows.Count(row => row.Tree is Tree.Rpt)} (S, G, rpt) prune(s)";

    private sealed record Row(InterfaceName Interface, Address Neighbor, Address Source, Address Group, Tree Tree);
}
