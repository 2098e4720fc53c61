using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Routing;
using Fabric.Tests.Protocols.Pim;
using static Fabric.Tests.Protocols.Routing.TestRouter;

namespace Fabric.Tests.Protocols.Routing;

public sealed class ReversePathTests
{
    private const string Far = "20.1.1.1";

    [Theory]
    [InlineData("10.0.2.7", "2")]
    [InlineData("2001:db8:1::7", "1")]
    [InlineData("10.0.3.7", "none")]
    [InlineData(Far, "2 10.0.2.2")]
    [InlineData("2001:db8:9::7", "1 FE80::2")]
    [InlineData("2001:db9::7", "none")]
    public void Each_family_takes_its_longest_match_which_must_leave_by_a_multicast_interface(string source, string path) => Assert.Equal(
        path, new TestRouter("ip route-static 0.0.0.0 0 10.0.2.2", "ipv6 route-static 2001:db8:: 32 g1/0/1 fe80::2").PathTo(source));

    [Theory]
    [InlineData("20.0.0.0 8 10.0.1.2 preference 1; 20.1.0.0 16 10.0.2.2 preference 200", "2 10.0.2.2")]
    [InlineData("20.0.0.0 8 10.0.1.2 preference 59; 20.0.0.0 8 10.0.2.2", "1 10.0.1.2")]
    [InlineData("20.0.0.0 8 10.0.2.2; 20.0.0.0 8 10.0.2.10; 20.0.0.0 8 10.0.1.99; 20.0.0.0 8 10.0.3.2", "2 10.0.2.10")]
    [InlineData("20.0.0.0 8 10.0.1.2; 20.1.0.0 16 null0", "none")]
    [InlineData("20.0.0.0 8 g1/0/1", "1")]
    [InlineData("20.0.0.0 8 30.0.0.1; 30.0.0.0 8 10.0.1.2", "1 10.0.1.2")]
    [InlineData("20.0.0.0 8 30.0.0.1; 30.0.0.0 8 g1/0/2", "2 30.0.0.1")]
    [InlineData("20.0.0.0 8 30.0.0.1; 30.0.0.0 8 20.0.0.1", "none")]
    [InlineData("20.0.0.0 8 20.0.0.1", "none")]
    [InlineData("20.1.0.0 16 20.1.0.1; 20.0.0.0 8 10.0.1.2; 20.1.0.0 16 10.0.2.2 preference 70", "1 10.0.1.2")]
    [InlineData("20.0.0.0 8 30.0.0.1; 0.0.0.0 0 10.0.1.2; 20.0.0.0 8 10.0.2.2 preference 70", "2 10.0.2.2")]
    [InlineData("20.0.0.0 8 10.0.1.1; 20.0.0.0 8 10.0.2.2 preference 70", "2 10.0.2.2")]
    [InlineData("20.0.0.0 8 g1/0/1 10.0.1.1", "none")]
    public void Static_routes_are_chosen_by_length_then_preference_then_highest_gateway(string routes, string path) =>
        Assert.Equal(path, WithStatics(routes.Split("; ")).PathTo(Far));

    [Theory]
    [InlineData(8, "1 10.0.1.2")]
    [InlineData(9, "none")]
    public void A_chain_of_static_routes_may_be_eight_long(int length, string path) => Assert.Equal(path,
        WithStatics(Enumerable.Range(20, length - 1).Select(n => $"{n}.0.0.0 8 {n + 1}.0.0.1").Append($"{19 + length}.0.0.0 8 10.0.1.2"))
            .PathTo(Far));

    [Theory]
    [InlineData("Ospf", 60, false)]
    [InlineData("Ospf", 9, true)]
    [InlineData("Isis", 16, false)]
    [InlineData("Rip", 99, true)]
    [InlineData("Rip", 101, false)]
    [InlineData("Bgp", 254, true)]
    [InlineData("Kernel", 60, true)]
    [InlineData("Kernel", 61, false)]
    public void A_static_route_is_used_and_installed_only_while_it_beats_the_kernels(string origin, int preference, bool wins)
    {
        var router = WithStatics([$"20.0.0.0 8 10.0.1.2 preference {preference}"]);
        var learned = Kernel("20.0.0.0/8", Enum.Parse<RouteOrigin>(origin), (2, "10.0.2.2"));
        router.Add(learned);
        Assert.Equal(wins ? ("1 10.0.1.2", 1) : ("2 10.0.2.2", 0), (router.PathTo(Far), router.Orders.Count));
        router.Apply(new Change(learned, Removed: true));
        Assert.Equal(new UnicastRouteOrder(learned.Prefix, preference, [new(1, Address.Parse("10.0.1.2"))]), router.Orders.Single());
    }

    [Fact]
    public void A_backup_takes_over_while_a_link_is_down()
    {
        var router = WithStatics(["20.0.0.0 8 10.0.2.2 preference 70", "20.0.0.0 8 10.0.1.2"]);
        router.Add(Kernel("20.1.0.0/16", RouteOrigin.Ospf, (1, "10.0.1.3")));
        router.Add(Port(1, up: false));
        Assert.Equal("2 10.0.2.2", router.PathTo(Far));
        router.Add(Port(1));
        Assert.Equal("1 10.0.1.3", router.PathTo(Far));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(99)]
    public void A_kernel_route_that_discards_or_leaves_by_a_foreign_device_hides_a_shorter_one(int device)
    {
        var router = WithStatics(["20.0.0.0 8 10.0.1.2"]);
        router.Add(Kernel("20.1.0.0/16", RouteOrigin.Kernel, (device, "0.0.0.0")));
        Assert.Equal("none", router.PathTo(Far));
    }

    [Fact]
    public void A_neighbor_is_found_by_any_of_its_addresses_and_named_by_its_primary_one()
    {
        var (router, source) = (new TestRouter("ipv6 route-static 2001:db8:9:: 64 2001:db8:1::2"), Address.Parse("2001:db8:9::1"));
        var hello = RouterLink.Lasting with { Addresses = [Address.Parse("2001:db8:1::2")] };
        router.Add(new NeighborFact(Name(2), Address.Parse("fe80::3"), default, new(1), hello));
        Assert.Null(router.Topology.ReversePathTo(source).Neighbor);

        var neighbor = new NeighborFact(Name(1), Address.Parse("fe80::2"), default, new(1), hello);
        router.Add(neighbor);
        Assert.Equal(neighbor.Address, router.Topology.ReversePathTo(source).Neighbor);
        Assert.Null(router.Apply(new Change(neighbor with { Expires = new(2) })));
    }

    [Theory]
    [InlineData(1, true, false, true)]
    [InlineData(1, false, true, false)]
    [InlineData(3, false, true, true)]
    [InlineData(3, false, false, false)]
    public void The_DR_serves_a_links_hosts_or_without_PIM_the_querier(int port, bool isDr, bool isQuerier, bool serves)
    {
        var router = new TestRouter($"int g1/0/{port}", "igmp enable");
        var (own, other) = (Address.Parse($"10.0.{port}.1"), Address.Parse($"10.0.{port}.2"));
        router.Add(new PimInterfaceFact(Name(port), own, 1, isDr ? own : other));
        router.Add(new QuerierFact(Name(port), isQuerier ? own : other, isQuerier, Instant.Never));
        Assert.Equal(serves, router.Topology.Multicast.IPv4[Name(port)].ServesMembers);
    }

    [Fact]
    public void Any_history_gives_the_routes_of_its_last_facts_and_names_just_what_changed() => Assert.All(Enumerable.Range(0, 25), seed =>
    {
        string[] prefixes = ["0.0.0.0/0", "20.0.0.0/8", "20.1.0.0/16", "30.0.0.0/8", "10.0.1.0/24"];
        string[] gateways = ["10.0.1.2", "10.0.2.2", "20.1.0.1", "30.0.0.1", "null0", "g1/0/3"];
        var (random, router, facts, lines) = (new Random(seed), new TestRouter(), new ItemTable<Fact>(), new HashSet<string>());
        for (var step = 0; step < 40; step++)
        {
            var (before, prefix, port) = (router.Topology.Routes.IPv4, prefixes[random.Next(prefixes.Length)], random.Next(1, 4));
            var line = $"ip route-static {prefix.Replace('/', ' ')} {gateways[random.Next(gateways.Length)]}";
            Change? change = random.Next(4) switch
            {
                0 => new(Port(port, up: random.Next(3) > 0)),
                1 => new(Kernel(prefix, (RouteOrigin)random.Next(2, 7), (port, $"10.0.{port}.9")), Removed: random.Next(3) == 0),
                _ => null,
            };
            if (change is not null) facts.Apply(change.Value);
            else lines.SymmetricExceptWith([line]);
            var built = change is not null ? router.Apply(change.Value) : router.Type(lines.Contains(line) ? line : $"undo {line}");
            var after = router.Topology.Routes.IPv4;
            Assert.Equal(
                before.Routes.Concat(after.Routes).Select(route => route.Prefix).Where(each => before[each] != after[each]).ToHashSet(),
                (built?.Prefixes ?? []).Where(each => each.Family is Family.IPv4).ToHashSet());
        }

        var fresh = new TestRouter([.. lines.Reverse()]);
        fresh.Apply([.. facts.Reverse().Select(fact => new Change(fact))]);
        Assert.Equal(fresh.Topology.Routes.IPv4.Routes.ToHashSet(), router.Topology.Routes.IPv4.Routes.ToHashSet());
        Assert.Equal(fresh.Orders.ToHashSet(), router.Orders.ToHashSet());
    });

    private static TestRouter WithStatics(IEnumerable<string> routes) => new([.. routes.Select(route => $"ip route-static {route}")]);
}
