using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>The messages of all bridges that are snooped now.</summary>
internal static class StatisticsDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var (name, older, newer, pim) = family.Pick(("IGMP", "IGMPv2", "IGMPv3", "PIMv2"), ("MLD", "MLDv1", "MLDv2", "IPv6 PIM"));
        Line[] reports = [new($"Received {older} reports", Counter.OlderReportReceived),
            new($"Received {name} {family.Pick("leaves", "dones")}", Counter.LeaveReceived)];
        Line specific = new($"Received {older} specific queries", Counter.OlderGroupQueryReceived);
        yield return Show(family, SnoopingCommands.NameOf(family), family.Snooping,
        [
            new($"Received {name} general queries", Counter.QueryReceived),
            .. family.Pick<Line[]>([new("Received IGMPv1 reports", Counter.OldestReportReceived), .. reports, specific],
                [specific, .. reports]),
            new($"Sent     {older} specific queries", Counter.OlderGroupQuerySent),
            new($"Received {newer} reports", Counter.ReportReceived),
            new($"Received {newer} reports with right and wrong records", Counter.PartlyWrongReport),
            new($"Received {newer} specific queries", Counter.GroupQueryReceived),
            new($"Received {newer} specific sg queries", Counter.SourceQueryReceived),
            new($"Sent     {newer} specific queries", Counter.GroupQuerySent),
            new($"Sent     {newer} specific sg queries", Counter.SourceQuerySent),
            new($"Received {pim} hello", Counter.HelloReceived),
            new($"Received error {name} messages", Counter.Malformed, Counter.BadSender),
            new("Refused  by a policy", Counter.Filtered),
            new("Refused  at a limit", Counter.OverLimit),
            new("Replaced at a limit", Counter.GroupReplaced),
            new("Dropped  by a full queue", Counter.QueueFull),
        ]);
        yield return Show(family, SnoopingCommands.PimNameOf(family), family.PimSnooping,
        [
            new($"Received {pim} hello", Counter.HelloReceived),
            new($"Received {pim} join/prune", Counter.JoinPruneReceived),
            new($"Received {pim} error", Counter.Malformed),
            new($"Received {pim} messages in total", Counter.HelloReceived, Counter.JoinPruneReceived, Counter.Malformed),
        ]);
    }

    private static Verb Show(Family family, string name, Protocol protocol, Line[] lines) => Commands.Displays.Show(
        family, $"{name} statistics", "Show the counts of snooped messages",
        (state, _) =>
        {
            var counts = state.Readings.OfType<CounterReading>()
                .Where(each => each.Protocol == protocol && state.Settings.Snoops(each.Interface, family))
                .ToLookup(each => each.Counter, each => each.Value);
            return Array.ConvertAll(lines, line => new Row(line.Title, line.Counters.Sum(counter => counts[counter].Sum())));
        },
        (page, rows) => Array.ForEach(rows, row => page.Add($"{row.Name}:  {row.Count}")),
        StateParts.Counters);

    private sealed record Line(string Title, params Counter[] Counters);

    private sealed record Row(string Name, long Count);
}
