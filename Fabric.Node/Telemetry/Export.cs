using System.Diagnostics;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Node.Telemetry.Traces;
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
/// A node's log on standard error, and its traces, metrics and logs as the standard <c>OTEL_</c> variables say. Each is sent from
/// a bounded queue by a thread of its own, so a collector that is slow or absent loses data and holds up nothing.
/// </summary>
internal sealed class Export : IDisposable
{
    /// <summary>How long a node that is ending waits for a collector.</summary>
    public const int FlushMilliseconds = 700;

    /// <summary>Room for both directions of every Vlan-interface and as many others. Other metrics have the SDK's 2,000.</summary>
    private const int MaxTrafficSeries = 16384;

    private readonly ActivitySource source = new(Signals.Name);
    private readonly Func<ResourceBuilder> resource;
    private readonly TracerProvider? traces;
    private readonly List<MeterProvider> metrics = [];
    private readonly ILoggerFactory logs;
    private volatile bool isEnding;

    public Export(string chassisId, CardId card, TimeProvider time)
    {
        var variables = OtelVariables.OfProcess;
        resource = () => Resource(LabTelemetry.Device ?? chassisId, card, isDevice: LabTelemetry.Device is not null);
        logs = LoggerFactory.Create(builder =>
        {
            builder.AddConsoleFormatter<LogLine, ConsoleFormatterOptions>();
            builder.AddConsole(console => (console.FormatterName, console.LogToStandardErrorThreshold, console.QueueFullMode) =
                (nameof(LogLine), LogLevel.Trace, ConsoleLoggerQueueFullMode.DropWrite));
            builder.AddFilter(level => level >= (IsVerbose ? LogLevel.Debug : LogLevel.Information) && !isEnding);
            if (!variables.AsksForOtlp(OtelVariables.Logs)) return;
            builder.AddOpenTelemetry(otel => otel.SetResourceBuilder(resource()).AddProcessor(new LogTrace.Stamp())
                .AddOtlpExporter(Otlp(OtelVariables.Logs)).IncludeFormattedMessage = true);
        });
        Log = logs.CreateLogger("fabric");
        foreach (var reason in OtelVariables.All.Select(variables.WhyNot).OfType<string>().Distinct())
        {
            Log.NotExported(card, reason);
        }

        if (variables.AsksForOtlp(OtelVariables.Traces))
        {
            traces = TraceProvider(source, resource());
            Tracer = new(source, time) { Notes = LabTelemetry.Folder is { } folder ? WireNotes.InFolder(folder) : null };
        }

        // Each has a provider of its own, so that a port which is taken costs only the endpoint.
        if (variables.AsksForOtlp(OtelVariables.Metrics)) Measure(it => it.AddOtlpExporter(Otlp(OtelVariables.Metrics)));
        if (variables.AsksForPrometheus) Serve(card);
        if (metrics.Count == 0) return;
        Gauges = new();
        Signals.StartAtZero();
    }

    public static bool IsVerbose => Environment.GetEnvironmentVariable("FABRIC_LOG") is "debug";

    public ILogger Log { get; }

    public Tracer? Tracer { get; }

    public Gauges? Gauges { get; }

    /// <summary>Sends one source's spans as those of one card.</summary>
    public static TracerProvider TraceProvider(ActivitySource source, ResourceBuilder resource, Action<OtlpExporterOptions>? more = null) =>
        Sdk.CreateTracerProviderBuilder().SetResourceBuilder(resource).AddSource(source.Name)
            .AddOtlpExporter(Otlp(OtelVariables.Traces) + more).Build();

    /// <summary>Each device of a lab is a service, which dashboards tell apart. The variables come last, so they win.</summary>
    public static ResourceBuilder Resource(string chassis, CardId card, bool isDevice) => ResourceBuilder.CreateEmpty()
        .AddService(isDevice ? chassis : "fabric", null, ChassisDisplay.Release, false, isDevice ? $"{card}" : $"{chassis}-{card}")
        .AddAttributes([new("fabric.chassis", chassis), new("fabric.card", card.ToString())])
        .AddTelemetrySdk().AddEnvironmentVariableDetector();

    public void Dispose()
    {
        isEnding = true;
        IDisposable?[] providers = [traces, .. metrics, logs];
        Task.WaitAll([.. providers.OfType<IDisposable>().Select(each => Task.Run(each.Dispose))], FlushMilliseconds);
        Gauges?.Dispose();
        source.Dispose();
    }

    private static Action<OtlpExporterOptions> Otlp(string signal) => options =>
    {
        OtelVariables.OfProcess.Apply(signal, options);
        if (LabTelemetry.Folder is { } folder) options.HttpClientFactory = () => CollectorRelay.Client(folder, options.TimeoutMilliseconds);
    };

    private void Measure(Action<MeterProviderBuilder> addExporter)
    {
        var builder = Sdk.CreateMeterProviderBuilder().SetResourceBuilder(resource()).AddMeter(Signals.Name)
            .AddView(Gauge.Traffic.Name, new MetricStreamConfiguration { CardinalityLimit = MaxTrafficSeries });
        addExporter(builder);
        metrics.Add(builder.Build());
    }

    private void Serve(CardId card)
    {
        PrometheusEndpoint? endpoint = null;
        try
        {
            Measure((endpoint = PrometheusEndpoint.Of(OtelVariables.OfProcess, card)).AddTo);
            Log.ServesMetrics(card, endpoint);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or System.Net.HttpListenerException)
        {
            Log.NotExported(card, endpoint is null ? error.Message : $"cannot listen at {endpoint}: {error.GetBaseException().Message}");
        }
    }
}
