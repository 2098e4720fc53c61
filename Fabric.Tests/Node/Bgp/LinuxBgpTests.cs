using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using Fabric.Node.Chassis;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Xunit.Abstractions;
using Announcement = Fabric.Protocols.Bgp.Wire.Announcement;

namespace Fabric.Tests.Node.Bgp;

/// <summary>A chassis of real processes at 10.0.0.1 and 2001:db8::1, and its peer in another namespace.</summary>
[Collection(ChassisRig.Collection)]
public sealed class LinuxBgpTests : IDisposable
{
    private readonly ITestOutputHelper output;
    private readonly TestNamespace near = new(), far = new();
    private readonly ChassisRig rig;

    public LinuxBgpTests(ITestOutputHelper output)
    {
        (this.output, rig) = (output, new("ip", "netns", "exec", near.Name));
        near.Ip("link set lo up", $"link add p1 type veth peer name eth0 netns {far.Name}");
        far.Ip("link set lo up", "link set eth0 up", "address add 10.0.0.2/24 dev eth0", "address add 2001:db8::2/64 dev eth0 nodad");
    }

    public void Dispose()
    {
        foreach (var each in new IDisposable[] { rig, near, far }) each.Dispose();
    }

    /// <summary>FABRIC_SWITCHOVERS sets how often the active MPU is killed.</summary>
    [NeedsFact(Needs.Namespaces | Needs.Frr)]
    public void Routes_of_four_families_go_both_ways_with_FRR_whose_signed_sessions_outlive_switchovers()
    {
        (string Family, string Peer, string Ours, string Theirs)[] families =
        [
            ("ipv4 unicast", "10.0.0.2", "10.1.1.0/24", "10.2.1.0/24"), ("ipv4 multicast", "10.0.0.2", "10.1.2.0/24", "10.2.2.0/24"),
            ("ipv6 unicast", "2001:db8::2", "2001:db8:11::/48", "2001:db8:21::/48"),
            ("ipv6 multicast", "2001:db8::2", "2001:db8:12::/48", "2001:db8:22::/48"),
        ];
        var run = Run(["--redundant"],
        [
            .. families.Select(each => $"{(each.Family[3] is '4' ? "ip" : "ipv6")} route-static {each.Ours} NULL0"),
            "bgp 4200000001", "timer connect-retry 1", "group frr external", "peer frr as-number 65002", "peer frr password simple sesame",
            "peer 10.0.0.2 group frr", "peer 2001:db8::2 group frr",
            .. families.Select(each => $"address-family {each.Family}\npeer frr enable\nnetwork {each.Ours}"),
        ]);
        using var frr = new FrrRouter(far, "bgpd", string.Join('\n',
        [
            "router bgp 65002", "bgp router-id 10.0.0.2", "no bgp ebgp-requires-policy", "no bgp network import-check",
            "no bgp default ipv4-unicast",
            .. new[] { "10.0.0.1", "2001:db8::1" }.Select(peer => $"neighbor {peer} remote-as 4200000001\nneighbor {peer} password sesame"),
            .. families.Select(each =>
                $"address-family {each.Family}\nneighbor {each.Peer[..^1]}1 activate\nnetwork {each.Theirs}\nexit-address-family"),
        ]));
        foreach (var (family, peer, ours, theirs) in families)
        {
            rig.Await($"FRR has {ours}", () => frr.Type($"show bgp {family} {ours}").Contains("valid, external, best"));
            rig.Await($"Fabric has {theirs}", () => Shows($"bgp routing-table {family}", $@"\* >e {theirs} +{peer} +0 +0 +65002i"));
        }

        rig.Await("the kernel has the unicast ones", () => Kernel() is var all && all.Contains("10.2.1.0/24 via 10.0.0.2 dev p1")
            && all.Contains("2001:db8:21::/48 via 2001:db8::2 dev p1"));
        Assert.DoesNotMatch("10.2.2.0|2001:db8:22::", Kernel());
        Assert.Contains("Referenced route type: mbgp", rig.Cli("display multicast rpf-info 10.2.2.9"));

        var switchovers = Setting("FABRIC_SWITCHOVERS", 1);
        for (var round = 1; round <= switchovers; round++)
        {
            ChassisRig.Send(rig.AwaitReady().Single(card => card.State is CardState.Active), Signal.Kill);
            frr.Type("configure terminal", "router bgp 65002", "address-family ipv4 unicast", $"network 10.3.{round}.0/24");
            rig.Await("a route from during the switchover is in the kernel", () => Kernel().Contains($"10.3.{round}.0/24 via 10.0.0.2"));
        }

        rig.AwaitReady();
        foreach (var session in JsonDocument.Parse(frr.Type("show bgp neighbors json")).RootElement.EnumerateObject())
        {
            output.WriteLine($"{session.Name}: up for {session.Value.GetProperty("bgpTimerUpString")} after {switchovers} switchovers");
            Assert.Equal("Established", session.Value.GetProperty("bgpState").GetString());
            Assert.Equal(1, session.Value.GetProperty("connectionsEstablished").GetInt32());
            Assert.Equal(2, session.Value.GetProperty("messageStats").GetProperty("updatesRecv").GetInt32());
        }

        frr.Type("configure terminal", "router bgp 65002", "address-family ipv4 unicast", "no network 10.2.1.0/24");
        rig.Cli("system-view", "undo ipv6 route-static 2001:db8:12:: 48");
        rig.Await("FRR's withdrawal has come", () => !Kernel().Contains("10.2.1.0"));
        rig.Await("Fabric's has", () => !frr.Type("show bgp ipv6 multicast").Contains(":12::"));
        Assert.DoesNotContain("sesame", run.Output + run.Errors + rig.Cli("display current-configuration", "display bgp peer verbose"));

        string Kernel() => near.Ip("route show table all");
    }

    [NeedsFact(Needs.Namespaces | Needs.Frr)]
    public void VPN_routes_go_both_ways_with_FRR_with_their_distinguishers_targets_and_labels()
    {
        Run([],
        [
            "ip vpn-instance red", "route-distinguisher 65001:1", "vpn-target 65001:7", "#",
            "ip route-static vpn-instance red 10.1.1.0 24 NULL0", "ipv6 route-static vpn-instance red 2001:db8:11:: 48 NULL0",
            "bgp 65001", "timer connect-retry 1", "peer 10.0.0.2 as-number 65001",
            "address-family vpnv4", "peer 10.0.0.2 enable", "address-family vpnv6", "peer 10.0.0.2 enable",
            "ip vpn-instance red", "address-family ipv4", "import-route static", "address-family ipv6", "import-route static",
        ]);
        using var frr = new FrrRouter(far, "bgpd", """
            route-map red permit 1
             set extcommunity rt 65001:7
            router bgp 65001
             bgp router-id 10.0.0.2
             no bgp default ipv4-unicast
             no bgp network import-check
             neighbor 10.0.0.1 remote-as 65001
             address-family ipv4 vpn
              neighbor 10.0.0.1 activate
              network 10.2.1.0/24 rd 10.0.0.2:5 label 777 route-map red
              network 10.2.2.0/24 rd 10.0.0.2:5 label 778
             exit-address-family
             address-family ipv6 vpn
              neighbor 10.0.0.1 activate
             exit-address-family
            """);
        rig.Await("the instance has FRR's route", () => Shows("ip routing-table vpn-instance red", "10.2.1.0/24 +BGP"));
        Assert.True(Shows("bgp routing-table vpnv4 10.2.1.0 24", "(?s)distinguisher: 10.0.0.2:5.*OutLabel +: 777\n.*<RT: 65001:7>"));
        Assert.False(Shows("bgp routing-table vpnv4", "10.2.2.0"));

        foreach (var (version, prefix) in new[] { (4, "10.1.1.0/24"), (6, "2001:db8:11::/48") })
        {
            var show = $"show bgp ipv{version} vpn rd 65001:1 {prefix}";
            rig.Await($"FRR has {prefix}", () => frr.Type(show).Contains("RT:65001:7"));
            var label = Regex.Match(rig.Cli($"display bgp routing-table vpnv{version} {prefix}"), @"Inlabel +: (\d+)").Groups[1].Value;
            output.WriteLine(frr.Type(show));
            Assert.Contains($"Remote label: {label}\n", frr.Type(show));
        }

        rig.Cli("system-view", "undo ip vpn-instance red");
        rig.Await("FRR has lost the route", () => !frr.Type("show bgp ipv4 vpn").Contains("10.1.1.0"));
    }

    /// <summary>The benchmark: FABRIC_ROUTES sets how many a peer sends, and the clock stops when the kernel has them all.</summary>
    [NeedsFact(Needs.Namespaces | Needs.Frr)]
    public void Fabric_and_FRR_each_put_every_route_of_a_burst_in_the_kernel()
    {
        var (count, self) = (Setting("FABRIC_ROUTES", 1000), Address.Parse("10.0.0.2"));
        byte[] burst =
        [
            .. Enumerable.Range(0, count).Select(n => new Nlri(Safi.Unicast, new(Address.Parse("11.0.0.0").Plus((uint)n << 8), 24)))
                .Chunk(10).Select((some, n) => new Announcement(new(PathOrigin.Igp, AsPath.Of(65002, 100_000 + (uint)n), self), new(some)))
                .SelectMany(routes => Update.Announcing(routes, hasFourByteAs: true).Single()),
        ];

        using (var other = new TestNamespace())
        {
            other.Ip($"link add p1 type veth peer name eth1 netns {far.Name}", "link set p1 up", "address add 10.0.0.3/24 dev p1");
            far.Ip("link set eth1 up", "route add 10.0.0.3 dev eth1");
            using var frr = new FrrRouter(
                other, "bgpd", "router bgp 65001\nno bgp ebgp-requires-policy\nneighbor 10.0.0.2 remote-as 65002");
            Measure("FRR", "10.0.0.3", other, [.. frr.ProcessIds]);
        }

        var run = Run([], ["bgp 65001", "peer 10.0.0.2 as-number 65002", "address-family ipv4", "peer 10.0.0.2 enable"]);
        Measure("Fabric", "10.0.0.1", near, [run.Id]);

        void Measure(string name, string router, TestNamespace space, int[] processes)
        {
            Socket socket = null;
            rig.Await($"{name} has taken a connection", () => (socket = Connect(router)) is not null);
            using var connection = socket;
            socket.Send(Keepalive.Bytes.Span);
            var (before, used, watch) = (RoutesIn(space), Usage(processes), Stopwatch.StartNew());
            socket.Send(burst);
            rig.Await($"{name} has installed {count} routes", () => RoutesIn(space) >= before + count);
            var (took, now) = (watch.Elapsed.TotalSeconds, Usage(processes));
            output.WriteLine($"{name}: {count} routes in {took:F2} s, with {now.Seconds - used.Seconds:F2} s of processor "
                + $"and {(now.Bytes - used.Bytes) >> 20} MiB");
            socket.Close();
            rig.Await($"{name} has removed them", () => RoutesIn(space) == before);
        }
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, provider: null) : usual;

    private static int RoutesIn(TestNamespace space) => int.Parse(
        Regex.Match(space.Run(() => File.ReadAllText("/proc/thread-self/net/fib_triestat")), @"Prefixes: +(\d+)").Groups[1].Value,
        provider: null);

    private static (double Seconds, long Bytes) Usage(int[] ids) => ids.Aggregate((0.0, 0L), (sum, id) =>
    {
        using var process = Process.GetProcessById(id);
        return (sum.Item1 + process.TotalProcessorTime.TotalSeconds, sum.Item2 + process.WorkingSet64);
    });

    /// <summary>Null unless the router answers an Open with its own and a Keepalive. The Open asks for no hold timer.</summary>
    private Socket Connect(string router)
    {
        var socket = far.Run(() => new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
        try
        {
            socket.Connect(IPAddress.Parse(router), 179);
            socket.Send(new Open(65002, 0, Address.Parse("10.0.0.2"), [BgpFamily.IPv4Unicast]).ToBytes());
            using var stream = new NetworkStream(socket) { ReadTimeout = 10_000 };
            var header = new byte[BgpMessage.HeaderLength];
            while (BgpMessage.TypeOf(header) is not MessageType.Keepalive)
            {
                stream.ReadExactly(header);
                stream.ReadExactly(new byte[(header[16] << 8 | header[17]) - header.Length]);
            }

            return socket;
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            socket.Dispose();
            return null;
        }
    }

    private bool Shows(string display, string pattern) => Regex.IsMatch(rig.Cli($"display {display}"), pattern, RegexOptions.IgnoreCase);

    private FabricProcess Run(string[] options, string[] lines) => rig.Run(
    [
        .. options, "--port", "g1/0/1=p1", "--config", rig.Write("router.cfg", $"""
            multicast routing
            interface g1/0/1
             ip address 10.0.0.1 24
             ipv6 address 2001:db8::1 64
             pim sm
            {string.Join('\n', lines)}
            """),
    ]);
}
