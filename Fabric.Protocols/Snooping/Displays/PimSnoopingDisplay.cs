using Fabric.Protocols.Commands;
using Fabric.Protocols.Snooping.Pim;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Commands.Displays;

namespace Fabric.Protocols.Snooping.Displays;

internal static class PimSnoopingDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var (name, filters) = (SnoopingCommands.PimNameOf(family), $"[ {Layout.Bridge} ] [ {Layout.Slot} ] [ verbose ]");
        return
        [
            Show(family, $"{name} neighbor {filters}", "Show the PIM routers, each with its port and its uptime",
                (state, a) => Neighbors(state, family, a), Write),
            Show(family, $"{name} routing-table {filters}", "Show what the PIM routers have joined", (state, a) =>
                Entries(state, family, a), Write),
        ];
    }

    private static List<NeighborRow> Neighbors(RouterState state, Family family, Arguments given) =>
    [
        .. from fact in state.In<SnoopedNeighborFact>(family)
           where given.AdmitsBridge(state.Settings, fact.Bridge) && given.Admits(fact.At)
           orderby fact.Bridge, fact.Address
           select new NeighborRow(
               state.Settings.NameOf(fact.Bridge), fact.Address, state.PortOf(fact.Bridge, fact.At).Port, state.Since(fact.Since),
                   state.Until(fact.Due)),
    ];

    private static void Write(Page page, List<NeighborRow> rows) => page.AddBridges(rows, row => row.Bridge, "neighbors", row =>
    {
        page.Add($"  {row.Address}");
        page.AddPorts<PortRow>("    ", "Slots", "Ports", [new(row.Port, row.Uptime)]);
        if (page.IsVerbose) page.Add($"    Expires: {Page.Clock(row.Expires, "never")}");
    });

    private static List<EntryRow> Entries(RouterState state, Family family, Arguments given) =>
    [
        .. from fact in state.In<SnoopedJoinFact>(family)
           where !fact.IsRptPrune && given.AdmitsBridge(state.Settings, fact.Bridge) && given.Admits(fact.At)
           orderby fact.Bridge, fact.Channel, fact.Upstream, fact.At
           group fact by (fact.Bridge, fact.Channel) into entry
           let bridge = entry.Key.Bridge
           select new EntryRow(
               state.Settings.NameOf(bridge), entry.Key.Channel.Source, entry.Key.Channel.Group,
               [
                   .. entry.GroupBy(fact => fact.Upstream).Select(joins => new UpstreamRow(
                       joins.Key,
                       [.. joins.Select(each => each.UpstreamAt).OfType<Attachment>().Distinct()
                           .Select(at => state.PortOf(bridge, at).Port)],
                       [.. joins.Select(each =>
                           new JoinRow(state.PortOf(bridge, each.At).Port, state.Until(each.Due), !each.PruneAt.IsNever))])),
               ]),
    ];

    private static void Write(Page page, List<EntryRow> rows) => page.AddBridges(rows, row => row.Bridge, "entries", row =>
    {
        page.Add($"  {new Channel(row.Source, row.Group)}");
        foreach (var (neighbor, ports, joins) in row.Upstreams)
        {
            page.Add($"    Upstream neighbor: {neighbor}");
            page.AddPorts("      ", "Upstream Slots", "Upstream Ports", ports);
            page.AddPorts("      ", "Downstream Slots", "Downstream Ports", joins);
        }
    }, "FSM Flag: NI-no info, J-join, PP-prune pending");

    private sealed record NeighborRow(string Bridge, Address Address, string Port, TimeSpan Uptime, TimeSpan? Expires);

    private sealed record EntryRow(string Bridge, Address Source, Address Group, IReadOnlyList<UpstreamRow> Upstreams);

    private sealed record UpstreamRow(Address Neighbor, IReadOnlyList<string> Ports, IReadOnlyList<JoinRow> Downstreams);

    private sealed record JoinRow(string Port, TimeSpan? Expires, bool IsPrunePending)
    {
        public override string ToString() =>
            $"{Port}\n          Expires: {Page.Clock(Expires, "never")}, FSM: {(IsPrunePending ? "PP" : "J")}";
    }
}
