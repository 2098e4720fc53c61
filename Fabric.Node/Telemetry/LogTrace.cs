using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Logs;

namespace Fabric.Node.Telemetry;

/// <summary>Puts the lines that a thread logs into a span. The span has usually ended, so it cannot be the current activity.</summary>
internal readonly struct LogTrace : IDisposable
{
    [field: ThreadStatic]
    public static ActivityContext? Current { get; private set; }

    public static LogTrace Within(Origin? origin)
    {
        Current = origin?.Span;
        return default;
    }

    public void Dispose() => Current = null;

    /// <summary>Runs on the thread that logs, before a record is queued for export.</summary>
    internal sealed class Stamp : BaseProcessor<LogRecord>
    {
        public override void OnEnd(LogRecord data)
        {
            if (Current is { } span) (data.TraceId, data.SpanId, data.TraceFlags) = (span.TraceId, span.SpanId, span.TraceFlags);
        }
    }
}
