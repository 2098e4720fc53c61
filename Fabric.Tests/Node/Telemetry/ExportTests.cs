using Fabric.Node.Telemetry;
using Fabric.Tests.Node.Chassis;

namespace Fabric.Tests.Node.Telemetry;

[Collection(ChassisRig.Collection)]
public sealed class ExportTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("OTEL_SERVICE_NAME=edge OTEL_EXPORTER_OTLP_ENDPOINT=", "")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=x", "TRACES METRICS LOGS")]
    [InlineData("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=x", "METRICS")]
    [InlineData("OTEL_TRACES_EXPORTER=console,OTLP", "TRACES")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=x OTEL_LOGS_EXPORTER=none", "TRACES METRICS")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=x OTEL_SDK_DISABLED=True", "")]
    public void A_signal_is_exported_only_if_a_variable_asks_for_it(string environment, string expected)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[^1]);
        string[] signals = ["TRACES", "METRICS", "LOGS"];
        Assert.Equal(expected, string.Join(' ', signals.Where(signal => Export.IsAskedFor(signal, variables.GetValueOrDefault))));
    }

    [Fact]
    public void A_node_sends_traces_metrics_and_logs_to_the_endpoint()
    {
        using var collector = new Collector();
        using var rig = Rig(collector, "OTEL_RESOURCE_ATTRIBUTES=site=basement");
        rig.Run();
        rig.Await("a span has come", () => collector.Has("/v1/traces", "switchover", $"{rig.Directory.Id}-mpu-0", "basement"));
        rig.Await("a metric has come", () => collector.Has("/v1/metrics", "fabric.promotions", "basement"));
        rig.Await("a log line has come", () => collector.Has("/v1/logs", "mpu-0 is Active", "basement"));
    }

    [Fact]
    public void A_signal_follows_its_own_variables_and_one_that_is_turned_off_sends_nothing()
    {
        using var collector = new Collector();
        using var rig = Rig(
            collector, "OTEL_TRACES_EXPORTER=none", "OTEL_METRICS_EXPORTER=none",
            $"OTEL_EXPORTER_OTLP_LOGS_ENDPOINT={collector.Url}/lines", "OTEL_EXPORTER_OTLP_LOGS_HEADERS=tenant=blue");
        rig.Run();
        rig.Await("a log line has come", () => collector.Has("/lines", "line-card-2 is Up"));
        rig.Succeed("stop");
        Assert.All(collector.Requests, request => Assert.Equal(("/lines", true), (request.Path, request.Headers.Contains("tenant: blue"))));
    }

    [Fact]
    public void A_node_whose_SDK_is_disabled_sends_nothing()
    {
        using var collector = new Collector();
        using var rig = Rig(collector, "OTEL_SDK_DISABLED=true");
        var run = rig.Run();
        rig.Succeed("stop");
        Assert.Equal(0, run.ExitStatus);
        Assert.Contains("mpu-0 is Active", run.Errors);
        Assert.Empty(collector.Requests);
    }

    private static ChassisRig Rig(Collector collector, params string[] more)
    {
        var rig = ChassisRig.InMemory(isRedundant: false);
        string[] variables =
        [
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Url}", "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
            "OTEL_BSP_SCHEDULE_DELAY=200", "OTEL_BLRP_SCHEDULE_DELAY=200", "OTEL_METRIC_EXPORT_INTERVAL=200", .. more,
        ];
        foreach (var pair in variables.Select(variable => variable.Split('=', 2))) rig.Variables[pair[0]] = pair[1];
        return rig;
    }
}
