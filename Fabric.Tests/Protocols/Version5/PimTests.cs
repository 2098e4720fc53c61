using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Commands;
using Fabric.Tests.Protocols.Links;
using Fabric.Tests.Protocols.Pim;
using Fabric.Tests.Protocols.Pim.Rendezvous;
using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Version5;

/// <summary>What only version 5 has of PIM. The expected values are those of its guides.</summary>
public sealed class PimTests
{
    private static readonly int[] Families = [4, 6];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_Prune_waits_for_the_prune_delay_and_a_Join_cancels_it(int neighbors) => Assert.All(Families, ip =>
    {
        var link = With(ip, "prune delay 20");
        for (var router = 1; router <= neighbors; router++) link.HearHello(router);
        link.HearJoin(1);
        link.HearPrune(1);
        link.RunTo(19);
        link.HearJoin(1);
        link.RunTo(30);
        link.HearPrune(1);
        link.RunTo(49.9);
        Assert.True(link.IsJoined);
        link.RunTo(50);
        Assert.False(link.IsJoined);
    });

    [Fact]
    public void A_JoinPrune_holds_no_more_entries_than_the_queue_size() => Assert.All(Families, ip =>
    {
        var link = With(ip, "jp-queue-size 4");
        link.HearHello(1);
        link.Obey(Enumerable.Range(1, 10).Select(n => link.OrderFor(new(link.Source(n), link.SsmGroup(n % 2)), 1)));
        Assert.Equal([4, 4, 2], link.Take<JoinPrune>().Select(each => each.Message.Groups.Sum(set => set.Joins.Count)));
    });

    [Fact]
    public void The_queue_size_never_parts_a_shared_tree_from_its_pruned_sources()
    {
        var link = With(4, "jp-queue-size 2");
        link.HearHello(1);
        link.Obey(
        [
            new(new UpstreamJoinOrder(TestLink.Name, Channel.Shared(link.Group()), link.Host(1)) { Rp = link.Source(99) }),
            .. Enumerable.Range(1, 3).Select(n => new Change(new RptPruneOrder(TestLink.Name, new(link.Source(n), link.Group())))),
        ]);
        Assert.Equal(3, link.Take<JoinPrune>().Single().Message.Groups.Single().Prunes.Count);
    }

    [Theory]
    [InlineData("", 100)]
    [InlineData("holdtime assert 40", 40)]
    public void An_Assert_is_lost_for_the_holdtime_of_the_interface_or_the_view(string own, int end) => Assert.All(Families, ip =>
    {
        var link = With(ip, "holdtime assert 100");
        if (own is not "") link.Set(own);
        link.HearHello(1);
        link.Receive(new AssertMessage(link.Channel, false, 1, 1).From(link.Host(1)));
        Assert.Equal(end, TestLink.SecondOf(link.Facts.OfType<AssertFact>().Single().Due));
    });

    [Theory]
    [InlineData("c-bsr interval 20", 20, 50)]
    [InlineData("c-bsr holdtime 70", 30, 70)]
    [InlineData("c-bsr interval 20;c-bsr holdtime 70", 20, 70)]
    public void Each_BSR_timer_follows_from_the_other_unless_it_is_given(string lines, int period, int timeout)
    {
        var router = new RpRouter(["pim", "c-bsr 10.0.1.1", .. lines.Split(';')]);
        router.RunTo(100);
        var times = router.Bootstraps.Where(each => each.Port == 1).Select(each => each.At).ToList();
        Assert.Equal(period, times[^1] - times[^2], 3);

        router.Hear(Bsm("10.9.9.9", 200));
        router.RunTo(100 + timeout - 0.1);
        Assert.Equal(BsrState.Candidate, router.Global.State);
        router.RunTo(100 + timeout);
        Assert.Equal(BsrState.Pending, router.Global.State);
    }

    [Theory]
    [InlineData("pim;c-bsr g1/0/2 32 10", "non-scoped 10.0.2.1 10/32")]
    [InlineData("pim;c-bsr g1/0/2 16;c-bsr priority 5;c-bsr hash-length 8", "non-scoped 10.0.2.1 5/16")]
    [InlineData("pim;c-bsr g1/0/2;int g1/0/2;ip address 10.0.7.1 24", "non-scoped 10.0.7.1 64/30")]
    [InlineData("pim;c-bsr loop9", "")]
    [InlineData("pim;c-bsr g1/0/2;c-bsr group 239.0.0.0 8", "non-scoped 10.0.2.1 64/30")]
    [InlineData("pim;c-bsr admin-scope;c-bsr g1/0/2;c-bsr priority 5;c-bsr group 239.0.0.0 8", "239.0.0.0/8 10.0.2.1 5/30")]
    [InlineData("pim;c-bsr admin-scope;c-bsr g1/0/2;c-bsr priority 5;c-bsr global priority 1", "non-scoped 10.0.2.1 1/30")]
    [InlineData("pim ipv6;c-bsr admin-scope;c-bsr scope admin-local hash-length 128;c-bsr 2001:db8:2::1", "4 2001:DB8:2::1 64/128")]
    [InlineData("pim ipv6;c-bsr admin-scope;c-bsr scope 14;c-bsr 2001:db8:2::1;undo c-bsr scope global", "")]
    public void A_candidate_BSR_stands_where_its_lines_say(string lines, string elected)
    {
        var router = new RpRouter(lines.Split(';'));
        router.RunTo(30);
        Assert.Equal(elected, string.Join("; ",
            from zone in router.Facts.OfType<ZoneFact>()
            let bsr = zone.Elected.Value
            select $"{zone.Zone} {bsr.Address} {bsr.Priority}/{bsr.HashLength}"));
    }

    [Fact]
    public void A_candidate_RP_takes_its_interfaces_address_and_the_views_timers()
    {
        var router = new RpRouter("pim", "c-rp g1/0/2 priority 5", "c-rp holdtime 90", "c-rp advertisement-interval 30");
        router.Hear(Bsm("10.9.9.9"));
        router.RunTo(79);
        var sent = router.SentOf<CandidateRpAdvertisement>();
        var (rp, priority, holdtime, _) = sent[^1].Message;
        Assert.Equal((A("10.0.2.1"), 5, 90, 30), (rp, priority, holdtime.TotalSeconds, Math.Round(sent[^1].At - sent[^2].At, 3)));
    }

    [Theory]
    [InlineData("embedded-rp", "2001:DB8::1")]
    [InlineData("undo embedded-rp", "2001:DB8::99")]
    [InlineData("embedded-rp 2001", "2001:DB8::99")]
    [InlineData("undo embedded-rp;embedded-rp 2000", "2001:DB8::1")]
    public void An_embedded_RP_is_used_unless_it_is_turned_off_or_denied(string lines, string rp) => Assert.Equal(rp,
        new RpRouter(["acl ipv6 number 2000", "rule permit source ff70:: 12", "pim ipv6", "static-rp 2001:db8::99", .. lines.Split(';')])
            .RpOf("ff7e:140:2001:db8::5"));

    [Theory]
    [InlineData("4 group-policy 2000;infinity group-policy 2001", 4)]
    [InlineData("4 group-policy 2000;infinity group-policy 2001 order 1", SptRule.Never)]
    [InlineData("8;infinity group-policy 2002 order 1", 8)]
    public void The_first_threshold_in_order_that_permits_a_group_decides(string lines, long kbps)
    {
        string[] acls = ["acl number 2000", "rule permit", "acl number 2001", "rule permit"];
        var session = new Session(["sys", .. acls, "pim", .. lines.Split(';').Select(line => $"spt-switch-threshold {line}")]);
        Assert.Equal(kbps, SptRule.For(session.Settings, A("225.1.1.1")).Kbps);
    }

    [Theory]
    [InlineData("pim;probe-interval 30", "less than half")]
    [InlineData("pim;c-bsr holdtime 60;c-bsr interval 60", "less than the c-bsr holdtime")]
    [InlineData("pim;c-bsr group 225.0.0.0 8", "within 239.0.0.0/8")]
    [InlineData("pim ipv6;c-bsr fe80::1 128", "link-local")]
    [InlineData("multicast longest-match", "Configure 'multicast routing' first")]
    public void What_cannot_work_is_refused_with_the_reason(string lines, string reason)
    {
        var all = lines.Split(';');
        var reply = new Session(["sys", .. all[..^1]]).Type(all[^1]);
        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
    }

    private static RouterLink With(int ip, string line)
    {
        var link = new RouterLink(ip);
        link.Type(ip == 4 ? "pim" : "pim ipv6", line, "int g1/0/1");
        return link;
    }
}
