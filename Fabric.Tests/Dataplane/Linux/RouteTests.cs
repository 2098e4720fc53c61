using Fabric.Dataplane.Hosting;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class RouteTests : IDisposable
{
    private readonly LinuxRig rig = new();

    public RouteTests()
    {
        rig.SetInterface(A, "10.0.1.1/24", "2001:db8:1::1/64");
        rig.SetInterface(B, "10.0.2.1/24", "2001:db8:2::1/64");
    }

    public static TheoryData<string, string, string> Families => new()
    {
        { "10.9.0.0/16", "10.0.1.2", "10.0.2.2" },
        { "2001:DB8:9::/48", "2001:DB8:1::2", "2001:DB8:2::2" },
    };

    public void Dispose() => rig.Dispose();

    [NeedsTheory(Needs.Namespaces), MemberData(nameof(Families))]
    public void The_best_route_is_reported_with_its_origin_metric_and_every_hop(string prefix, string a, string b)
    {
        rig.Router.Ip($"route add {prefix} via {a} metric 50 proto rip", $"route add {prefix} via {b} table 7");
        Expect($"{prefix} Rip 50 GE1/0/1 {a}");
        rig.Router.Ip($"route add {prefix} metric 20 proto ospf nexthop via {b} nexthop via {a}");
        Expect($"{prefix} Ospf 20 GE1/0/1 {a} GE1/0/2 {b}");
        rig.Restart();
        Assert.Equal($"{prefix} Ospf 20 GE1/0/1 {a} GE1/0/2 {b}", Reported());
        rig.Router.Ip($"route replace {prefix} via {b} metric 20 proto isis");
        Expect($"{prefix} Isis 20 GE1/0/2 {b}");
        rig.Unplug(B);
        Expect($"{prefix} Rip 50 GE1/0/1 {a}");
        rig.Router.Ip($"route add blackhole {prefix} metric 5");
        Expect($"{prefix} Kernel 5 none {Address.Any(Prefix.Parse(prefix).Family)}");
        rig.Router.Ip($"route delete blackhole {prefix} metric 5", "link set port1 down");
        Expect("");
    }

    [NeedsFact(Needs.Namespaces)]
    public void Routes_that_share_a_prefix_and_a_metric_are_told_apart()
    {
        rig.Router.Ip("route add 10.9.0.0/16 via 10.0.1.2", "route append 10.9.0.0/16 via inet6 fe80::2 dev port2");
        rig.Router.Ip("route add ::/0 via fe80::1 dev port1", "route append ::/0 via fe80::2 dev port2");
        Expect("::/0 Kernel 1024 GE1/0/1 FE80::1 GE1/0/2 FE80::2; 10.9.0.0/16 Kernel 0 GE1/0/1 10.0.1.2");

        rig.Router.Ip("route delete 10.9.0.0/16 via 10.0.1.2", "route delete ::/0 via fe80::1 dev port1");

        Expect("::/0 Kernel 1024 GE1/0/2 FE80::2; 10.9.0.0/16 Kernel 0 GE1/0/2 FE80::2");
    }

    [NeedsTheory(Needs.Namespaces), InlineData("0"), InlineData("1")]
    public void Nexthop_objects_are_followed_whether_or_not_the_kernel_spells_them_out(string compatibility)
    {
        rig.Router.Run(() => File.WriteAllText("/proc/sys/net/ipv4/nexthop_compat_mode", compatibility));
        rig.Router.Ip(
            "nexthop add id 1 via 10.0.1.2 dev port1", "nexthop add id 2 via 10.0.2.2 dev port2", "nexthop add id 3 group 1/2,5",
            "route add 10.9.0.0/16 nhid 3 proto ospf metric 20");
        Expect("10.9.0.0/16 Ospf 20 GE1/0/1 10.0.1.2 GE1/0/2 10.0.2.2*5");
        rig.Router.Ip("nexthop replace id 1 via 10.0.1.3 dev port1");
        Expect("10.9.0.0/16 Ospf 20 GE1/0/1 10.0.1.3 GE1/0/2 10.0.2.2*5");
        rig.Router.Ip("nexthop delete id 2");
        Expect("10.9.0.0/16 Ospf 20 GE1/0/1 10.0.1.3");
        rig.Router.Ip("nexthop delete id 3");
        Expect("");
    }

    [NeedsTheory(Needs.Namespaces), MemberData(nameof(Families))]
    public void The_weights_of_a_routes_hops_are_reported(string prefix, string a, string b)
    {
        rig.Router.Ip($"route add {prefix} metric 20 nexthop via {a} weight 3 nexthop via {b}");
        Expect($"{prefix} Kernel 20 GE1/0/1 {a}*3 GE1/0/2 {b}");
        rig.Router.Ip($"route replace {prefix} metric 20 nexthop via {a} nexthop via {b} weight 256");
        Expect($"{prefix} Kernel 20 GE1/0/1 {a} GE1/0/2 {b}*256");
    }

    [NeedsFact(Needs.Namespaces)]
    public void An_overrun_of_notifications_leaves_no_route_missed_or_stale()
    {
        rig.Router.Ip("route add 10.8.0.0/16 via 10.0.1.2", "route add 10.9.0.0/16 via 10.0.1.2");
        rig.Platform.Dispose();
        using var card = rig.Open(LinuxRig.Chassis, 1, LinuxRig.Devices);
        Assert.Empty(card.InstalledRoutes());

        // Nothing reads the notifications before Start.
        rig.Router.Ip([.. Enumerable.Range(0, 30_000).Select(i => $"route add 11.0.{i / 256}.{i % 256}/32 via 10.0.1.2")]);
        rig.Router.Ip("route delete 10.8.0.0/16", "route replace 10.9.0.0/16 via 10.0.2.2");
        var sockets = rig.Router.Run(() => File.ReadAllLines("/proc/thread-self/net/netlink"))
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).ToList();
        Assert.Contains(sockets.Skip(1), socket => socket[Array.IndexOf(sockets[0], "Drops")] is not "0");
        rig.Router.Run(() => card.Start(rig.Heard));

        Assert.Equal(30_001, rig.Heard.Routes.Count);
        Assert.DoesNotContain(Prefix.Parse("10.8.0.0/16"), rig.Heard.Routes.Keys);
        Assert.Equal([Hop(B, "10.0.2.2")], rig.Heard.Routes[Prefix.Parse("10.9.0.0/16")].Hops);
    }

    [NeedsTheory(Needs.Namespaces), MemberData(nameof(Families))]
    public void Fabrics_route_keeps_the_hops_that_can_be_used_and_regains_the_others(string text, string a, string b)
    {
        var prefix = Prefix.Parse(text);
        rig.Router.Ip("link set port2 down");

        rig.Platform.SetRoute(prefix, 60, [Hop(A, a), Hop(B, b)]);

        Assert.Equal([a], Gateways(text));
        rig.Router.Ip("link set port2 up");
        Eventually(() => Gateways(text).SequenceEqual([a, b]));
        rig.Router.Ip("link set port1 down", "link set port2 down", "link set port1 up", "link set port2 up");
        Eventually(() => Gateways(text).SequenceEqual([a, b]));
        rig.Router.Ip($"route delete {text}");
        Eventually(() => Gateways(text).SequenceEqual([a, b]));
        Assert.Empty(rig.Heard.RouteChanges);
    }

    [NeedsTheory(Needs.Namespaces), MemberData(nameof(Families))]
    public void A_later_process_replaces_and_removes_Fabrics_route_and_never_anothers(string text, string a, string b)
    {
        var prefix = Prefix.Parse(text);
        rig.Router.Ip($"route add {text} via {b} metric 90");
        rig.Platform.SetRoute(prefix, 60, [Hop(A, a), Hop(B, b)]);
        rig.Restart();
        Assert.Equal([prefix], rig.Platform.InstalledRoutes());

        rig.Platform.SetRoute(prefix, 70, [Hop(A, a)]);
        Assert.Equal([a, b], Gateways(text));
        rig.Platform.SetRoute(prefix, 90, [Hop(A, a)]);
        Assert.Equal([b], Gateways(text));
        rig.Platform.SetRoute(prefix, 70, [Hop(A, a)]);
        rig.Platform.RemoveRoute(prefix);

        Assert.Equal([b], Gateways(text));
        Assert.Empty(rig.Platform.InstalledRoutes());
    }

    private DeviceHop Hop(InterfaceName port, string gateway) => new(rig.Heard.Ports[port].Device, Address.Parse(gateway));

    private List<string> Gateways(string prefix)
    {
        var family = Prefix.Parse(prefix).Family.Pick("-4", "-6");
        var words = TestNamespace.Execute("ip", ["-n", rig.Router.Name, family, "route", "show", prefix]).Split(' ');
        return [.. words.Skip(1).Where((_, i) => words[i] == "via").Select(word => word.ToUpperInvariant()).Order()];
    }

    private void Expect(string routes)
    {
        SpinWait.SpinUntil(() => Reported() == routes, TimeSpan.FromSeconds(30));
        Assert.Equal(routes, Reported());
    }

    private string Reported() => string.Join("; ", rig.Heard.Routes.Values.OrderBy(route => route.Prefix).Select(route =>
        $"{route.Prefix} {route.Origin} {route.Metric} {string.Join(' ', route.Hops.Select(Describe))}"));

    private string Describe(DeviceHop hop) => $"{PortOf(hop)} {hop.Gateway}{(hop.Weight == 1 ? "" : $"*{hop.Weight}")}";

    private string PortOf(DeviceHop hop) => rig.Heard.Ports.Values.FirstOrDefault(port => port.Device == hop.Device)?.Name.Brief ?? "none";
}
