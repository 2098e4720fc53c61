using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Pim;

/// <summary>PIM's displays, and its statistics in particular.</summary>
internal static class PimDisplay
{
    public static IEnumerable<Declaration> Of(Family family)
    {
        var name = family.Pick("pim", "ipv6 pim");
        Verb[] displays =
        [
            PimInterfaceDisplay.Of(name, family),
            NeighborDisplay.Of(name, family),
            PimRouteDisplay.Of(name, family),
            BsrDisplay.Of(name, family),
            RpDisplay.Of(name, family),
            CandidateRpDisplay.Of(name, family),
            Displays.Show(family, $"{name} statistics", "Show the PIM packets received, sent and dropped",
                (state, _) => Count(state, family), Write, StateParts.Counters),
        ];
        return displays.Select(display => display.Or("ipv6 pim", "pim ipv6"));
    }

    private static Statistics Count(RouterState state, Family family)
    {
        var sums = state.Readings.OfType<CounterReading>().Where(reading => reading.Protocol == family.Pim)
            .AggregateBy(reading => reading.Counter, 0L, (sum, reading) => sum + reading.Value).ToDictionary();
        return new(
            new(sums.GetValueOrDefault(Counter.HelloReceived), sums.GetValueOrDefault(Counter.HelloSent)),
            new(sums.GetValueOrDefault(Counter.JoinPruneReceived), sums.GetValueOrDefault(Counter.JoinPruneSent)),
            [.. sums.Keys.Where(CounterDisplay.IsDrop).Order().Select(reason => new Drops(reason, sums[reason]))]);
    }

    private static void Write(Page page, Statistics rows)
    {
        var (hello, joinPrune, dropped) = rows;
        page.Add($"""
             Received PIM packets: {hello.Received + joinPrune.Received}
             Sent PIM packets: {hello.Sent + joinPrune.Sent}
                             Received    Sent
                 Hello     : {hello.Received,-11} {hello.Sent}
                 JP        : {joinPrune.Received,-11} {joinPrune.Sent}
             Dropped: {dropped.Sum(drops => drops.Packets)}
            """);
        foreach (var drops in dropped) page.Add($"     {Page.Name(drops.Reason)}: {drops.Packets}");
    }

    private sealed record Statistics(Messages Hello, Messages JoinPrune, List<Drops> Dropped);

    private sealed record Messages(long Received, long Sent);

    private sealed record Drops(Counter Reason, long Packets);
}
