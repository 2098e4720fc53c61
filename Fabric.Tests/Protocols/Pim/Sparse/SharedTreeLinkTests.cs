using System.Text.RegularExpressions;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Pim.Sparse;

/// <summary>
/// RFC 7761, 4.5. A message is its entries: + joins and - prunes the (*,G), the (S,G,rpt) or the (S,G), and "other" is the (*,G) with
/// another RP. A time such as 20.x is within the override interval after second 20.
/// </summary>
public sealed partial class SharedTreeLinkTests
{
    [Theory]
    [InlineData(1, "10 hear +*", 219, "", "joined")]
    [InlineData(1, "10 hear +*", 220, "", "")]
    [InlineData(1, "10 hear +other", 20, "", "")]
    [InlineData(1, "10 hear +*, 20 hear -*", 20, "", "")]
    [InlineData(1, "10 hear +*, 20 hear -other", 20, "", "")]
    [InlineData(1, "0 bidir, 10 hear +*, 20 hear -other", 20, "", "joined")]
    [InlineData(1, "0 bidir, 10 hear +*, 20 hear -*", 20, "", "")]
    [InlineData(2, "10 hear +*, 20 hear -*", 22, "", "joined")]
    [InlineData(2, "10 hear +*, 20 hear -*", 23, "Prune(*) 10@23", "")]
    [InlineData(2, "10 hear +*, 20 hear -*, 22 hear +*", 30, "", "joined")]
    [InlineData(1, "10 hear +* -rpt", 10, "", "joined pruned")]
    [InlineData(1, "10 hear +* -S", 10, "", "joined")]
    [InlineData(1, "10 hear +* -rpt, 20 hear +*", 20, "", "joined")]
    [InlineData(1, "10 hear +* -rpt, 20 hear +rpt", 20, "", "joined")]
    [InlineData(1, "10 hear +* -rpt, 20 hear +S", 20, "", "joined pruned")]
    [InlineData(1, "10 hear -rpt", 219, "", "pruned")]
    [InlineData(1, "10 hear -rpt", 220, "", "")]
    [InlineData(2, "10 hear +* -rpt", 12, "", "joined")]
    [InlineData(2, "10 hear +* -rpt, 12 hear +* -rpt", 13, "", "joined pruned")]
    [InlineData(2, "10 hear +* -rpt, 12 hear +rpt", 20, "", "joined")]
    [InlineData(2, "10 hear +* -rpt, 12 hear +*", 20, "", "joined")]
    [InlineData(2, "10 hear +* -rpt, 70 hear +* -rpt", 70, "", "joined pruned")]
    public void The_downstream_machines_follow_their_tables(int neighbors, string events, int end, string sent, string state) =>
        Assert.All([4, 6], ip =>
        {
            var link = new RouterLink(ip);
            Assert.Equal(sent, Run(link, neighbors, events, end));
            var joined = link.Facts.OfType<JoinFact>().Where(join => join.Rp == RpOf(link)).Select(_ => "joined");
            var pruned = link.Facts.OfType<RptPruneFact>().Where(prune => prune.ShapesTree).Select(_ => "pruned");
            Assert.Equal(state, string.Join(' ', joined.Concat(pruned)));
        });

    [Theory]
    [InlineData("10 join, 80 leave", 200, "Join(*) 1@10, Join(*) 1@70, Prune(*) 1@80")]
    [InlineData("10 join, 20 move", 30, "Join(*) 1@10, Prune(*) 1@20, Join(*) 2@20")]
    [InlineData("10 join, 20 follow", 30, "Join(*) 1@10, Join(*) 2@20.x")]
    [InlineData("10 join, 20 see +*", 85, "Join(*) 1@10")]
    [InlineData("10 join, 20 see -*", 30, "Join(*) 1@10, Join(*) 1@20.x")]
    [InlineData("10 join, 20 shun", 80, "Join(*) 1@10, Join(*) Prune(rpt) 1@20, Join(*) Prune(rpt) 1@80")]
    [InlineData("5 shun, 10 join, 20 want", 30, "Join(*) Prune(rpt) 1@10, Join(*) 1@20")]
    [InlineData("10 join, 20 see -rpt", 30, "Join(*) 1@10, Join(rpt) 1@20.x")]
    [InlineData("10 join, 20 see +* -rpt", 30, "Join(*) 1@10, Join(rpt) 1@20.x")]
    [InlineData("10 join, 20 see -S", 30, "Join(*) 1@10, Join(rpt) 1@20.x")]
    [InlineData("10 join, 20 see -rpt, 20 see +rpt", 30, "Join(*) 1@10")]
    [InlineData("10 join, 20 see -rpt, 20 leave", 30, "Join(*) 1@10, Prune(*) 1@20")]
    [InlineData("5 shun, 10 join, 20 see -rpt", 30, "Join(*) Prune(rpt) 1@10")]
    [InlineData("10 source, 20 see -*", 30, "Join 1@10, Join 1@20.x")]
    public void The_upstream_machines_follow_their_tables(string events, int end, string sent) =>
        Assert.All([4, 6], ip => Assert.Equal(sent, Run(new(ip), neighbors: 2, events, end)));

    /// <summary>4.9.5.2. With 100 bytes, a message has 14 for its header, 12 for a group and 8 for each source.</summary>
    [Theory]
    [InlineData(1, 8, "0 1 2 3 4 5 6 7 8")]
    [InlineData(1, 12, "0 1 2 3 4 5 6 7 8")]
    [InlineData(2, 2, "0 1 2 0 1 2")]
    [InlineData(2, 3, "0 1 2 3 | 0 1 2 3")]
    public void A_Join_of_the_shared_tree_is_never_parted_from_its_Prunes_and_keeps_the_lowest(int groups, int sources, string messages)
    {
        var link = new RouterLink(4);
        link.Type("quit", "pim", "jp-pkt-size 100");
        link.Obey(Enumerable.Range(1, groups).Select(link.Group).SelectMany(group => Enumerable.Range(1, sources).Reverse()
            .Select(source => new Change(new RptPruneOrder(TestLink.Name, new(link.Source(source), group))))
            .Prepend(new(new UpstreamJoinOrder(TestLink.Name, Channel.Shared(group), link.Host(1)) { Rp = link.Source(0) }))));

        Assert.Equal(messages, string.Join(" | ", link.Take<JoinPrune>().Select(each => string.Join(' ',
            each.Message.Groups.SelectMany(set => set.Joins.Concat(set.Prunes)).Select(source => TestLink.NumberOf(source.Address))))));
    }

    [Fact]
    public void A_new_RP_behind_the_same_neighbor_is_joined_without_a_Prune_in_the_same_group_set()
    {
        var link = new RouterLink(4);
        var order = new UpstreamJoinOrder(TestLink.Name, Channel.Shared(link.Group()), link.Host(1)) { Rp = link.Source(1) };
        link.Obey([new(order)]);
        link.TakeSent();
        link.Obey([new(order with { Rp = link.Source(2) })]);
        var set = link.Take<JoinPrune>().Single().Message.Groups.Single();
        Assert.Equal((link.Source(2), 0), (set.Joins.Single().Address, set.Prunes.Count));
    }

    [GeneratedRegex(@"@2[012]\.\d+")]
    private static partial Regex Overriding();

    private static Address RpOf(TestLink link) => link.Source(9);

    private static string Run(RouterLink link, int neighbors, string events, int end)
    {
        for (var router = 1; router <= neighbors; router++) link.HearHello(router);
        return Overriding().Replace(link.Play(events, end, words => Happen(link, words)), "@20.x");
    }

    private static void Happen(RouterLink link, string[] words)
    {
        var channel = new Channel(link.Source(1), link.Group());
        var join = new UpstreamJoinOrder(TestLink.Name, Channel.Shared(channel.Group), link.Host(1)) { Rp = RpOf(link) };
        if (words[0] is "hear" or "see")
        {
            var (from, to) = words[0] is "hear" ? (1, TestLink.Own) : (2, 1);
            GroupSet set = new(Prefix.Host(channel.Group), Entries('+'), Entries('-'));
            link.Receive(new JoinPrune(link.Host(to), TimeSpan.FromSeconds(210), [set]).From(link.Host(from)));
            return;
        }

        Order order = words[0] switch
        {
            "join" or "leave" => join,
            "move" or "follow" => join with { Neighbor = link.Host(2), FollowsAssert = words[0] is "follow" },
            "shun" or "want" => new RptPruneOrder(TestLink.Name, channel),
            "source" => new UpstreamJoinOrder(TestLink.Name, channel, link.Host(1)),
            "bidir" => new DfOrder(TestLink.Name, RpOf(link), new(10, 1)),
            _ => throw new ArgumentException(words[0]),
        };
        link.Obey([new(order, Removed: words[0] is "leave" or "want")]);

        ValueList<TreeSource> Entries(char sign) =>
        [
            .. words.Where(word => word[0] == sign).Select(word => word[1..] switch
            {
                "*" => new TreeSource(RpOf(link), JoinPrunePacker.SharedTree),
                "other" => new(link.Source(8), JoinPrunePacker.SharedTree),
                "rpt" => new(channel.Source, JoinPrunePacker.SourceOnSharedTree),
                _ => new(channel.Source),
            }),
        ];
    }
}
