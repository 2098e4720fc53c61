using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>The Grafts that wait for their Graft-Ack.</summary>
internal static class GraftDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} grafts", "Show the Grafts that have not been acknowledged", (state, given) => Rows(state, family, given), Write);

    private static List<Row> Rows(RouterState state, Family family, Arguments given) =>
    [
        .. from fact in state.FactsOf<UpstreamFact>(family.Pim, given)
           where fact.State is UpstreamState.AckPending
           orderby fact.Channel
           select new Row(fact.Channel.Source, fact.Channel.Group, fact.Interface, fact.Neighbor, state.Until(fact.Timer)),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        page.Add($" {"Source",-15} {"Group",-15} {"Interface",-19} {"Neighbor",-15} Retransmit in");
        foreach (var row in rows)
            page.Add($" {row.Source,-15} {row.Group,-15} {row.Interface.Brief,-19} {row.Neighbor,-15} {Page.Clock(row.RetransmitIn)}");
    }

    private sealed record Row(Address Source, Address Group, InterfaceName Interface, Address Neighbor, TimeSpan? RetransmitIn);
}
