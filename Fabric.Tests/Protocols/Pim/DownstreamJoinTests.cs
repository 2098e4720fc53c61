using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Pim.RouterLink;

namespace Fabric.Tests.Protocols.Pim;

/// <summary>RFC 7761, 4.5.2.</summary>
public sealed class DownstreamJoinTests
{
    /// <summary>After a Join for 210 s at second 0, one event a second: a Prune, or a Join with that holdtime.</summary>
    [Theory]
    [InlineData(2, "", 210, "")]
    [InlineData(2, "210", 211, "")]
    [InlineData(2, "5", 210, "")]
    [InlineData(2, "Prune", 4, "Prune 10@4")]
    [InlineData(2, "Prune Prune", 4, "Prune 10@4")]
    [InlineData(2, "Prune 5", 210, "")]
    [InlineData(2, "Prune 210 Prune", 6, "Prune 10@6")]
    [InlineData(1, "210 Prune", 2, "")]
    public void A_join_ends_by_its_holdtime_or_by_a_Prune_that_nobody_overrides(int neighbors, string events, int ends, string echo) =>
        Assert.All([4, 6], ip =>
        {
            var link = Joined(new(ip), [.. Enumerable.Repeat(Lasting, neighbors)]);
            var words = events.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            for (var second = 1; second <= ends; second++)
            {
                link.RunTo(second - 0.001);
                Assert.True(link.IsJoined);
                link.RunTo(second);
                if (words.ElementAtOrDefault(second - 1) is "Prune") link.HearPrune(1);
                else if (second <= words.Length) link.HearJoin(neighbors, holdtime: int.Parse(words[second - 1], null));
            }

            Assert.Equal((false, echo), (link.IsJoined, link.TakeJoinsAndPrunes()));
        });

    /// <summary>This router states 700 and 1000 ms, and the first neighbor 100 and 4000.</summary>
    [Theory]
    [InlineData(true, "Prune 10@4.7")]
    [InlineData(false, "Prune 10@3")]
    public void A_Prune_waits_for_the_links_largest_delays_only_if_every_router_states_its_own(bool secondStates, string echo)
    {
        var link = Joined(
            new(4, 0, "hello-option lan-delay 700", "hello-option override-interval 1000"),
            Lasting with { PruneDelay = Delay(100, 4000) },
            Lasting with { PruneDelay = secondStates ? Delay(1, 1) : null });
        link.HearPrune(1);
        link.RunTo(10);
        Assert.Equal(echo, link.TakeJoinsAndPrunes());
    }

    [Theory]
    [InlineData(1, 10, true, 0)]
    [InlineData(1, 11, true, 0)]
    [InlineData(1, 12, false, 0)]
    [InlineData(2, 10, false, 1)]
    public void A_Join_must_come_from_a_neighbor_and_name_one_of_this_routers_addresses(int from, int to, bool joins, int strangers)
    {
        var link = new RouterLink(4);
        link.Type("ip address 10.0.0.11 16 sub");
        link.HearHello(1);
        link.HearJoin(from, to);
        Assert.Equal((joins, strangers), (link.IsJoined, link.Count(Counter.NotFromNeighbor)));
    }

    [Fact]
    public void A_Prune_of_the_shared_tree_leaves_the_source_tree_alone()
    {
        var link = Joined(new(4), Lasting);
        link.HearPrune(1, flags: SourceBits.Sparse | SourceBits.RpTree);
        Assert.True(link.IsJoined);
    }

    [Fact]
    public void A_group_range_a_link_local_group_and_a_multicast_source_are_counted_and_the_rest_stands()
    {
        var link = new RouterLink(4);
        link.HearHello(1);
        link.Receive(new JoinPrune(link.Host(10), TimeSpan.FromSeconds(210),
        [
            new(Prefix.Parse("232.0.0.0/8"), [new(link.Source(1))], []),
            new(Prefix.Parse("224.0.0.5/32"), [new(link.Source(1))], []),
            new(Prefix.Host(link.SsmGroup()), [new(link.Group()), new(link.Source(1))], []),
        ]).From(link.Host(1)));
        Assert.Equal((link.Channel, 3), (link.Facts.OfType<JoinFact>().Single().Channel, link.Count(Counter.Unsupported)));
    }

    [Fact]
    public void A_restored_join_waits_for_a_round_of_refreshes()
    {
        var link = Joined(new(4), Lasting);
        link.RunTo(209);
        link.Restore();
        link.RunTo(209 + 60);
        Assert.True(link.IsJoined);
        link.RunTo(209 + 85);
        Assert.False(link.IsJoined);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_restored_Prune_is_echoed_and_can_be_overridden_afresh(bool overridden)
    {
        var link = Joined(new(4), Lasting, Lasting);
        link.HearJoin(1, holdtime: 65535);
        link.HearPrune(1);
        link.RunTo(2);
        link.Restore();
        Assert.Equal("Prune 10@2", link.TakeJoinsAndPrunes());
        link.RunTo(4.5);
        Assert.True(link.IsJoined);
        if (overridden) link.HearJoin(2);
        link.RunTo(5);
        Assert.Equal(overridden, link.IsJoined);
    }

    private static RouterLink Joined(RouterLink link, params Hello[] neighbors)
    {
        foreach (var (index, hello) in neighbors.Index()) link.HearHello(index + 1, hello);
        link.HearJoin(1);
        return link;
    }
}
