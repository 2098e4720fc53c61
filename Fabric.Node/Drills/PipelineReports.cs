using System.Text.Json;
using System.Xml;
using System.Xml.Linq;

namespace Fabric.Node.Drills;

/// <summary>A drill's report for programs. docs/drill.md describes both forms.</summary>
internal static class PipelineReports
{
    private static readonly JsonSerializerOptions Style = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static string Json(DrillReport report) => JsonSerializer.Serialize(
        new
        {
            report.Lab,
            report.Device,
            report.Testbed,
            report.Options.Seed,
            Passed = report.Failure is null,
            report.Failure,
            report.Total.Sent,
            report.Total.Lost,
            report.Total.Duplicated,
            report.NeighborRestarts,
            report.SessionResets,
            SwitchoverMs = InMs(report.Switchover),
            JoinServedMs = InMs(report.JoinServed),
            Rounds = report.Rounds.Select(round => new
            {
                round.Number,
                Fault = round.FaultName,
                Cards = round.Cards.Select(card => $"{card}"),
                AtMs = InMs(round.At),
                SwitchoverMs = InMs(round.Switchover),
                JoinServedMs = InMs(round.JoinServed),
                RecoveryMs = InMs(round.Recovery),
                round.Tally.Sent,
                round.Tally.Lost,
                round.Tally.Duplicated,
                round.JournalBytes,
                round.MemoryBytes,
            }),
            Channels = report.Channels.Select(each => new
            {
                Source = $"{each.Channel.Source}",
                Group = $"{each.Channel.Group}",
                each.Host,
                each.Tally.Sent,
                each.Tally.Lost,
                each.Tally.Duplicated,
            }),
            Timeline = report.Timeline.Select(entry => new { AtMs = InMs(entry.At), Event = entry.What }),
        },
        Style);

    /// <summary>A test case for each round, and one for the drill's having run to its end.</summary>
    public static string JUnit(DrillReport report)
    {
        List<XElement> cases =
        [
            .. report.Rounds.Select(round => Case(
                $"round {round.Number}: {round.Title}",
                (report.Rounds.ElementAtOrDefault(round.Number)?.At ?? report.Timeline.Last().At) - round.At,
                round.Tally is { Lost: 0, Duplicated: 0 } ? null : $"{round.Tally}")),
            Case("runs to its end", TimeSpan.Zero, report.Stop is null ? null : report.Failure),
        ];
        var suite = new XElement(
            "testsuite",
            new XAttribute("name", Legal($"drill {report.Lab}")),
            new XAttribute("tests", cases.Count),
            new XAttribute("failures", cases.Count(each => each.HasElements)),
            new XAttribute("errors", 0),
            cases,
            new XElement("system-out", Legal($"{report}")));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{new XElement("testsuites", suite)}\n";

        XElement Case(string name, TimeSpan time, string? failure) => new(
            "testcase",
            new XAttribute("classname", Legal($"drill.{report.Lab}")),
            new XAttribute("name", name),
            new XAttribute("time", Math.Round(time.TotalSeconds, 3)),
            failure is null ? null : new XElement("failure", new XAttribute("message", Legal(failure.Split('\n')[0])), Legal(failure)));
    }

    private static string Legal(string text) => string.Concat(text.Where(XmlConvert.IsXmlChar));

    private static double? InMs(TimeSpan? time) => time is { } some ? Math.Round(some.TotalMilliseconds, 1) : null;

    private static object? InMs(Spread? spread) =>
        spread is null ? null : new { Median = InMs(spread.Median), P99 = InMs(spread.P99), Max = InMs(spread.Max) };
}
