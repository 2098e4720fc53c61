using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Pim;

/// <summary>One family's PIM counters, summed over the cards.</summary>
internal static class PimStatisticsDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} statistics", "Show the PIM packets received, sent and dropped", (state, _) => Count(state, family), Write,
        StateParts.Counters);

    private static Statistics Count(RouterState state, Family family)
    {
        var readings = state.Readings.OfType<CounterReading>().Where(reading => reading.Protocol == family.Pim).ToList();
        var (byCounter, dropsOf) = (readings.ToLookup(each => each.Counter), readings.ToLookup(each => each.Of));

        // A message counts as sent before its port is tried.
        var messages = from type in PimCounters.Types
                       where family is Family.IPv4 || type.Received is not Counter.AutoRpReceived
                       let failed = Sum(dropsOf, type.Sent)
                       let succeeded = Math.Max(0, Sum(byCounter, type.Sent) - failed)
                       select new Messages(type.Name, Sum(byCounter, type.Received), Sum(dropsOf, type.Received), succeeded, failed);
        var reasons = byCounter.Select(each => each.Key).Where(CounterDisplay.IsDrop).Order();
        return new([.. messages], [.. reasons.Select(reason => new Drops(reason, Sum(byCounter, reason)))]);

        static long Sum(ILookup<Counter, CounterReading> all, Counter? key) => key is { } known ? all[known].Sum(each => each.Value) : 0;
    }

    private static void Write(Page page, Statistics rows)
    {
        page.Add($" Received PIM packets: {rows.Messages.Sum(row => row.Valid + row.Invalid)}");
        page.Add($" Sent PIM packets    : {rows.Messages.Sum(row => row.Succeeded + row.Failed)}");
        page.Add("                Valid       Invalid        Succeeded   Failed");
        foreach (var row in rows.Messages)
        {
            page.Add($"     {row.Type,-9}: {row.Valid,-11} {row.Invalid,-14} {row.Succeeded,-11} {row.Failed}");
        }

        page.Add($" Dropped: {rows.Dropped.Sum(drops => drops.Packets)}");
        foreach (var drops in rows.Dropped) page.Add($"     {Page.Name(drops.Reason)}: {drops.Packets}");
    }

    private sealed record Statistics(List<Messages> Messages, List<Drops> Dropped);

    private sealed record Messages(string Type, long Valid, long Invalid, long Succeeded, long Failed);

    private sealed record Drops(Counter Reason, long Packets);
}
