using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>The interfaces that PIM is running on.</summary>
internal static class PimInterfaceDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} interface [ <interface> ] [ verbose ]", "Show each interface's DR and Hello options",
        (state, filter) => Rows(state, family, filter), Write);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter)
    {
        var neighbors = state.FactsOf<NeighborFact>(family.Pim, filter).ToLookup(each => each.Interface, each => each.Hello);
        return
        [
            .. from fact in state.FactsOf<PimInterfaceFact>(family.Pim, filter)
               let options = state.Settings.PimOn(fact.Interface, family)
               where options is not null
               orderby fact.Interface
               select RowOf(fact, options, [.. neighbors[fact.Interface]]),
        ];
    }

    private static Row RowOf(PimInterfaceFact fact, PimOptions options, List<Hello> heard)
    {
        var agreed = Neighborhood.AgreedDelay(options, heard);
        return new(
            fact.Interface, fact.Address, heard.Count, fact.DesignatedRouter, fact.IsDesignatedRouter,
            options.DrPriority, fact.GenerationId,
            options.HelloInterval, options.HelloHoldtime, options.TriggeredHelloDelay, options.JoinPruneInterval, options.JoinPruneHoldtime,
            (int)options.PropagationDelay.TotalMilliseconds, (int)options.OverrideInterval.TotalMilliseconds, options.TracksNeighbors,
            new((int)agreed.Propagation.TotalMilliseconds, (int)agreed.Override.TotalMilliseconds, agreed.TracksNeighbors),
            options.IsDense, options.IsDense && options.IsStateRefreshCapable, options.RequiresGenerationId, options.NeighborPolicy,
            options.IsBsrBoundary, options.UsesBfd, options.IsPassive,
            heard.Count(hello => hello.DrPriority is null), heard.Count(hello => hello.PruneDelay is null),
            heard.Count(hello => !hello.IsBidirCapable));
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
             PIM mode: {(row.IsDense ? "Dense" : "Sparse")}
             PIM DR: {row.Dr}{(row.IsDr ? " (local)" : "")}
             PIM DR Priority (configured): {row.DrPriority}
             PIM neighbors count: {row.Neighbors}
             PIM hello interval: {row.HelloInterval.TotalSeconds} s
             PIM LAN delay (negotiated): {row.Negotiated.LanDelayMs} ms
             PIM LAN delay (configured): {row.LanDelayMs} ms
             PIM override interval (negotiated): {row.Negotiated.OverrideIntervalMs} ms
             PIM override interval (configured): {row.OverrideIntervalMs} ms
             PIM neighbor tracking (negotiated): {OnOff(row.Negotiated.TracksNeighbors)}
             PIM neighbor tracking (configured): {OnOff(row.TracksNeighbors)}
             PIM generation ID: 0x{row.GenerationId:X8}
             PIM require generation ID: {OnOff(row.RequiresGenerationId)}
             PIM hello hold interval: {row.HelloHoldtime.TotalSeconds} s
             PIM triggered hello delay: {row.TriggeredHelloDelay.TotalSeconds} s
             PIM J/P interval: {row.JoinPruneInterval.TotalSeconds} s
             PIM J/P hold interval: {row.JoinPruneHoldtime.TotalSeconds} s
             PIM state refresh: {OnOff(row.IsStateRefreshCapable)}
             PIM neighbor policy: {(object?)row.NeighborPolicy ?? "none"}
             PIM BSR domain border: {OnOff(row.IsBsrBoundary)}
             PIM BFD: {OnOff(row.UsesBfd)}
             PIM passive: {OnOff(row.IsPassive)}
             Number of routers on network not using DR priority: {row.NeighborsWithoutDrPriority}
             Number of routers on network not using LAN delay: {row.NeighborsWithoutLanDelay}
             Number of routers on network not using BIDIR-PIM: {row.NeighborsWithoutBidir}
        """;

    private static string OnOff(bool isOn) => isOn ? "enabled" : "disabled";

    private sealed record Row(
        InterfaceName Interface, Address Address, int Neighbors, Address Dr, bool IsDr,
        uint DrPriority, uint GenerationId, TimeSpan HelloInterval, TimeSpan HelloHoldtime, TimeSpan TriggeredHelloDelay,
        TimeSpan JoinPruneInterval, TimeSpan JoinPruneHoldtime, int LanDelayMs, int OverrideIntervalMs, bool TracksNeighbors,
        Delays Negotiated, bool IsDense, bool IsStateRefreshCapable, bool RequiresGenerationId, int? NeighborPolicy, bool IsBsrBoundary,
        bool UsesBfd, bool IsPassive, int NeighborsWithoutDrPriority, int NeighborsWithoutLanDelay, int NeighborsWithoutBidir);

    private sealed record Delays(int LanDelayMs, int OverrideIntervalMs, bool TracksNeighbors);
}
