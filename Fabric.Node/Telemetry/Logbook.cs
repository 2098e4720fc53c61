using System.Text.Json;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Logging;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Telemetry;

/// <summary>
/// A card's logger. It passes each line on, and keeps the latest for <c>display logbuffer</c> and <c>terminal monitor</c>.
/// Both MPUs are sent every card's, so the log outlives a switchover. Any thread may call it.
/// </summary>
internal sealed class Logbook(CardId card, TimeProvider time, ILogger sink) : ILogger
{
    /// <summary>The debugging lines that a card makes in a second, at the most.</summary>
    public const int DebugRate = 200;

    private const int MaxText = 1000;

    private readonly Lock gate = new();

    // Each record with its place in the order of arrival. Debugging is kept apart, so that it cannot push out the log.
    private readonly SortedList<LogRecord, long> log = [], debug = [];
    private DebugSwitches switches;
    private (long Second, int Lines) allowance;
    private long arrivals;

    public DebugSwitches Switches
    {
        get
        {
            lock (gate) return switches;
        }

        set
        {
            lock (gate) (switches, IsDebugging) = (value, value.IsAnyOn);
        }
    }

    /// <summary>Cheap enough to ask for each packet.</summary>
    public bool IsDebugging { get; private set; }

    public IReadOnlyList<LogRecord> Buffer
    {
        get
        {
            lock (gate) return [.. log.Keys];
        }
    }

    /// <summary>What has arrived after a place, in the order of its time, and the place to ask from next.</summary>
    public (List<LogRecord> Records, long Next) After(long place)
    {
        using var _ = gate.EnterScope();
        var later = place == arrivals ? [] : log.Concat(debug).Where(each => each.Value > place);
        return ([.. later.Select(each => each.Key).Order()], arrivals);
    }

    /// <summary>Takes another card's records. Those that it has already are no news.</summary>
    public void Add(IEnumerable<LogRecord> records)
    {
        lock (gate)
        {
            foreach (var record in records) Keep(record);
        }
    }

    public void Debug(DebugTopic topic, Func<string> text)
    {
        int lines;
        lock (gate)
        {
            var second = time.GetUtcNow().ToUnixTimeSeconds();
            (_, lines) = allowance = (second, allowance.Second == second ? allowance.Lines + 1 : 1);
        }

        if (lines <= DebugRate) Write(Severity.Debugging, topic.Protocol.ToString(), topic.Name, $"{card}: {text()}");
        else if (lines == DebugRate + 1)
            Write(Severity.Debugging, "debug", "limit", $"{card}: the rest of this second's lines are left out");
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => sink.BeginScope(state);

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information || sink.IsEnabled(logLevel);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (sink.IsEnabled(logLevel)) sink.Log(logLevel, eventId, state, exception, formatter);
        if (logLevel < LogLevel.Information) return;
        var severity = logLevel switch
        {
            LogLevel.Information => Severity.Information,
            LogLevel.Warning => Severity.Warning,
            _ => Severity.Error,
        };
        Write(severity, "fabric", JsonNamingPolicy.SnakeCaseUpper.ConvertName(eventId.Name ?? ""), formatter(state, exception));
    }

    private void Write(Severity severity, string module, string mnemonic, string text)
    {
        text = (text.Length > MaxText ? $"{text[..MaxText]}..." : text).ReplaceLineEndings(" ");
        var now = new Instant(time.GetUtcNow().ToUnixTimeMilliseconds());
        lock (gate) Keep(new(now, card, arrivals, severity, module.ToUpperInvariant(), mnemonic.ToUpperInvariant(), text));
    }

    private void Keep(LogRecord record)
    {
        var kept = record.Severity is Severity.Debugging ? debug : log;
        if (kept.TryAdd(record, arrivals + 1)) arrivals++;
        if (kept.Count > LogCommands.BufferSize) kept.RemoveAt(0);
    }
}
