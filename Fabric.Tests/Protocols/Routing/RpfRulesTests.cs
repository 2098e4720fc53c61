using Fabric.Protocols.Routing;
using static Fabric.Tests.Protocols.Routing.TestRouter;

namespace Fabric.Tests.Protocols.Routing;

public sealed class RpfRulesTests
{
    private const int Flows = 4000;

    /// <summary>Each route is a length and a preference. The guides' section "RPF check process" gives the winners.</summary>
    [Theory]
    [InlineData(false, "16 60", "8 59", "24 61", "Mbgp", "Mbgp")]
    [InlineData(false, "8 10", "24 255", "24 11", "Static", "Static")]
    [InlineData(false, "24 60", "24 255", "8 1", "MulticastStatic", "MulticastStatic")]
    [InlineData(false, "8 60", "16 60", "24 60", "Static", "Mbgp")]
    [InlineData(false, "8 60", "", "24 60", "Static", "Static")]
    [InlineData(false, "", "8 255", "", "Mbgp", "Mbgp")]
    [InlineData(true, "24 60", "16 5", "8 1", "Static", "Static")]
    [InlineData(true, "16 60", "24 255", "8 1", "Mbgp", "Mbgp")]
    [InlineData(true, "16 10", "8 5", "24 200", "MulticastStatic", "MulticastStatic")]
    [InlineData(true, "16 60", "16 70", "16 59", "MulticastStatic", "MulticastStatic")]
    [InlineData(true, "16 60", "16 60", "16 60", "Static", "Mbgp")]
    public void The_best_of_the_three_tables_is_the_RPF_route(
        bool longest, string unicast, string mbgp, string multicast, string inIPv4, string inIPv6) => Assert.All(Families.Both, family =>
    {
        var (ip, network, gateway) = family.Pick(("ip", "20.0.0.0", "10.0.1.2"), ("ipv6", "3f00::", "2001:db8:1::2"));
        var router = With(family, longest ? "longest-match" : "undo longest-match");
        if (unicast is not "") router.Type($"{ip} route-static {network} {unicast.Replace(" ", $" {gateway} preference ")}");
        if (multicast is not "") router.Type($"{ip} rpf-route-static {network} {multicast.Replace(" ", $" {gateway} preference ")}");
        if (mbgp.Split(' ') is [var length, var preference]) router.Learn($"{network}/{length}", gateway, int.Parse(preference, null));
        Assert.Equal(family.Pick(inIPv4, inIPv6), $"{router.Topology.RpfRouteTo(Address.Parse(network).Plus(1)).Origin}");
    });

    [Fact]
    public void An_MBGP_route_follows_its_next_hop_and_carries_no_unicast()
    {
        var router = new TestRouter("ip route-static 0.0.0.0 0 null0");
        router.Learn("20.0.0.0/8", "30.0.0.1", 5);
        router.Learn("21.0.0.0/8", "10.0.2.7", 5);
        Assert.Equal(("none", "2 10.0.2.7"), (router.PathTo("20.0.0.1"), router.PathTo("21.0.0.1")));

        var change = router.Apply(new Change(Kernel("30.0.0.0/8", RouteOrigin.Ospf, (1, "10.0.1.2"))));
        Assert.Equal("1 10.0.1.2", router.PathTo("20.0.0.1"));
        Assert.Equal([Prefix.Parse("20.0.0.0/8"), Prefix.Parse("30.0.0.0/8")], change.Prefixes.Order());
        Assert.Equal(0, router.Topology.Routes.IPv4.Find(Address.Parse("20.0.0.1")).Prefix.Length);

        router.Learn("20.0.0.0/8", "10.0.2.7", 5);
        router.Learn("21.0.0.0/8", "10.0.2.7", 5, removed: true);
        Assert.Equal(("2 10.0.2.7", "none"), (router.PathTo("20.0.0.1"), router.PathTo("21.0.0.1")));
        router.Add(Port(2, up: false));
        Assert.Equal("none", router.PathTo("20.0.0.1"));
    }

    /// <summary>The percentage of the flows that each hop gets, where the kernel weighs the hops 1, 1, 2 and 4.</summary>
    [Theory]
    [InlineData(4, "undo load-splitting", true, 0, 0, 0, 100)]
    [InlineData(4, "load-splitting source", true, 25, 25, 25, 25)]
    [InlineData(4, "load-splitting source-group", false, 25, 25, 25, 25)]
    [InlineData(4, "load-splitting source-group", true, 25, 25, 25, 25)]
    [InlineData(4, "load-splitting ucmp", false, 12.5, 12.5, 25, 50)]
    [InlineData(6, "load-splitting source", true, 25, 25, 25, 25)]
    [InlineData(6, "load-splitting source-group", false, 25, 25, 25, 25)]
    [InlineData(6, "load-splitting ecmp", false, 25, 25, 25, 25)]
    [InlineData(6, "load-splitting balance-ecmp", false, 25, 25, 25, 25)]
    [InlineData(6, "load-splitting ucmp", true, 12.5, 12.5, 25, 50)]
    [InlineData(6, "load-splitting balance-ucmp", false, 12.5, 12.5, 25, 50)]
    public void Each_hop_gets_its_share_and_a_lost_one_moves_only_its_own_flows(
        int version, string line, bool sourcesDiffer, double first, double second, double third, double fourth)
    {
        var family = version == 4 ? Family.IPv4 : Family.IPv6;
        var (router, route) = (With(family, line), FourWays(family));
        router.Add(route);
        var before = Gateways(router, family, sourcesDiffer);
        foreach (var (hop, share) in route.Hops.Zip([first, second, third, fourth]))
        {
            Assert.InRange(100.0 * before.Count(gateway => gateway == hop.Gateway) / Flows, share - 2.5, share + 2.5);
        }

        router.Add(route with { Hops = [.. route.Hops.Skip(1)], Weights = [.. route.Weights.Skip(1)] });

        var moved = before.Zip(Gateways(router, family, sourcesDiffer), (old, now) => old != now);
        Assert.Equal(before.Select(gateway => gateway == route.Hops[0].Gateway), moved);
    }

    [Fact]
    public void Splitting_by_source_keeps_a_sources_groups_together() => Assert.All(Families.Both, family =>
    {
        var router = With(family, "load-splitting source");
        router.Add(FourWays(family));
        Assert.Single(Gateways(router, family, sourcesDiffer: false).Distinct());
    });

    private static TestRouter With(Family family, string line) => new(family.Pick("multicast routing", "ipv6 multicast routing"), line);

    private static KernelRouteFact FourWays(Family family) => Kernel(
        family.Pick("20.0.0.0/8", "3f00::/16"), RouteOrigin.Ospf,
        [.. Enumerable.Range(2, 4).Select(n => (n / 2, family.Pick($"10.0.{n / 2}.{n}", $"fe80::{n}")))]) with
    {
        Weights = [1, 1, 2, 4],
    };

    private static List<Address?> Gateways(TestRouter router, Family family, bool sourcesDiffer)
    {
        var (source, group) = (Address.Parse(family.Pick("20.0.0.1", "3f00::1")), Address.Parse(family.Pick("232.0.0.1", "ff3e::1")));
        return
        [
            .. Enumerable.Range(0, Flows).Select(n => sourcesDiffer
                ? router.Topology.ReversePathTo(source.Plus((uint)n), group).Gateway
                : router.Topology.ReversePathTo(source, group.Plus((uint)n)).Gateway),
        ];
    }
}
