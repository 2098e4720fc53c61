using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Fabric.Node.Telemetry;

/// <summary>The log on standard error: local time, level, message, and the trace if it has one.</summary>
internal sealed class LogLine() : ConsoleFormatter(nameof(LogLine))
{
    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var level = logEntry.LogLevel switch
        {
            < LogLevel.Information => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warn",
            _ => "error",
        };
        var (text, trace) = (logEntry.Formatter(logEntry.State, logEntry.Exception), LogTrace.Current?.TraceId);
        textWriter.WriteLine($"{DateTime.Now:yyyy-MM-dd HH:mm:ss.fff} {level,-5} {text}{(trace is null ? "" : $" (trace {trace})")}");
        if (logEntry.Exception is { } error) textWriter.WriteLine(error);
    }
}
