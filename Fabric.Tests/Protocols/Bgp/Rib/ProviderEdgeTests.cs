using Fabric.Protocols.Bgp;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Vpns;
using Fabric.Tests.Protocols.Routing;

namespace Fabric.Tests.Protocols.Bgp.Rib;

/// <summary>A PE with the instances red and blue, an internal peer on port 1 and an external one on port 2.</summary>
public sealed class ProviderEdgeTests
{
    private const string Inside = "10.0.1.2", Outside = "10.0.2.2";

    private static readonly Prefix Site = Prefix.Parse("20.0.0.0/8");

    private static readonly string[] Lines =
    [
        "ip vpn-instance red", "route-distinguisher 1:1", "vpn-target 1:1", "vpn-target 1:9 import-extcommunity",
        "ip vpn-instance blue", "route-distinguisher 1:2", "vpn-target 1:2", "vpn-target 1:9 import-extcommunity",
        "bgp 100", $"peer {Inside} as-number 100", $"peer {Outside} as-number 200",
        "address-family vpnv4", $"peer {Inside} enable", $"peer {Outside} enable",
    ];

    private readonly TestRouter router = new(Lines);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [InlineData("1:1", "red")]
    [InlineData("1:2 5:5", "blue")]
    [InlineData("1:1 1:9", "blue red")]
    [InlineData("5:5", "")]
    [InlineData("", "")]
    public void A_route_goes_to_the_instances_that_import_one_of_its_targets_and_is_otherwise_dropped(string targets, string vpns)
    {
        router.Add(Path(Inside, "1:9"));
        router.Add(Path(Inside, targets));
        Assert.Equal(vpns, string.Join(' ', router.Crossings.Select(fact => fact.Vpn).Order()));
        Assert.Equal(vpns is not "", SentTo(Outside) is not null);

        router.Type("undo policy vpn-target");
        Assert.NotNull(SentTo(Outside));
    }

    [Fact]
    public void An_instances_route_carries_only_that_instances_targets_whatever_its_site_has_said()
    {
        router.Add(new ExportedRouteFact("red", Site, 0, Path(Outside, "1:2").Attributes.For([Tag("1:2")], Address.Parse("6.6.6.6"))));
        var sent = SentTo(Inside);
        Assert.Equal((Tag("1:1"), null, true), (sent.Targets.Single(), sent.Connector, sent.NextHop.IsAny));
    }

    [Theory]
    [InlineData(Inside, Outside)]
    [InlineData(Outside, Inside)]
    public void A_border_puts_itself_and_its_label_in_place_of_the_next_hops_unless_that_is_invariable(string from, string to)
    {
        router.Add(Path(from, "1:1"));
        Assert.True(SentTo(to).NextHop.IsAny);
        Assert.Equal([new LabelOrder(SentTo(to).Label.Value, new(Address.Parse(from), 777))], router.Orders.OfType<LabelOrder>());

        router.Type($"peer {to} next-hop-invariable");
        Assert.Equal((from, 777), ($"{SentTo(to).NextHop}", SentTo(to).Label));
        Assert.Empty(router.Orders.OfType<LabelOrder>());
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_history_of_routes_and_commands_leaves_what_its_end_gives_afresh(int seed)
    {
        string[] commands =
        [
            "ip vpn-instance red; route-distinguisher 7:7", "ip vpn-instance red; route-distinguisher 1:1",
            "ip vpn-instance red; undo route-distinguisher", "ip vpn-instance blue; vpn-target 1:1",
            "ip vpn-instance blue; undo vpn-target all", "bgp 100; address-family vpnv4; undo policy vpn-target",
            "bgp 100; address-family vpnv4; policy vpn-target", $"bgp 100; peer {Inside} as-number 100; undo peer {Inside}",
            $"bgp 100; peer {Inside} as-number 100; address-family vpnv4; peer {Inside} enable; peer {Outside} enable",
            "bgp 100; address-family vpnv4; undo address-family vpnv4",
        ];
        var (random, typed, facts) = (new Random(seed), new List<string>(Lines), new ItemTable<Fact>());
        for (var step = 1; step <= 100; step++)
        {
            string[] lines = random.Next(4) > 0 ? [] : ["return", "system-view", .. random.GetItems(commands, 1)[0].Split("; ")];
            foreach (var line in lines) router.Type(line);
            typed.AddRange(lines);
            var path = Path(random.GetItems([Inside, Outside], 1)[0], random.GetItems(["1:1", "1:2", "1:9", "5:5"], 1)[0]);
            var change = random.Next(6) switch
            {
                0 => new Change(TestRouter.Port(random.Next(1, 3), up: random.Next(3) > 0)),
                1 => new(new ExportedRouteFact(random.GetItems(["red", "blue"], 1)[0], Site, 0, path.Attributes with { Label = null })),
                _ => new(path, Removed: random.Next(4) == 0),
            };
            facts.Apply(change);
            router.Apply(change);
            if (step % 10 != 0) continue;

            var fresh = new TestRouter([.. typed]);
            fresh.Apply([.. facts.Select(fact => new Change(fact))]);
            Assert.Equal(fresh.Orders.ToHashSet(), router.Orders.ToHashSet());
            Assert.Equal(fresh.Crossings.ToHashSet(), router.Crossings.ToHashSet());
        }
    }

    private static VpnTag Tag(string text) => VpnTag.Parse(text)!.Value;

    private static BgpPathFact Path(string peer, string targets) => new(
        new(Address.Parse(peer), Address.Parse(peer), peer is Outside), new(Safi.Vpn, Site, Tag("7:7")),
        new PathAttributes(PathOrigin.Igp, default, Address.Parse(peer)) { Label = 777 }
            .For([.. targets.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Tag)], null));

    private PathAttributes SentTo(string peer) =>
        router.Orders.OfType<BgpRouteOrder>().SingleOrDefault(order => $"{order.Peer}" == peer)?.Attributes;
}
