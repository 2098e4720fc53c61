using OpenTelemetry.Exporter;

namespace Fabric.Node.Telemetry;

/// <summary>The standard <c>OTEL_</c> variables, as far as the SDK does not read them itself.</summary>
internal sealed class OtelVariables(Func<string, string?> variable)
{
    public const string Traces = "TRACES", Metrics = "METRICS", Logs = "LOGS";

    private const string Otlp = "OTEL_EXPORTER_OTLP_";

    public static IReadOnlyList<string> All { get; } = [Traces, Metrics, Logs];

    public static OtelVariables OfProcess { get; } = new(Environment.GetEnvironmentVariable);

    public bool AsksForPrometheus => Names(Metrics, "prometheus");

    /// <summary>Where the signals that are exported go.</summary>
    public IEnumerable<Uri> Endpoints =>
        from signal in All
        where AsksForOtlp(signal)
        let fallback = Setting(signal, "PROTOCOL") is "http/protobuf" ? "http://localhost:4318" : "http://localhost:4317"
        select Uri.TryCreate(Setting(signal, "ENDPOINT"), UriKind.Absolute, out var given) ? given : new(fallback);

    public string? this[string name] => variable(name) is { Length: > 0 } value ? value : null;

    /// <summary>A signal is exported only if a variable gives it an endpoint or names its exporter, so nothing is sent unasked.</summary>
    public bool AsksForOtlp(string signal) => Names(signal, "otlp") && WhyNot(signal) is null;

    /// <summary>Why a signal that is asked for cannot be sent. The SDK would fall back on its defaults, and say nothing.</summary>
    public string? WhyNot(string signal)
    {
        if (!Names(signal, "otlp")) return null;
        if (Setting(signal, "PROTOCOL") is not (null or "grpc" or "http/protobuf"))
            return $"{NameOf(signal, "PROTOCOL")} must be grpc or http/protobuf";
        return Setting(signal, "ENDPOINT") is { } text
            && !(Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https")
            ? $"{NameOf(signal, "ENDPOINT")} must be a URL that begins with http:// or https://"
            : null;
    }

    /// <summary>The exporter reads the general variables itself. Those of one signal are applied here.</summary>
    public void Apply(string signal, OtlpExporterOptions options)
    {
        string? Own(string setting) => this[$"{Otlp}{signal}_{setting}"];
        if (Own("PROTOCOL") is { } protocol)
            options.Protocol = protocol is "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
        if (Own("ENDPOINT") is { } endpoint) options.Endpoint = new(endpoint);
        if (Own("HEADERS") is { } headers) options.Headers = headers;
        if (int.TryParse(Own("TIMEOUT"), out var timeout)) options.TimeoutMilliseconds = timeout;
    }

    private bool Names(string signal, string exporter) => Exporters(signal).Contains(exporter, StringComparer.OrdinalIgnoreCase);

    private string[] Exporters(string signal) => "true".Equals(this["OTEL_SDK_DISABLED"], StringComparison.OrdinalIgnoreCase) ? []
        : this[$"OTEL_{signal}_EXPORTER"] is { } named ? named.Split(',', StringSplitOptions.TrimEntries)
        : Setting(signal, "ENDPOINT") is null ? [] : ["otlp"];

    private string NameOf(string signal, string setting) =>
        this[$"{Otlp}{signal}_{setting}"] is null ? Otlp + setting : $"{Otlp}{signal}_{setting}";

    private string? Setting(string signal, string setting) => this[NameOf(signal, setting)];
}
