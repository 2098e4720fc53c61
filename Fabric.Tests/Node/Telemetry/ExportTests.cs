using System.Net;
using System.Net.Sockets;
using System.Text;
using Fabric.Node.Chassis;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Telemetry;

[Collection(ChassisRig.Collection)]
public sealed class ExportTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("OTEL_SERVICE_NAME=edge OTEL_EXPORTER_OTLP_ENDPOINT=", "")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=http://x", "TRACES METRICS LOGS")]
    [InlineData("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=http://x", "METRICS")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=http://x OTEL_METRICS_EXPORTER=prometheus", "TRACES LOGS")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=collector:4317", "")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=http://x OTEL_EXPORTER_OTLP_LOGS_PROTOCOL=http/json", "TRACES METRICS")]
    [InlineData("OTEL_TRACES_EXPORTER=console,OTLP", "TRACES")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=http://x OTEL_LOGS_EXPORTER=none", "TRACES METRICS")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=http://x OTEL_SDK_DISABLED=True", "")]
    public void A_signal_is_exported_only_if_a_variable_asks_for_it(string environment, string expected)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[^1]);
        Assert.Equal(expected, string.Join(' ', OtelVariables.All.Where(new OtelVariables(variables.GetValueOrDefault).AsksForOtlp)));
    }

    [Fact]
    public void A_node_sends_traces_metrics_and_logs_to_the_endpoint()
    {
        using var collector = new Collector();
        using var rig = Rig(collector, "OTEL_RESOURCE_ATTRIBUTES=site=basement");
        var run = rig.Run();
        rig.Await("a span has come", () => collector.Has("/v1/traces", "startup", $"{rig.Directory.Id}-mpu-0", "basement"));
        rig.Await("a metric has come", () => collector.Has("/v1/metrics", "fabric.promotions", "basement"));
        rig.Await("a log line has come", () => collector.Has("/v1/logs", "mpu-0 is Active", "basement"));

        var trace = TraceOf(collector, "mpu-0", "startup");
        var line = collector.Records("/v1/logs").Single(each => each.Record.Contains("mpu-0 is Active")).Record;
        Assert.Equal(trace, Collector.Fields(line, 9).Single());
        Assert.Contains(Collector.Fields(line, 6), attribute => Collector.Fields(attribute, 1).Single() == "Epoch");
        Assert.Contains($"is Active in epoch 2 (trace {Convert.ToHexStringLower(Encoding.Latin1.GetBytes(trace))})", run.Errors);
    }

    [Fact]
    public void A_gRPC_collector_that_never_answers_and_a_port_that_is_taken_cost_only_their_data()
    {
        using var deaf = new TcpListener(IPAddress.Loopback, 0);
        deaf.Start();
        using var rig = ChassisRig.InMemory(isRedundant: false);
        (rig.Variables["OTEL_EXPORTER_OTLP_ENDPOINT"], rig.Variables["OTEL_BSP_SCHEDULE_DELAY"]) = ($"http://{deaf.LocalEndpoint}", "50");
        (rig.Variables["OTEL_EXPORTER_OTLP_TIMEOUT"], rig.Variables["OTEL_METRICS_EXPORTER"]) = ("600000", "otlp,prometheus");
        rig.Variables["OTEL_EXPORTER_PROMETHEUS_PORT"] = $"{((IPEndPoint)deaf.LocalEndpoint).Port}";

        var run = rig.Run();
        rig.Await("the exporter has called", deaf.Pending);
        using var call = deaf.AcceptTcpClient();
        var preface = new byte[14];
        call.GetStream().ReadExactly(preface);

        Assert.Equal("PRI * HTTP/2.0", Encoding.Latin1.GetString(preface));
        Assert.Contains("goes on without some of its telemetry: cannot listen at http://localhost:", run.Errors);
        Assert.Contains("sysname Deaf", rig.Cli("system-view", "sysname Deaf", "display current-configuration"));
        rig.Succeed("stop");
        Assert.Equal(0, run.ExitStatus);
    }

    [NeedsFact(Needs.Namespaces)]
    public void In_a_lab_of_namespaces_a_trace_crosses_routers_and_reaches_the_collector()
    {
        using var collector = new Collector();
        using var rig = Rig(collector);
        var lab = rig.Write("lab.yml", TestLab.Text(
            TraceTests.Network.Replace("chassis: redundant", "chassis: single"),
            "display: { device: Edge, command: display pim vpn-instance red neighbor, shows: [10.0.9.1 ...], within: 60s }",
            "display: { device: Core, command: display pim neighbor, shows: [10.0.9.2 ...], within: 60s }",
            TraceTests.Join, "wait: 10m"));
        using var run = new FabricProcess(["lab", "run", "--linux", lab], [], rig.Variables);

        rig.Await("both routers' spans have come", () => run.HasExited
            || (collector.Has("/v1/traces", "Core", "pim-join received") && collector.Has("/v1/traces", "report received")));
        Processes.Send(run.Id, Signal.Terminate);

        Assert.Equal((1, "fabric: interrupted"), (run.ExitStatus, run.Errors.Trim()));
        Assert.Equal(TraceOf(collector, "Edge", "report received"), TraceOf(collector, "Core", "pim-join received"));
    }

    [Theory]
    [InlineData("", 0, "http://localhost:9464/metrics")]
    [InlineData("HOST=0.0.0.0 PORT=9000", 3, "http://0.0.0.0:9005/metrics")]
    [InlineData("PORT=65535", 1, "OTEL_EXPORTER_PROMETHEUS_PORT must be a number from 1 to 65532")]
    [InlineData("HOST=http://edge", 1, "OTEL_EXPORTER_PROMETHEUS_HOST must be localhost or an IPv4 address")]
    public void Each_card_has_a_port_of_its_own_for_Prometheus(string environment, int slot, string expected)
    {
        var given = environment.Split(' ').Select(pair => pair.Split('='))
            .ToDictionary(pair => $"OTEL_EXPORTER_PROMETHEUS_{pair[0]}", pair => pair[^1]);
        var (card, found) = (slot == 0 ? CardId.Mpu(0) : CardId.LineCard(slot), default(string));
        var error = Record.Exception(() => found = $"{PrometheusEndpoint.Of(new(given.GetValueOrDefault), card)}");
        Assert.Equal(expected, found ?? error.Message);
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

    private static string TraceOf(Collector collector, string card, string name) => collector.Records("/v1/traces")
        .Where(span => span.Resource.Contains(card) && Collector.Fields(span.Record, 5).Single() == name)
        .Select(span => Collector.Fields(span.Record, 1).Single()).First();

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
