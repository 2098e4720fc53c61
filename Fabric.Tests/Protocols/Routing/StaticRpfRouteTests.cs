using Fabric.Protocols.Pim;

namespace Fabric.Tests.Protocols.Routing;

public sealed class StaticRpfRouteTests
{
    private const string Static = "ip rpf-route-static 9.0.0.0 8";

    /// <summary>OSPF, at preference 10, has a longer route by port 1.</summary>
    [Theory]
    [InlineData($"{Static} 10.0.2.2", "2 10.0.2.2")]
    [InlineData($"{Static} 10.0.2.2 preference 9", "2 10.0.2.2")]
    [InlineData($"{Static} 10.0.2.2 preference 10", "1 10.0.1.2")]
    [InlineData($"{Static} 10.0.2.2 preference 3;{Static} 10.0.1.7 preference 2", "1 10.0.1.7")]
    [InlineData($"{Static} 10.0.2.2;ip rpf-route-static 9.9.0.0 16 10.0.1.7 preference 5", "1 10.0.1.7")]
    [InlineData($"{Static} 10.0.2.2;int g1/0/2;shutdown", "1 10.0.1.2")]
    [InlineData($"{Static} 7.7.7.7;ip route-static 7.0.0.0 8 10.0.2.9", "2 10.0.2.9")]
    [InlineData($"{Static} 7.7.7.7;ip route-static 0.0.0.0 0 10.0.2.9", "1 10.0.1.2")]
    [InlineData($"{Static} 10.0.2.1", "1 10.0.1.2")]
    [InlineData($"{Static} g1/0/2", "2")]
    public void The_lower_preference_decides_between_the_two_tables(string lines, string path)
    {
        var router = new TestRouter(lines.Split(';'));
        router.Add(TestRouter.Kernel("9.9.9.0/24", RouteOrigin.Ospf, (1, "10.0.1.2")));
        Assert.Equal(path, router.PathTo("9.9.9.9"));
    }

    [Fact]
    public void A_route_is_reported_when_it_comes_and_when_its_link_goes_and_carries_no_unicast()
    {
        var (router, prefix) = (new TestRouter(), Prefix.Parse("2001:db8:9::/48"));
        Assert.Equal([prefix], router.Type("ipv6 rpf-route-static 2001:db8:9:: 48 2001:db8:2::2").Prefixes);
        Assert.Equal("2 2001:DB8:2::2", router.PathTo("2001:db8:9::1"));
        Assert.Null(router.Topology.Routes.IPv6[prefix]);
        Assert.Contains(prefix, router.Apply(new Change(TestRouter.Port(2, up: false))).Prefixes);
        Assert.Equal("none", router.PathTo("2001:db8:9::1"));
    }

    [Fact]
    public void A_route_by_an_interface_leads_to_its_neighbor()
    {
        var router = new TestRouter($"{Static} g1/0/2");
        var neighbor = new NeighborFact(TestRouter.Name(2), Address.Parse("10.0.2.2"), default, Instant.Never, new(TimeSpan.MaxValue));
        Assert.Equal([Prefix.Parse("9.0.0.0/8")], router.Apply(new Change(neighbor)).Prefixes);
        Assert.Equal("2 10.0.2.2", router.PathTo("9.9.9.9"));
    }
}
