using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Telemetry;

/// <summary>The files in deploy/telemetry, against Prometheus itself.</summary>
[Collection(ChassisRig.Collection)]
public sealed class PrometheusTests
{
    private static readonly string Alerts = File.ReadAllText(PathOf("alerts.yml"));

    [NeedsFact(Needs.Prometheus)]
    public void Each_alert_fires_for_its_fault_and_not_before()
    {
        Assert.Contains("SUCCESS", TestNamespace.Execute("promtool", ["test", "rules", PathOf("alerts.test.yml")]));
        Assert.Equal(Words(Alerts, @"alert: (\w+)"), Words(File.ReadAllText(PathOf("alerts.test.yml")), @"alertname: (\w+)\s+exp_alerts"));
    }

    [NeedsFact(Needs.Namespaces | Needs.Prometheus)]
    public async Task Prometheus_scrapes_a_chassis_and_every_query_of_the_dashboards_has_data()
    {
        using var rig = new TrafficRig();
        using var prometheus = new Server(rig.Router);
        rig.Chassis.Variables["OTEL_METRICS_EXPORTER"] = "prometheus";
        rig.Chassis.Run(["--redundant", .. TrafficRig.Options]);
        rig.Join();
        rig.Chassis.Cli("switchover");
        rig.Chassis.AwaitReady();

        var panels = Directory.GetFiles(PathOf("grafana"), "*.json")
            .SelectMany(file => JsonNode.Parse(File.ReadAllText(file))["panels"].AsArray());
        List<string> queries = [.. panels.SelectMany(panel => panel["targets"].AsArray()).Select(target => (string)target["expr"])];
        Assert.InRange(queries.Count, 30, 100);

        // The alerts are silent on a chassis that is well, so it is their metrics that must be there.
        queries.AddRange([.. Words(Alerts, @"\b(fabric_(?!chassis|card\b)\w+)"), "count(up{job=\"fabric\"} == 1) == 4"]);
        queries.Add("rate(fabric_interface_packets_total{interface=\"GigabitEthernet2/0/1\", network_io_direction=\"transmit\"}[1m]) > 0");
        for (var waited = Stopwatch.StartNew(); queries.Count > 0; await Task.Delay(TimeSpan.FromSeconds(1)))
        {
            Assert.True(waited.Elapsed < ChassisRig.Patience, $"No data from:\n{string.Join('\n', queries)}");

            // A latency has a rate only while there are joins.
            rig.Join();
            foreach (var query in queries.ToList())
            {
                if (await prometheus.HasDataAsync(query)) queries.Remove(query);
            }
        }

        var rules = (await prometheus.GetAsync("rules"))["data"]["groups"].AsArray().SelectMany(group => group["rules"].AsArray());
        var healthy = rules.Where(rule => (string)rule["health"] != "err").Select(rule => (string)rule["name"]);
        Assert.Equal(Words(Alerts, @"alert: (\w+)"), healthy.Order());
        rig.AssertNothingLost();
    }

    private static string PathOf(string name) => Repository.PathOf("deploy", "telemetry", name);

    private static List<string> Words(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).Distinct().Order()];

    /// <summary>Prometheus in the chassis' namespace, with the project's own configuration.</summary>
    private sealed class Server : IDisposable
    {
        private readonly TemporaryFolder folder = new();
        private readonly Process process;
        private readonly HttpClient client;

        public Server(TestNamespace space)
        {
            process = Process.Start("nsenter", [
                $"--net=/run/netns/{space.Name}", "prometheus", $"--config.file={PathOf("prometheus.yml")}", "--log.level=error",
                $"--storage.tsdb.path={folder.PathOf("data")}", "--web.listen-address=127.0.0.1:9090"]);
            client = new(new SocketsHttpHandler
            {
                UseProxy = false,
                ConnectCallback = async (context, cancel) =>
                {
                    var socket = space.Run(() => new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
                    await socket.ConnectAsync(IPAddress.Loopback, context.DnsEndPoint.Port, cancel);
                    return new NetworkStream(socket, ownsSocket: true);
                },
            });
        }

        public async Task<JsonNode> GetAsync(string path) =>
            JsonNode.Parse(await client.GetStringAsync($"http://127.0.0.1:9090/api/v1/{path}"));

        /// <summary>With Grafana's variables filled in. A query that is wrong throws.</summary>
        public async Task<bool> HasDataAsync(string query)
        {
            query = query.Replace("$chassis", ".+").Replace("$__rate_interval", "1m").Replace("$__range", "30m");
            try
            {
                var result = (await GetAsync($"query?query={Uri.EscapeDataString(query)}"))["data"]["result"].AsArray();
                return result.Any(series => (string)series["value"][1] != "NaN");
            }
            catch (HttpRequestException starting) when (starting.StatusCode is null or HttpStatusCode.ServiceUnavailable)
            {
                return false;
            }
        }

        public void Dispose()
        {
            client.Dispose();
            process.Kill();
            process.WaitForExit();
            process.Dispose();
            folder.Dispose();
        }
    }
}
