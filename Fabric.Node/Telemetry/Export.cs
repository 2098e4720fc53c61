using Fabric.Protocols.Chassis;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Fabric.Node.Telemetry;

/// <summary>
/// A node's log on standard error, and its traces, metrics and logs over OTLP as the standard <c>OTEL_</c> variables say.
/// A signal is exported only if a variable gives it an endpoint or names its exporter, so nothing is sent anywhere unasked.
/// </summary>
internal sealed class Export : IDisposable
{
    /// <summary>How long a node that is ending waits for a collector.</summary>
    private const int FlushMilliseconds = 700;

    private readonly TracerProvider? traces;
    private readonly MeterProvider? metrics;
    private readonly ILoggerFactory logs;
    private volatile bool isEnding;

    public Export(string chassisId, CardId card)
    {
        // The variables come last, so they win.
        var version = typeof(Export).Assembly.GetName().Version?.ToString(3);
        ResourceBuilder Resource() => ResourceBuilder.CreateEmpty()
            .AddService("fabric", serviceVersion: version, serviceInstanceId: $"{chassisId}-{card}")
            .AddAttributes([new("fabric.chassis", chassisId), new("fabric.card", card.ToString())])
            .AddTelemetrySdk().AddEnvironmentVariableDetector();

        if (IsAskedFor("TRACES", Environment.GetEnvironmentVariable))
        {
            traces = Sdk.CreateTracerProviderBuilder().SetResourceBuilder(Resource()).AddSource(Signals.Name)
                .AddOtlpExporter(Otlp("TRACES")).Build();
        }

        if (IsAskedFor("METRICS", Environment.GetEnvironmentVariable))
        {
            metrics = Sdk.CreateMeterProviderBuilder().SetResourceBuilder(Resource()).AddMeter(Signals.Name)
                .AddOtlpExporter(Otlp("METRICS")).Build();
        }

        logs = LoggerFactory.Create(builder =>
        {
            builder.AddConsoleFormatter<LogLine, ConsoleFormatterOptions>();
            builder.AddConsole(console => (console.FormatterName, console.LogToStandardErrorThreshold, console.QueueFullMode) =
                (nameof(LogLine), LogLevel.Trace, ConsoleLoggerQueueFullMode.DropWrite));
            builder.AddFilter(level => level >= (IsVerbose ? LogLevel.Debug : LogLevel.Information) && !isEnding);
            if (!IsAskedFor("LOGS", Environment.GetEnvironmentVariable)) return;
            builder.AddOpenTelemetry(otel => otel.SetResourceBuilder(Resource())
                .AddOtlpExporter(Otlp("LOGS")).IncludeFormattedMessage = true);
        });
        Log = logs.CreateLogger("fabric");
    }

    public static bool IsVerbose => Environment.GetEnvironmentVariable("FABRIC_LOG") is "debug";

    public ILogger Log { get; }

    public static bool IsAskedFor(string signal, Func<string, string?> variable) =>
        !"true".Equals(variable("OTEL_SDK_DISABLED"), StringComparison.OrdinalIgnoreCase)
        && (variable($"OTEL_{signal}_EXPORTER") is { Length: > 0 } exporters
            ? exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase)
            : !string.IsNullOrEmpty(variable("OTEL_EXPORTER_OTLP_ENDPOINT") + variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT")));

    public void Dispose()
    {
        isEnding = true;
        Task.WaitAll([Task.Run(() => traces?.Dispose()), Task.Run(() => metrics?.Dispose()), Task.Run(logs.Dispose)], FlushMilliseconds);
    }

    /// <summary>The exporter reads the general variables itself. Those of one signal are applied here.</summary>
    private static Action<OtlpExporterOptions> Otlp(string signal) => options =>
    {
        string? Own(string setting) =>
            Environment.GetEnvironmentVariable($"OTEL_EXPORTER_OTLP_{signal}_{setting}") is { Length: > 0 } value ? value : null;
        if (Own("PROTOCOL") is { } protocol)
            options.Protocol = protocol is "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
        if (Uri.TryCreate(Own("ENDPOINT"), UriKind.Absolute, out var endpoint)) options.Endpoint = endpoint;
        if (Own("HEADERS") is { } headers) options.Headers = headers;
        if (int.TryParse(Own("TIMEOUT"), out var timeout)) options.TimeoutMilliseconds = timeout;
    };
}
