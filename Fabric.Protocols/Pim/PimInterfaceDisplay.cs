using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Pim;

/// <summary>The interfaces that PIM is running on.</summary>
internal static class PimInterfaceDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} interface [ <interface> ] [ verbose ]", "Show each interface's DR and Hello options",
        (state, filter) => Rows(state, family, filter), Write);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter)
    {
        var neighbors = state.FactsOf<NeighborFact>(family.Pim, filter).CountBy(neighbor => neighbor.Interface).ToDictionary();
        return
        [
            .. from fact in state.FactsOf<PimInterfaceFact>(family.Pim, filter)
               let options = state.Settings.PimOn(fact.Interface, family)
               where options is not null
               orderby fact.Interface
               select new Row(
                   fact.Interface, fact.Address, neighbors.GetValueOrDefault(fact.Interface), fact.DesignatedRouter,
                   fact.IsDesignatedRouter,
                   options.DrPriority, fact.GenerationId, options.HelloInterval, options.HelloHoldtime, options.TriggeredHelloDelay,
                   options.JoinPruneInterval, options.JoinPruneHoldtime, (int)options.PropagationDelay.TotalMilliseconds,
                   (int)options.OverrideInterval.TotalMilliseconds, options.TracksNeighbors),
        ];
    }

    private static void Write(Page page, List<Row> rows)
    {
        if (!page.IsVerbose) page.Add(" Interface           NbrCnt HelloInt   DR-Pri     DR-Address");
        foreach (var row in rows) page.Add(page.IsVerbose ? InFull(row) : InBrief(row));
    }

    private static string InBrief(Row row)
    {
        var columns = $" {row.Interface.Brief,-19} {row.Neighbors,-6} {row.HelloInterval.TotalSeconds,-10} {row.DrPriority,-10} ";
        return !row.IsDr ? $"{columns}{row.Dr}"
            : row.Dr.Family is Family.IPv4 ? $"{columns}{row.Dr,-14} (local)"
            : $"{columns}{row.Dr}\n{new string(' ', columns.Length)}(local)";
    }

    private static string InFull(Row row) => $"""
         Interface: {row.Interface}, {row.Address}
             PIM version: 2
             PIM mode: Sparse
             PIM DR: {row.Dr}{(row.IsDr ? " (local)" : "")}
             PIM DR Priority (configured): {row.DrPriority}
             PIM neighbors count: {row.Neighbors}
             PIM hello interval: {row.HelloInterval.TotalSeconds} s
             PIM LAN delay (configured): {row.LanDelayMs} ms
             PIM override interval (configured): {row.OverrideIntervalMs} ms
             PIM neighbor tracking (configured): {(row.TracksNeighbors ? "enabled" : "disabled")}
             PIM generation ID: 0x{row.GenerationId:X8}
             PIM hello hold interval: {row.HelloHoldtime.TotalSeconds} s
             PIM triggered hello delay: {row.TriggeredHelloDelay.TotalSeconds} s
             PIM J/P interval: {row.JoinPruneInterval.TotalSeconds} s
             PIM J/P hold interval: {row.JoinPruneHoldtime.TotalSeconds} s
        """;

    private sealed record Row(
        InterfaceName Interface, Address Address, int Neighbors, Address Dr, bool IsDr,
        uint DrPriority, uint GenerationId, TimeSpan HelloInterval, TimeSpan HelloHoldtime, TimeSpan TriggeredHelloDelay,
        TimeSpan JoinPruneInterval, TimeSpan JoinPruneHoldtime, int LanDelayMs, int OverrideIntervalMs, bool TracksNeighbors);
}
