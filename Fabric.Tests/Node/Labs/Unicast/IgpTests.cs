using Fabric.Node.Labs.Unicast;

namespace Fabric.Tests.Node.Labs.Unicast;

public class IgpTests
{
    private static readonly IgpDomain Ospf = new(RouteOrigin.Ospf, [.. "ABCD".Select(name => new IgpMember($"{name}", null, 0))]);

    /// <summary>A square: A reaches D by B and by C. D has a LAN, a loopback and a static route.</summary>
    private static readonly Dictionary<string, RouterView> Square = new()
    {
        ["A"] = new([Link(1, "10.1.0.1/24", "2001:db8:1::1/64", "fe80::a/64"), Link(2, "10.2.0.1/24")], []),
        ["B"] = new(
            [Link(1, "10.1.0.2/24", "2001:db8:1::2/64", "fe80::b/64"), Link(2, "10.3.0.2/24", "fe80::b/64") with { Cable = 7 }], []),
        ["C"] = new([Link(1, "10.2.0.3/24"), Link(2, "10.4.0.3/24")], []),
        ["D"] = new(
            [
                Link(1, "10.3.0.4/24", "fe80::d/64") with { Cable = 7 }, Link(2, "10.4.0.4/24"), Link(3, "10.5.0.4/24", "2001:db8:5::4/64"),
                Link(4, "4.4.4.4/32") with { IsLoopback = true },
            ],
            [(Prefix.Parse("172.16.0.0/12"), 60)]),
    };

    [Theory]
    [InlineData("10.5.0.0/24", "Ospf 3 via 10.1.0.2 10.2.0.3")]
    [InlineData("4.4.4.4/32", "Ospf 2 via 10.1.0.2 10.2.0.3")]
    [InlineData("10.3.0.0/24", "Ospf 2 via 10.1.0.2")]
    [InlineData("2001:db8:5::/64", "Ospf 3 via FE80::B")]
    [InlineData("10.1.0.0/24", null)]
    [InlineData("172.16.0.0/12", null)]
    public void A_member_has_every_shortest_path_to_what_is_not_its_own(string prefix, string? route) =>
        Assert.Equal(route, RouteAt("A", prefix, Ospf));

    [Fact]
    public void A_cost_is_paid_on_the_way_out()
    {
        var domain = Ospf with { Rules = [new("A", "if1", 5, 0)] };

        Assert.Equal("Ospf 3 via 10.2.0.3", RouteAt("A", "10.5.0.0/24", domain));
        Assert.Equal("Ospf 2 via 10.1.0.1", RouteAt("B", "10.2.0.0/24", domain));
    }

    [Fact]
    public void An_excepted_interface_is_neither_advertised_nor_routed_across()
    {
        var domain = Ospf with { Rules = [new("D", "if1", null, 0), new("D", "if3", null, 0)] };

        Assert.Equal("Ospf 2 via 10.2.0.3", RouteAt("A", "4.4.4.4/32", domain));
        Assert.Null(RouteAt("A", "10.5.0.0/24", domain));
    }

    [Fact]
    public void Redistributed_routes_reach_every_member_but_the_one_that_put_them_in()
    {
        var border = new IgpMember("D", null, 0) { Redistributes = [RouteOrigin.Direct, RouteOrigin.Static] };
        var domain = new IgpDomain(RouteOrigin.Rip, [new("B", null, 0), border])
        {
            Rules = [new("D", "if3", null, 0)],
        };

        Assert.Equal("Rip 1 via 10.3.0.4", RouteAt("B", "10.5.0.0/24", domain));
        Assert.Equal("Rip 1 via 10.3.0.4", RouteAt("B", "172.16.0.0/12", domain));
        Assert.Null(RouteAt("D", "172.16.0.0/12", domain));
        Assert.Null(RouteAt("A", "10.5.0.0/24", domain));
    }

    [Fact]
    public void Between_domains_preference_counts_before_cost()
    {
        var dear = Ospf with { Rules = [new("A", "if1", 50, 0), new("A", "if2", 60, 0)] };

        Assert.Equal("Ospf 52 via 10.1.0.2", RouteAt("A", "10.5.0.0/24", Ospf with { Protocol = RouteOrigin.Isis }, dear));
    }

    private static RoutedInterface Link(int number, params string[] addresses) =>
        new($"if{number}", number, [.. addresses.Select(Prefix.Parse)]);

    private static string RouteAt(string device, string prefix, params IgpDomain[] domains) => Igp.Routes(domains, Square)[device]
        .Where(route => route.Prefix == Prefix.Parse(prefix))
        .Select(route => $"{route.Origin} {route.Metric} via {string.Join(' ', route.Hops.Select(hop => hop.Gateway))}")
        .SingleOrDefault();
}
