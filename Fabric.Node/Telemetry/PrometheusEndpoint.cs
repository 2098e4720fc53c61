using System.Net;
using Fabric.Protocols.Chassis;
using OpenTelemetry.Metrics;

namespace Fabric.Node.Telemetry;

/// <summary>Where one process serves its metrics. The cards of a chassis share their variables, so each adds a number of its own.</summary>
internal sealed record PrometheusEndpoint(string Host, int Port)
{
    private const string HostVariable = "OTEL_EXPORTER_PROMETHEUS_HOST", PortVariable = "OTEL_EXPORTER_PROMETHEUS_PORT";
    private const int DefaultPort = 9464;

    /// <exception cref="FormatException">A variable is wrong.</exception>
    public static PrometheusEndpoint Of(OtelVariables variables, CardId card)
    {
        var (host, offset) = (variables[HostVariable] ?? "localhost", card.Role is CardRole.Mpu ? card.Slot : 2 + card.Slot);
        if (host is not "localhost" && !(Address.TryParse(host, out var address) && address.Family is Family.IPv4))
            throw new FormatException($"{HostVariable} must be localhost or an IPv4 address");
        return int.TryParse(variables[PortVariable] ?? $"{DefaultPort}", out var port) && port > 0 && port <= IPEndPoint.MaxPort - offset
            ? new(host, port + offset)
            : throw new FormatException($"{PortVariable} must be a number from 1 to {IPEndPoint.MaxPort - offset}");
    }

    public void AddTo(MeterProviderBuilder builder) => builder.AddPrometheusHttpListener(options =>
    {
        (options.Host, options.Port, options.ScopeInfoEnabled) = ("localhost", Port, false);
        options.ResourceConstantLabels = name => name is "fabric.chassis" or "fabric.card";

        // The listener binds to its prefix's host, and answers only requests that name that host.
        options.ConfigureHttpListener = (_, listener) =>
        {
            listener.Prefixes.Clear();
            string[] hosts = Host switch
            {
                "localhost" or "127.0.0.1" => ["127.0.0.1", "localhost"],
                "0.0.0.0" => ["*"],
                _ => [Host],
            };
            foreach (var host in hosts) listener.Prefixes.Add($"http://{host}:{Port}/metrics/");
        };
    });

    public override string ToString() => $"http://{Host}:{Port}/metrics";
}
