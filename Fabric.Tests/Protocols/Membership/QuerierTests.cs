using Fabric.Protocols.Membership;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Membership;

public sealed class QuerierTests
{
    [Theory]
    [InlineData(new string[0], new[] { 0, 31.25, 156.25, 281.25 })]
    [InlineData(new[] { "robust-count 3", "query-interval 100" }, new[] { 0.0, 25, 50, 150, 250 })]
    [InlineData(new[] { "startup-query-count 3", "startup-query-interval 2" }, new[] { 0.0, 2, 4, 129, 254 })]
    [InlineData(new[] { "startup-query-count 1" }, new[] { 0.0, 125, 250 })]
    public void A_querier_sends_startup_queries_and_then_one_each_interval(string[] settings, double[] times) => Assert.All([4, 6], ip =>
    {
        var link = new HostLink(ip, 3, settings);
        link.RunTo(300);
        Assert.Equal(times, link.TakeGeneralTimes());
    });

    [Theory]
    [InlineData(4, "10.0.0.9", false)]
    [InlineData(4, "9.0.0.99", false)]
    [InlineData(4, "10.0.0.11", true)]
    [InlineData(4, "0.0.0.0", true)]
    [InlineData(6, "fe80::9", false)]
    [InlineData(6, "fe80::b", true)]
    [InlineData(6, "fe80:0:0:1::9", false)]
    [InlineData(6, "2001:db8::1", true)]
    [InlineData(6, "::", true)]
    public void The_lowest_address_or_interface_identifier_wins(int ip, string other, bool staysQuerier)
    {
        var link = new HostLink(ip);
        link.Receive(link.GeneralQuery().From(Address.Parse(other)));
        link.RunTo(200);
        Assert.Equal(staysQuerier ? link.Host(TestLink.Own) : Address.Parse(other), link.Querier.Address);
        Assert.Equal(staysQuerier ? [0, 31.25, 156.25] : [0.0], link.TakeGeneralTimes());
    }

    [Fact]
    public void A_router_takes_over_255_seconds_after_the_last_query_that_it_heard()
    {
        var link = new HostLink(4);
        link.HearQuery(1);
        link.RunTo(100);
        link.HearQuery(1);
        link.RunTo(500);
        Assert.Equal([0, 355, 480], link.TakeGeneralTimes());
        Assert.True(link.Querier.IsLocal);
    }

    [Fact]
    public void A_router_does_not_take_over_when_a_better_one_has_just_done_so()
    {
        var link = new HostLink(4);
        link.HearQuery(1);
        link.RunTo(254.99);
        link.HearQuery(2);
        link.RunTo(400);
        Assert.Equal([0], link.TakeGeneralTimes());
        Assert.Equal(link.Host(2), link.Querier.Address);
    }

    [Fact]
    public void A_third_routers_startup_query_does_not_displace_a_live_querier()
    {
        var link = new HostLink(4);
        link.HearQuery(1);
        link.RunTo(100);
        link.HearQuery(2);
        Assert.Equal(link.Host(1), link.Querier.Address);
    }

    /// <summary>Robustness times the interval, plus 10 s for a membership and 5 s for the querier.</summary>
    [Theory]
    [InlineData(3, 20, "EX@70", 65)]
    [InlineData(0, 20, "EX@50", 45)]
    [InlineData(3, 0, "EX@385", 380)]
    public void A_non_querier_adopts_the_queriers_values_until_it_takes_over(int robustness, int interval, string state, int takeover)
    {
        var link = new HostLink(6);
        link.HearQuery(1, link.GeneralQuery() with { Robustness = robustness, Interval = TimeSpan.FromSeconds(interval) });
        link.Hear("ToExclude");
        Assert.Equal(state, link.State);
        link.RunTo(takeover + 125);
        Assert.Equal([0, takeover, takeover + 125], link.TakeGeneralTimes());
    }

    [Fact]
    public void A_new_version_is_announced_at_once()
    {
        var link = new HostLink(4);
        link.RunTo(10);
        link.Set("version 2");
        Assert.Equal([(0, MembershipVersion.V3), (10, MembershipVersion.V2)], link.TakeQueries().Select(q => (q.At, q.Query.Version)));
    }

    [Fact]
    public void A_shorter_interval_does_not_wait_for_the_longer_one()
    {
        var link = new HostLink(4);
        link.RunTo(40);
        link.Set("query-interval 20");
        link.RunTo(80);
        Assert.Equal([0, 31.25, 60, 80], link.TakeGeneralTimes());
    }

    [Fact]
    public void An_interfaces_own_timer_wins_over_the_protocols()
    {
        var link = new HostLink(4, 3, "query-interval 30");
        link.Type("igmp", "query-interval 60", "robust-count 4");
        link.Hear("ToExclude");
        Assert.Equal("EX@130", link.State);
    }

    [Fact]
    public void A_restored_querier_asks_again_at_once()
    {
        var link = new HostLink(4);
        link.RunTo(100);
        link.Restore();
        link.RunTo(200);
        Assert.Equal([0, 31.25, 100, 131.25], link.TakeGeneralTimes());
    }

    [Theory]
    [InlineData(100, 255)]
    [InlineData(250, 375)]
    public void A_restored_non_querier_waits_at_least_one_interval_for_the_querier(int restoredAt, int takeover)
    {
        var link = new HostLink(4);
        link.HearQuery(1);
        link.RunTo(restoredAt);
        link.Restore();
        link.RunTo(takeover + 125);
        Assert.Equal([0, takeover, takeover + 125], link.TakeGeneralTimes());
    }
}
