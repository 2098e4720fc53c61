using Fabric.Protocols.Bgp;
using Fabric.Protocols.Routing;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Protocols.Bgp.Rib;

public sealed class BgpSpeakerTests
{
    /// <summary>Two external peers, two clients, and two other internal peers of which the last has <c>next-hop-local</c>.</summary>
    private static readonly string[] Peers = ["10.0.1.2", "10.0.2.2", "10.0.3.3", "10.0.3.4", "10.0.3.5", "10.0.3.6"];

    private static readonly string[] Reflector =
    [
        "bgp 100", "router-id 1.1.1.1", .. Peers.Select((peer, n) => $"peer {peer} as-number {(n < 2 ? n + 1 : 100)}"),
        "address-family ipv4", .. Peers.Select(peer => $"peer {peer} enable"),
        "peer 10.0.3.3 reflect-client", "peer 10.0.3.4 reflect-client", "peer 10.0.3.6 next-hop-local",
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 20)];

    [Theory]
    [InlineData(0, "", "1 2 3 4 5")]
    [InlineData(2, "", "0 1 3 4 5")]
    [InlineData(2, "undo reflect between-clients", "0 1 4 5")]
    [InlineData(4, "", "0 1 2 3")]
    [InlineData(0, "peer 10.0.2.2 prefix-list missing export", "2 3 4 5")]
    [InlineData(0, "peer 10.0.1.2 route-policy missing import", "")]
    public void A_route_goes_to_the_peers_that_RFC_4456_names(int from, string line, string to)
    {
        var router = new TestRouter([.. Reflector, line]);
        router.Add(Path(from, "20.0.0.0/8"));
        Assert.Equal(to, string.Join(' ', Sent(router).Keys.Order()));
    }

    [Theory]
    [InlineData(1, "2 3 4 5")]
    [InlineData(2, "")]
    public void NO_EXPORT_keeps_a_route_in_the_AS_and_NO_ADVERTISE_on_the_router(byte community, string to)
    {
        var (router, path) = (new TestRouter(Reflector), Path(0, "20.0.0.0/8"));
        router.Add(path with { Attributes = path.Attributes with { Others = [new(0xc0, 8, [255, 255, 255, community])] } });
        Assert.Equal(to, string.Join(' ', Sent(router).Keys.Order()));
    }

    [Fact]
    public void Each_kind_of_peer_gets_its_own_attributes()
    {
        var (router, self) = (new TestRouter(Reflector), Address.Any(Family.IPv4));
        var (external, client) = (Path(0, "20.0.0.0/8"), Path(2, "20.0.0.0/8"));
        router.Add(external);
        Assert.Equal(new(PathOrigin.Igp, AsPath.Of(100, 1), self), Sent(router)[1]);
        Assert.Equal(external.Attributes with { LocalPreference = 100 }, Sent(router)[2]);
        Assert.Equal(external.Attributes with { LocalPreference = 100, NextHop = self }, Sent(router)[5]);

        router.Add(client);
        var reflected = client.Attributes with { LocalPreference = 100, Originator = client.Peer, Clusters = [Address.Parse("1.1.1.1")] };
        Assert.Equal(reflected, Sent(router)[5]);
    }

    [Fact]
    public void A_peer_is_not_shown_its_own_AS_once_that_is_substituted()
    {
        var (router, path) = (new TestRouter(Reflector), Path(0, "20.0.0.0/8"));
        router.Add(path with { Attributes = path.Attributes with { AsPath = AsPath.Of(1, 2) } });
        router.Type("peer 10.0.2.2 substitute-as");
        Assert.Equal(AsPath.Of(100, 1, 100), Sent(router)[1].AsPath);
    }

    [Fact]
    public void A_route_that_has_looped_is_not_used()
    {
        var (router, path, id) = (new TestRouter(Reflector), Path(2, "20.0.0.0/8"), Address.Parse("1.1.1.1"));
        var given = path.Attributes;
        PathAttributes[] loops = [given with { Originator = id }, given with { Clusters = [id] }, given with { AsPath = AsPath.Of(100) }];
        foreach (var looped in loops)
        {
            router.Add(path with { Attributes = looped });
            Assert.Empty(router.Topology.Bgp.Paths);
        }

        router.Type("peer 10.0.3.3 allow-as-loop");
        Assert.Single(router.Topology.Bgp.Paths);
    }

    [Fact]
    public void The_kernel_gets_the_best_route_by_the_way_to_its_next_hop_until_an_IGP_has_one()
    {
        var router = new TestRouter(Reflector);
        router.Add(Path(2, "20.0.0.0/8", "30.0.0.1"));
        router.Add(TestRouter.Kernel("0.0.0.0/0", RouteOrigin.Ospf, (1, "10.0.1.9")));
        Assert.Empty(Installed());

        router.Add(Path(0, "30.0.0.0/8"));
        Assert.Equal(["10.0.1.2"], Installed());
        router.Add(TestRouter.Kernel("30.0.0.0/8", RouteOrigin.Ospf, (2, "10.0.2.8"), (2, "10.0.2.9")));
        Assert.Equal(["10.0.2.8", "10.0.2.9"], Installed());
        router.Add(TestRouter.Kernel("20.0.0.0/8", RouteOrigin.Rip, (1, "10.0.1.9")));
        Assert.Empty(Installed());

        IEnumerable<string> Installed() => router.Orders.OfType<UnicastRouteOrder>().Where(route => $"{route.Prefix}" is "20.0.0.0/8")
            .SelectMany(route => route.Hops).Select(hop => $"{hop.Gateway}");
    }

    /// <summary>Next hops lie behind each other's routes, and behind IGP routes and ports that come and go.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_history_leaves_the_tables_and_orders_that_its_last_facts_give_afresh(int seed)
    {
        string[] lines = [.. Reflector, "import-route ospf", "import-route direct"];
        string[] prefixes = ["20.0.0.0/8", "20.1.0.0/16", "30.0.0.0/8", "30.1.0.0/16", "30.1.0.1/32", "0.0.0.0/0", "10.0.1.0/24"];
        string[] nextHops = ["10.0.1.2", "10.0.2.2", "10.0.3.1", "20.1.0.1", "30.1.0.1", "30.2.0.1"];
        var (random, router, facts) = (new Random(seed), new TestRouter(lines), new ItemTable<Fact>());
        for (var step = 1; step <= 200; step++)
        {
            var changes = Enumerable.Range(0, random.Next(1, 4)).Select(_ => AnyChange()).ToArray();
            foreach (var change in changes) facts.Apply(change);
            router.Apply(changes);
            if (step % 10 != 0) continue;

            var fresh = new TestRouter(lines);
            fresh.Apply([.. facts.Select(fact => new Change(fact))]);
            Assert.Equal(fresh.Topology.Bgp.Paths.OrderBy(each => each.Key), router.Topology.Bgp.Paths.OrderBy(each => each.Key));
            Assert.Equal(fresh.Orders.ToHashSet(), router.Orders.ToHashSet());
        }

        Change AnyChange() => (random.Next(8), random.Next(1, 4), random.GetItems(prefixes, 1)[0]) switch
        {
            (0, var port, _) => new(TestRouter.Port(port, up: random.Next(3) > 0)),
            (1, var port, var prefix) => new(TestRouter.Kernel(prefix, RouteOrigin.Ospf, (port, $"10.0.{port}.9")), random.Next(3) > 0),
            (_, _, var prefix) => new(Path(random.Next(Peers.Length), prefix, random.GetItems(nextHops, 1)[0]), random.Next(3) > 0),
        };
    }

    private static BgpPathFact Path(int peer, string prefix, string nextHop = null) => new(
        new(Address.Parse(Peers[peer]), Address.Parse(Peers[peer]), IsExternal: peer < 2), new(Safi.Unicast, Prefix.Parse(prefix)),
        new(PathOrigin.Igp, peer < 2 ? AsPath.Of((uint)peer + 1) : default, Address.Parse(nextHop ?? Peers[peer])) { Med = 7 });

    private static Dictionary<int, PathAttributes> Sent(TestRouter router) =>
        router.Orders.OfType<BgpRouteOrder>().ToDictionary(order => Array.IndexOf(Peers, $"{order.Peer}"), order => order.Attributes);
}
