using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using static Fabric.Protocols.Interfaces.Counter;

namespace Fabric.Protocols.Pim;

/// <summary>One family's PIM counters, summed over the cards.</summary>
internal static class PimStatisticsDisplay
{
    private static readonly (string Name, Counter Received, Counter? Sent)[] Types =
    [
        ("Hello", HelloReceived, HelloSent),
        ("Reg", RegisterReceived, RegisterSent),
        ("Reg-stop", RegisterStopReceived, RegisterStopSent),
        ("JP", JoinPruneReceived, JoinPruneSent),
        ("BSM", BootstrapReceived, BootstrapSent),
        ("Assert", AssertReceived, AssertSent),
        ("Graft", GraftReceived, GraftSent),
        ("Graft-ACK", GraftAckReceived, GraftAckSent),
        ("C-RP", CandidateRpReceived, CandidateRpSent),
        ("SRM", StateRefreshReceived, StateRefreshSent),
        ("DF", DfElectionReceived, DfElectionSent),
        ("Auto-RP", AutoRpReceived, null),
    ];

    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} statistics", "Show the PIM packets received, sent and dropped", (state, _) => Count(state, family), Write,
        StateParts.Counters);

    private static Statistics Count(RouterState state, Family family)
    {
        var sums = state.Readings.OfType<CounterReading>().Where(reading => reading.Protocol == family.Pim)
            .AggregateBy(reading => reading.Counter, 0L, (sum, reading) => sum + reading.Value).ToDictionary();
        var messages = from type in Types
                       where family is Family.IPv4 || type.Received is not AutoRpReceived
                       let sent = type.Sent is { } counter ? sums.GetValueOrDefault(counter) : 0
                       select new Messages(type.Name, sums.GetValueOrDefault(type.Received), sent);
        return new([.. messages], [.. sums.Keys.Where(CounterDisplay.IsDrop).Order().Select(reason => new Drops(reason, sums[reason]))]);
    }

    private static void Write(Page page, Statistics rows)
    {
        page.Add($" Received PIM packets: {rows.Messages.Sum(row => row.Received)}");
        page.Add($" Sent PIM packets: {rows.Messages.Sum(row => row.Sent)}");
        page.Add("                 Received    Sent");
        foreach (var row in rows.Messages) page.Add($"     {row.Type,-10}: {row.Received,-11} {row.Sent}");
        page.Add($" Dropped: {rows.Dropped.Sum(drops => drops.Packets)}");
        foreach (var drops in rows.Dropped) page.Add($"     {Page.Name(drops.Reason)}: {drops.Packets}");
    }

    private sealed record Statistics(List<Messages> Messages, List<Drops> Dropped);

    private sealed record Messages(string Type, long Received, long Sent);

    private sealed record Drops(Counter Reason, long Packets);
}
