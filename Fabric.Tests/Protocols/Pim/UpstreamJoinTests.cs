using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Pim.RouterLink;

namespace Fabric.Tests.Protocols.Pim;

/// <summary>RFC 7761, 4.5.5. Router 1 is upstream, and router 2 is beside this one.</summary>
public sealed class UpstreamJoinTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void A_channel_is_joined_at_once_refreshed_each_minute_moved_and_pruned(int ip)
    {
        var link = new RouterLink(ip);
        link.Join(1);
        link.RunTo(70);
        link.Join(1);
        link.RunTo(130);
        link.Join(2);
        link.RunTo(200);
        link.Join(2, removed: true);
        link.RunTo(400);
        Assert.Equal("Join 1@0, Join 1@60, Join 1@120, Prune 1@130, Join 2@130, Join 2@190, Prune 2@200", link.TakeJoinsAndPrunes());
    }

    [Fact]
    public void A_Hello_goes_before_the_first_Join()
    {
        var link = new RouterLink(4);
        link.Join(1);
        Assert.Equal([PimType.Hello, PimType.JoinPrune], link.Take<PimMessage>().Select(each => each.Message.Type));
    }

    /// <summary>The event is at second 10, and the periodic Join is due at 60.</summary>
    [Theory]
    [InlineData("Prune", 10, 12.5)]
    [InlineData("Prune of the shared tree", 10, 12.5)]
    [InlineData("Prune to a secondary address", 10, 12.5)]
    [InlineData("Prune to another router", 60, 60)]
    [InlineData("restart", 10, 12.5)]
    [InlineData("restart of another router", 60, 60)]
    [InlineData("Join", 76, 94)]
    [InlineData("Join for 55 s", 65, 65)]
    [InlineData("Join for 5 s", 60, 60)]
    [InlineData("Join to another router", 60, 60)]
    public void What_is_overheard_hastens_or_suppresses_the_next_Join(string heard, double earliest, double latest) =>
        Assert.All(Enumerable.Range(0, 8), seed =>
        {
            var link = Joined(new(seed % 2 == 0 ? 4 : 6, seed), Lasting);
            Action hear = heard switch
            {
                "Prune" => () => link.HearPrune(2, to: 1),
                "Prune of the shared tree" => () => link.HearPrune(2, to: 1, SourceBits.Sparse | SourceBits.RpTree),
                "Prune to a secondary address" => () => link.HearPrune(2, to: 101),
                "Prune to another router" => () => link.HearPrune(2, to: 3),
                "restart" => () => link.HearHello(1, Lasting with { GenerationId = 2 }),
                "restart of another router" => () => link.HearHello(2, Lasting with { GenerationId = 2 }),
                "Join" => () => link.HearJoin(2, to: 1),
                "Join for 55 s" => () => link.HearJoin(2, to: 1, holdtime: 55),
                "Join for 5 s" => () => link.HearJoin(2, to: 1, holdtime: 5),
                _ => () => link.HearJoin(2, to: 3),
            };
            hear();
            link.RunTo(100);
            Assert.InRange(link.Take<JoinPrune>()[0].At, earliest, latest);
        });

    [Theory]
    [InlineData(true, true, "Join 1@60")]
    [InlineData(true, false, "")]
    [InlineData(false, true, "")]
    public void Suppression_is_off_only_if_every_router_offers_that(bool own, bool theirs, string joins)
    {
        var hello = Lasting with { PruneDelay = Delay(500, 2500, theirs) };
        var link = Joined(new(4, 0, own ? ["hello-option neighbor-tracking"] : []), hello);
        link.HearJoin(2, to: 1);
        link.RunTo(70);
        Assert.Equal(joins, link.TakeJoinsAndPrunes());
    }

    [Fact]
    public void A_restarted_neighbor_hears_a_Hello_before_the_Join() => Assert.All(Enumerable.Range(0, 8), seed =>
    {
        var link = Joined(new(4, seed), Lasting);
        link.HearHello(1, Lasting with { GenerationId = 2 });
        link.RunTo(15);
        Assert.Equal([PimType.Hello, PimType.JoinPrune], link.Take<PimMessage>().Select(each => each.Message.Type));
    });

    [Fact]
    public void A_shorter_interval_does_not_wait_for_the_longer_one()
    {
        var link = Joined(new(4), Lasting);
        link.Set("timer join-prune 20");
        link.RunTo(55);
        Assert.Equal("Join 1@30, Join 1@50", link.TakeJoinsAndPrunes());
    }

    [Fact]
    public void Disabling_PIM_prunes_and_enabling_it_joins_again()
    {
        var link = Joined(new(4), Lasting);
        link.Type("undo pim sm");
        link.RunTo(100);
        link.Set("sm");
        Assert.Equal("Prune 1@10, Join 1@100", link.TakeJoinsAndPrunes());
    }

    /// <summary>By the layout in 4.9.5: 14 bytes, 12 a group and 8 a source in IPv4; 26, 24 and 20 in IPv6. At most 255 groups.</summary>
    [Theory]
    [InlineData(4, 1500, 8100, 1, 400, new[] { 181, 181, 38 })]
    [InlineData(4, 1500, 8100, 100, 1, new[] { 73, 27 })]
    [InlineData(4, 1494, 8100, 100, 1, new[] { 73, 27 })]
    [InlineData(4, 1493, 8100, 100, 1, new[] { 72, 28 })]
    [InlineData(6, 1500, 8100, 1, 100, new[] { 70, 30 })]
    [InlineData(6, 1500, 8100, 40, 1, new[] { 32, 8 })]
    [InlineData(4, 9000, 8100, 300, 1, new[] { 255, 45 })]
    [InlineData(6, 1500, 100, 1, 3, new[] { 2, 1 })]
    public void Joins_fill_their_packets(int ip, int mtu, int size, int groups, int sources, int[] counts)
    {
        var link = new RouterLink(ip);
        link.ChangePort(port => port with { Mtu = mtu });
        link.Type("quit", ip == 4 ? "pim" : "ipv6 pim", $"jp-pkt-size {size}");
        link.Obey(Enumerable.Range(0, groups * sources)
            .Select(i => link.OrderFor(new(link.Source(i / groups), link.SsmGroup(i % groups)), 1)));
        Assert.Equal(counts, link.Take<JoinPrune>().Select(each => each.Message.Groups.Sum(set => set.Joins.Count)));
    }

    [Fact]
    public void Any_batches_of_orders_leave_each_neighbor_with_exactly_its_channels() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        var (random, link) = (new Random(seed), new RouterLink(seed % 2 == 0 ? 4 : 6));
        link.ChangePort(port => port with { Mtu = random.Next(150, 1500) });
        var (wanted, told) = (new Dictionary<Channel, Address>(), new HashSet<(Channel, Address)>());
        for (var batch = 0; batch < 10; batch++)
        {
            link.Obey(Enumerable.Range(0, random.Next(300)).Select(_ =>
            {
                var channel = new Channel(link.Source(random.Next(12)), link.SsmGroup(random.Next(12)));
                var (upstream, removed) = (random.Next(1, 4), random.Next(3) == 0);
                if (removed) wanted.Remove(channel);
                else wanted[channel] = link.Host(upstream);
                return link.OrderFor(channel, upstream, removed);
            }));
            foreach (var (_, message) in link.Take<JoinPrune>())
            {
                Assert.Distinct(message.Groups.Select(set => set.Group));
                foreach (var (group, joins, prunes) in message.Groups)
                {
                    told.UnionWith(joins.Select(source => (new Channel(source.Address, group.Address), message.Upstream)));
                    told.ExceptWith(prunes.Select(source => (new Channel(source.Address, group.Address), message.Upstream)));
                }
            }

            Assert.Equal(wanted.Select(each => (each.Key, each.Value)).ToHashSet(), told);
        }
    });

    private static RouterLink Joined(RouterLink link, Hello hello)
    {
        link.HearHello(1, hello with { Addresses = [link.Host(101)] });
        link.HearHello(2, hello);
        link.Join(1);
        link.RunTo(10);
        link.TakeSent();
        return link;
    }
}
