using System.Text.RegularExpressions;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;
using static Fabric.Tests.Protocols.Pim.Script;

namespace Fabric.Tests.Protocols.Pim.Dense;

/// <summary>RFC 3973. This router is 10. A time such as 20.x is within the override interval after second 20.</summary>
public sealed partial class DenseLinkTests
{
    /// <summary>4.4.1. The order names the upstream router, and says "data" if the stream is coming.</summary>
    [Theory]
    [InlineData("10 want 1 data", 300, "")]
    [InlineData("10 shun 1 data", 300, "Prune 1@10, Prune 1@221")]
    [InlineData("10 shun 1", 300, "")]
    [InlineData("10 shun 1 data, 100 shun 1", 300, "Prune 1@10")]
    [InlineData("10 want 1 data, 20 shun 1 data", 30, "Prune 1@20")]
    [InlineData("10 shun 1 data, 20 want 1 data", 27, "Prune 1@10, Graft 1@20, Graft 1@23, Graft 1@26")]
    [InlineData("10 shun 1 data, 20 want 1 data, 24 ack 1", 60, "Prune 1@10, Graft 1@20, Graft 1@23")]
    [InlineData("10 want 1, 11 ack 2", 14, "Graft 1@10, Graft 1@13")]
    [InlineData("10 want 1, 11 ack 1 multicast", 14, "Graft 1@10, Graft 1@13")]
    [InlineData("10 want 1, 11 refresh 1", 60, "Graft 1@10")]
    [InlineData("10 want 1, 11 shun 1", 60, "Graft 1@10, Prune 1@11")]
    [InlineData("10 want 1 data, 20 want 2 data", 22, "Graft 2@20")]
    [InlineData("10 shun 1 data, 20 shun 2 data", 22, "Prune 1@10, Prune 2@20")]
    [InlineData("10 want 1 data, 20 prune 1", 60, "Join 1@20.x")]
    [InlineData("10 want 1 data, 20 prune 1, 20 join 1", 60, "")]
    [InlineData("10 want 1 data, 20 refresh 1 pruned", 60, "Join 1@20.x")]
    [InlineData("10 want 1 data, 20 refresh 1", 60, "")]
    [InlineData("10 shun 1 data, 20 prune 1", 60, "Prune 1@10")]
    [InlineData("10 shun 1 data, 70 refresh 1", 200, "Prune 1@10")]
    [InlineData("10 shun 1 data, 70 refresh 1 pruned", 280, "Prune 1@10")]
    [InlineData("10 shun 1, 70 refresh 1", 200, "Prune 1@70")]
    public void The_upstream_machine_follows_its_table(string events, int end, string sent) =>
        Assert.All([4, 6], ip => Assert.Equal(sent, Run(Link(ip, neighbors: 2), events, end)));

    /// <summary>4.4.2 and 4.5.1.</summary>
    [Theory]
    [InlineData(1, "10 prune 10", 10, "", true)]
    [InlineData(1, "10 prune 10", 219, "", true)]
    [InlineData(1, "10 prune 10", 220, "", false)]
    [InlineData(1, "10 prune 10 flagged", 10, "", true)]
    [InlineData(1, "10 prune 3", 10, "", false)]
    [InlineData(1, "10 prune 10, 20 prune 10", 229, "", true)]
    [InlineData(1, "10 prune 10, 20 join 10", 20, "", false)]
    [InlineData(1, "10 prune 10, 20 graft 10", 20, "Ack 1@20", false)]
    [InlineData(1, "10 prune 10, 20 graft 3", 20, "", true)]
    [InlineData(1, "10 graft 10", 20, "Ack 1@10", false)]
    [InlineData(2, "10 prune 10", 12, "", false)]
    [InlineData(2, "10 prune 10, 12 prune 10", 13, "Prune 10@13", true)]
    [InlineData(2, "10 prune 10", 220, "Prune 10@13", false)]
    [InlineData(2, "10 prune 10, 12 join 10", 20, "", false)]
    [InlineData(1, "10 originate, 100 prune 10", 311, "Refresh@70, Refresh P@130, Refresh P N@190, Refresh P@250, Refresh P@310", true)]
    [InlineData(1, "0 old, 20 prune 10, 150 originate", 230, "Refresh P@210", false)]
    public void The_downstream_machine_follows_its_table(int neighbors, string events, int end, string sent, bool isPruned) =>
        Assert.All([4, 6], ip =>
        {
            var link = Link(ip, neighbors);
            Assert.Equal((sent, isPruned), (Run(link, events, end), link.Facts.OfType<PruneFact>().Any(prune => prune.ShapesTree)));
        });

    /// <summary>4.6.4. This router's metric is 20, and a State Refresh has 5.</summary>
    [Theory]
    [InlineData("10 data, 20 assert 21", 30, "Assert(S) 20@10, Assert(S) 20@20", false)]
    [InlineData("10 data, 20 assert 19 rpt", 30, "Assert(S) 20@10", true)]
    [InlineData("10 data, 20 refresh 1", 199, "Assert(S) 20@10", true)]
    [InlineData("10 refresh 1", 190, "", false)]
    [InlineData("10 assert 5, 10 claim, 20 join 10", 30, "Assert(S) 20@20", true)]
    [InlineData("10 assert 5, 10 claim, 20 prune 10", 30, "Assert(S) 20@20", true)]
    [InlineData("10 assert 5, 10 claim, 20 graft 10", 30, "Assert(S) 20@20, Ack 1@20", true)]
    [InlineData("10 assert 5, 10 claim, 20 assert 21", 30, "Assert(S) 20@20", false)]
    public void The_Assert_machine_follows_its_table(string events, int end, string sent, bool hasLost) =>
        Assert.All([4, 6], ip =>
        {
            var link = Link(ip, neighbors: 1);
            Assert.Equal((sent, hasLost), (Run(link, events, end), link.Facts.OfType<AssertFact>().Any(fact => fact.Rival is not null)));
        });

    [Fact]
    public void A_loser_prunes_the_winner_for_as_long_as_the_Assert_lasts()
    {
        var link = Link(4, neighbors: 1);
        var channel = new Channel(link.Source(1), link.Group());
        link.Obey([new(new DenseUpstreamOrder(TestLink.Name, channel, link.Host(1), IsWanted: false, Instant.Never) { HasLost = true })]);
        var prune = link.TakeSent().Select(each => PimMessage.Parse(each.Datagram).Value).OfType<JoinPrune>().Single();
        Assert.Equal((link.Host(1), 180, channel.Source), (prune.Upstream, prune.Holdtime.TotalSeconds, prune.Groups[0].Prunes[0].Address));
    }

    [Fact]
    public void A_sparse_mode_router_does_not_acknowledge_a_Graft()
    {
        var link = new RouterLink(4);
        link.HearHello(1);
        Assert.Equal("", Run(link, "10 graft 10", 20));
    }

    [GeneratedRegex(@"@2[012]\.\d+")]
    private static partial Regex Overriding();

    private static TestLink Link(int ip, int neighbors)
    {
        var link = new TestLink(ip, [ip == 4 ? "pim dm" : "ipv6 pim dm"]);
        var hello = RouterLink.Lasting with { StateRefreshInterval = TimeSpan.FromSeconds(60) };
        for (var router = 1; router <= neighbors; router++) link.Receive(hello.From(link.Host(router)));
        return link;
    }

    private static string Run(TestLink link, string events, int end) =>
        Overriding().Replace(link.Play(events, end, words => Happen(link, words)), "@20.x");

    private static void Happen(TestLink link, string[] words)
    {
        var (channel, minute, isMarked) = (new Channel(link.Source(1), link.Group()), TimeSpan.FromSeconds(60), words.Length > 2);
        var (number, own, first) = (words.Length > 1 ? Number(words[1]) : 0, link.Host(TestLink.Own), link.Host(1));
        var (router, metric, holdtime) = (link.Host(number), new AssertMetric(IsRpTree: false, 10, 20, own), TimeSpan.FromSeconds(210));
        ValueList<TreeSource> sources = [new(channel.Source, isMarked ? JoinPrunePacker.SharedTree : SourceBits.None)];
        ValueList<GroupSet> joins = [new(Prefix.Host(channel.Group), sources, [])];
        Order order = words[0] switch
        {
            "want" or "shun" =>
                new DenseUpstreamOrder(TestLink.Name, channel, router, words[0] is "want", isMarked ? link.Moment : Instant.Never),
            "claim" => new AssertOrder(TestLink.Name, channel, metric),
            "data" => new AssertOrder(TestLink.Name, channel, metric) { ProvokedAt = link.Moment },
            "originate" => new RefreshOrder(TestLink.Name, channel, new(own, 255, minute, PrunesNow: false, Instant.Never), metric, 24),
            _ => null,
        };
        if (order is not null)
        {
            link.Obey([new(order)]);
            return;
        }

        link.Receive(words[0] switch
        {
            "join" => new JoinPrune(router, holdtime, joins).From(first),
            "prune" => new JoinPrune(router, holdtime, [new(Prefix.Host(channel.Group), [], sources)]).From(first),
            "graft" => new Graft(router, joins).From(first, own),
            "ack" => new GraftAck(own, [new(Prefix.Host(channel.Group), [new(channel.Source)], [])])
                .From(router, isMarked ? Fabric.Protocols.Packets.WellKnown.AllPimRouters[link.Family] : own),
            "refresh" => new StateRefresh(channel, first, 10, 5, 24, 255, minute) { IsPruned = isMarked }.From(router),
            "assert" => new AssertMessage(channel, isMarked, 10, (uint)number).From(first),
            "old" => RouterLink.Lasting.From(first),
            _ => throw new ArgumentException(words[0]),
        });
    }
}
