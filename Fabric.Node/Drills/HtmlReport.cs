using static System.Net.WebUtility;

namespace Fabric.Node.Drills;

/// <summary>A drill's report as one page, which has no script and fetches nothing.</summary>
internal static class HtmlReport
{
    private const int Width = 960, Height = 220, Left = 64, Right = 16, Top = 16, Bottom = 28;
    private const int MostChannelsShown = 100;

    private const string Style = """
        :root { color-scheme: light dark; --good: #2a7de1; --bad: #d93025; --odd: #c77700; --faint: #8884 }
        body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums }
        th, td { padding: .15rem 1.2rem .15rem 0; text-align: left; border-bottom: 1px solid var(--faint) }
        pre { white-space: pre-wrap } .passed { color: #188038 } .failed { color: var(--bad) }
        svg { width: 100%; font-size: 12px } text { fill: currentColor } line { stroke: var(--faint) }
        polyline { fill: none; stroke: currentColor; stroke-width: 2 } circle { fill: currentColor }
        .good { color: var(--good) } .bad { color: var(--bad) } .odd { color: var(--odd) }
        .fault { stroke: currentColor; stroke-dasharray: 3 3; opacity: .6 }
        """;

    public static string Of(DrillReport report) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width">
        <title>Drill: {HtmlEncode(report.Lab)}</title>
        <style>{Style}</style>
        <h1>Drill: {HtmlEncode(report.Lab)}</h1>
        <p>Device {HtmlEncode(report.Device)}, seed {report.Options.Seed}, testbed: {report.Testbed}.</p>
        <p class="{(report.Failure is null ? "passed" : "failed")}"><strong>{report.Verdict}</strong></p>
        {(report.Stop is null ? "" : $"<pre>{HtmlEncode(report.Failure)}</pre>")}
        <ul>{string.Concat(report.Summary().Select(line => $"<li>{line}</li>"))}</ul>
        {Plots(report)}
        {Table("Rounds", ["round", "fault", "switchover, ms", "join served, ms", "recovery, ms", "lost", "duplicated", "memory, MiB"],
            report.Rounds.Select(round => new object?[]
            {
                round.Number, round.Title, Ms(round.Switchover), Ms(round.JoinServed), Ms(round.Recovery), round.Tally.Lost,
                round.Tally.Duplicated, round.MemoryBytes.Count > 0 ? round.MemoryBytes.Values.Sum() >> 20 : null,
            }))}
        {Table(report.Channels.Count > MostChannelsShown ? $"The worst {MostChannelsShown} channels" : "Channels",
            ["channel", "host", "sent", "lost", "duplicated"],
            report.Worst(MostChannelsShown)
                .Select(each => new object?[] { each.Channel, each.Host, each.Tally.Sent, each.Tally.Lost, each.Tally.Duplicated }))}
        {Table("Timeline", ["s", "event"], report.Timeline.Select(entry => new object?[] { $"{entry.At.TotalSeconds:0.000}", entry.What }))}
        </html>

        """;

    private static string? Ms(TimeSpan? time) => time?.TotalMilliseconds.ToString("0", null);

    private static string Table(string title, string[] heads, IEnumerable<object?[]> rows) =>
        $"<h2>{title}</h2>\n<table>\n<tr>{string.Concat(heads.Select(head => $"<th>{head}</th>"))}</tr>\n"
        + string.Concat(rows.Select(row => $"<tr>{string.Concat(row.Select(cell => $"<td>{HtmlEncode($"{cell ?? "-"}")}</td>"))}</tr>\n"))
        + "</table>";

    private static string Plots(DrillReport report)
    {
        if (report.Traffic is []) return "";
        Series Rate(string name, string style, Func<TrafficSample, long> count) => new(name, style, IsLine: true,
            [.. report.Traffic.Select(each => ((each.From + each.To) / 2, count(each) / (each.To - each.From).TotalSeconds))]);
        Series Times(string name, string style, Func<Round, TimeSpan?> time) => new(name, style, IsLine: false,
            [.. report.Rounds.Where(round => time(round) is not null).Select(round => (round.At, time(round)!.Value.TotalMilliseconds))]);
        return Plot(report, "Traffic, packets/s",
            [
                Rate("received", "good", each => each.Tally.Received),
                Rate("duplicated", "odd", each => each.Tally.Duplicated),
                Rate("lost", "bad", each => each.Tally.Lost),
            ])
            + Plot(report, "After each fault, ms",
                [Times("switchover", "good", round => round.Switchover), Times("new join served", "odd", round => round.JoinServed)]);
    }

    private static string Plot(DrillReport report, string title, Series[] all)
    {
        if (all.All(series => series.Points is [])) return "";
        var (first, last) = (report.Traffic[0].From, report.Traffic[^1].To);
        var highest = Math.Max(1, all.SelectMany(series => series.Points).Max(point => point.Value));
        var unit = Math.Pow(10, Math.Floor(Math.Log10(highest)));
        var top = Math.Ceiling(highest * 1.05 / unit) * unit;
        string X(TimeSpan at) => $"{Left + (at - first) / (last - first) * (Width - Left - Right):0.#}";
        string Y(double value) => $"{Height - Bottom - value / top * (Height - Top - Bottom):0.#}";

        var grid = from step in Enumerable.Range(0, 5)
                   let value = top * step / 4
                   let at = first + (last - first) * step / 4
                   let anchor = step == 4 ? "end" : "middle"
                   select $"<line x1='{Left}' x2='{Width - Right}' y1='{Y(value)}' y2='{Y(value)}'/>"
                       + $"<text x='{Left - 8}' y='{Y(value)}' dy='4' text-anchor='end'>{value:0.##}</text>"
                       + $"<text x='{X(at)}' y='{Height - 8}' text-anchor='{anchor}'>{at.TotalSeconds:0.0} s</text>";
        var faults = report.Rounds.Select(round =>
            $"<line class='fault' x1='{X(round.At)}' x2='{X(round.At)}' y1='{Top}' y2='{Y(0)}'><title>{round.Title}</title></line>");
        var marks = all.Select(series => series.IsLine
            ? $"<polyline class='{series.Style}' points='{string.Join(' ', series.Points.Select(p => $"{X(p.At)},{Y(p.Value)}"))}'/>"
            : string.Concat(series.Points.Select(p => $"<circle class='{series.Style}' cx='{X(p.At)}' cy='{Y(p.Value)}' r='4'/>")));
        return $"""
            <h2>{title}</h2>
            <p>{string.Concat(all.Select(series => $"<span class='{series.Style}'>&#9632;</span> {series.Name} &ensp;"))}&#9478; a fault</p>
            <svg viewBox="0 0 {Width} {Height}" role="img" aria-label="{title}">
            {string.Join('\n', grid.Concat(faults).Concat(marks))}
            </svg>

            """;
    }

    private sealed record Series(string Name, string Style, bool IsLine, List<(TimeSpan At, double Value)> Points);
}
