using System.Text.Json.Serialization;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Logging;

/// <summary>Turns these topics on, or off, for the whole chassis.</summary>
internal sealed record DebugErrand(DebugSwitches Topics, bool IsOn) : Errand
{
    public DebugSwitches ApplyTo(DebugSwitches now) => IsOn
        ? new(now.Received | Topics.Received, now.Sent | Topics.Sent)
        : new(now.Received & ~Topics.Received, now.Sent & ~Topics.Sent);
}

internal sealed record ResetLogErrand : Errand;

/// <summary>The log buffer, and <c>debugging</c>.</summary>
internal static class LogCommands
{
    public const int BufferSize = 1024;

    public static IEnumerable<Declaration> All =>
    [
        Displays.Show(Family.IPv4, $"logbuffer [ reverse | level <severity:0..7> | size <count:1..{BufferSize}> ] *",
            "Show what the cards have logged", Buffer, Write),
        new Verb(View.User, Family.IPv4, "reset logbuffer", "Empty the log buffer",
            typed => typed.Say("") with { Errand = new ResetLogErrand() }),
        .. DebugTopic.All.GroupBy(topic => topic.Module).SelectMany(module => (Verb[])[Debugging(module, true), Debugging(module, false)]),
        new Verb(View.User, Family.IPv4, "undo debugging all", "Turn all debugging off", typed =>
            typed.Say("All possible debugging has been turned off.\n") with { Errand = new DebugErrand(new(-1, -1), IsOn: false) }),
        Displays.Show(Family.IPv4, "debugging", "Show what is being debugged", Switches, (page, rows) => rows.ForEach(row =>
            page.Add($"{row.Module.ToUpperInvariant()} {row.Topic} {row.Direction} debugging switch is on"))),
    ];

    private static Verb Debugging(IGrouping<string, DebugTopic> module, bool isOn) => new(
        View.User, Family.IPv4,
        $"{(isOn ? "" : "undo ")}debugging {module.Key} {{ all | {string.Join(" | ", module.Select(topic => topic.Name))} }}"
            + " [ receive | send ]",
        isOn ? "Show these messages on the terminals that monitor" : "Stop showing these messages",
        typed =>
        {
            var given = typed.Arguments;
            var bits = DebugSwitches.BitsOf(topic => module.Contains(topic) && (given.Has("all") || given.Has(topic.Name)));
            var topics = new DebugSwitches(given.Has("send") ? 0 : bits, given.Has("receive") ? 0 : bits);
            return typed.Say("") with { Errand = new DebugErrand(topics, isOn) };
        });

    private static List<SwitchRow> Switches(RouterState state, Arguments arguments) =>
    [
        .. from topic in DebugTopic.All
           from isSent in (bool[])[false, true]
           where state.Debugging.Topics(isSent).Contains(topic)
           select new SwitchRow(topic.Module, topic.Name, isSent ? "send" : "receive"),
    ];

    private static BufferRows Buffer(RouterState state, Arguments filter)
    {
        var kept = state.Log.Skip(state.Log.ToList().FindLastIndex(record => record.Mnemonic is LogRecord.Reset)).ToList();
        var shown = kept.Where(record => filter.Admits("severity", (long)record.Severity))
            .TakeLast(filter.FindNumber("count") ?? BufferSize);
        return new(kept.Count,
        [
            .. from record in filter.Has("reverse") ? shown.Reverse() : shown
               select new RecordRow(
                   record.At.Milliseconds, $"{record.From}", record.Severity, record.Mnemonic,
                   record.Text, record.ToLine(state.Settings.SystemName)),
        ]);
    }

    private static void Write(Page page, BufferRows rows)
    {
        page.Add($"Log buffer: Enabled\nMax buffer size: {BufferSize}\nCurrent messages: {rows.Count}");
        foreach (var row in rows.Records) page.Add(row.Line);
    }

    private sealed record SwitchRow(string Module, string Topic, string Direction);

    private sealed record BufferRows(int Count, List<RecordRow> Records);

    private sealed record RecordRow(
        long UnixTimeMs, string Card, Severity Severity, string Mnemonic, string Text,
        [property: JsonIgnore] string Line);
}
