using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Tests.Protocols.Membership;

/// <summary>
/// The tables are those of RFC 9776, which RFC 9777 repeats for MLDv2. With the default timers a membership lasts 260 s,
/// and the last members have 2 s to answer.
/// </summary>
public sealed class GroupStateTests
{
    private const string Include = "Allow 1 2";
    private const string Exclude = "IsExclude 3 4, Allow 1 2";

    /// <summary>From INCLUDE({1,2}) or EXCLUDE({1,2},{3,4}), set up at second 0, on a record at second 10.</summary>
    [Theory]
    [InlineData(Include, "IsInclude 2 5", "IN 1@260 2@270 5@270", "")]
    [InlineData(Include, "IsExclude 2 5", "EX@270 2@260 -5", "")]
    [InlineData(Include, "Allow 2 5", "IN 1@260 2@270 5@270", "")]
    [InlineData(Include, "Block 2 5", "IN 1@260 2@12", "Q(2)@10")]
    [InlineData(Include, "ToExclude 2 5", "EX@270 2@12 -5", "Q(2)@10")]
    [InlineData(Include, "ToInclude 2 5", "IN 1@12 2@270 5@270", "Q(1)@10")]
    [InlineData(Exclude, "IsInclude 2 4 5", "EX@260 1@260 2@270 -3 4@270 5@270", "")]
    [InlineData(Exclude, "IsExclude 2 4 5", "EX@270 2@260 -4 5@270", "")]
    [InlineData(Exclude, "Allow 2 4 5", "EX@260 1@260 2@270 -3 4@270 5@270", "")]
    [InlineData(Exclude, "Block 2 4 5", "EX@260 1@260 2@12 -3 -4 5@12", "Q(2 5)@10")]
    [InlineData(Exclude, "ToExclude 2 4 5", "EX@270 2@12 -4 5@12", "Q(2 5)@10")]
    [InlineData(Exclude, "ToInclude 2 4 5", "EX@12 1@12 2@270 -3 4@270 5@270", "Q(1)@10 Q(G)@10")]
    [InlineData("", "Block 1", "", "")]
    [InlineData("", "ToInclude", "", "")]
    [InlineData("", "Leave", "", "")]
    [InlineData("", "Allow 1 1", "IN 1@270", "")]
    public void A_record_does_what_tables_8_and_9_of_RFC_9776_say(string before, string record, string state, string queries) =>
        Assert.All([4, 6], ip => Assert.Equal((state, queries), After(new(ip), before, record)));

    [Theory]
    [InlineData("V2", "Block 1", "EX@260", "")]
    [InlineData("V2", "ToExclude 1", "EX@270", "")]
    [InlineData("V2", "Allow 1", "EX@260 1@270", "")]
    [InlineData("V2", "Leave", "EX@12", "Q(G)@10")]
    [InlineData("V2", "ToInclude 1", "EX@12 1@270", "Q(G)@10")]
    [InlineData("", "V2", "EX@270", "")]
    [InlineData(Include, "V2", "EX@270", "")]
    [InlineData(Include, "Leave", "IN 1@12 2@12", "Q(1 2)@10")]
    [InlineData(Exclude, "V2", "EX@270", "")]
    public void An_IGMPv2_or_MLDv1_host_keeps_every_source_of_its_group(string before, string record, string state, string queries) =>
        Assert.All([4, 6], ip => Assert.Equal((state, queries), After(new(ip), before, record)));

    /// <summary>Table 14 and the rules after it. MLD has no such version.</summary>
    [Theory]
    [InlineData("Leave", "EX@260")]
    [InlineData("ToInclude 1", "EX@260")]
    [InlineData("Block 1", "EX@260")]
    [InlineData("ToExclude 1", "EX@270")]
    [InlineData("V1", "EX@270")]
    [InlineData("V2", "EX@270")]
    public void Nobody_can_leave_or_filter_a_group_that_has_an_IGMPv1_host(string record, string state) =>
        Assert.Equal((state, ""), After(new(4), "V1, V2", record));

    /// <summary>Table 12: when the older host's timer has run out, the group filters sources again.</summary>
    [Theory]
    [InlineData(259, "EX@519")]
    [InlineData(260, "EX@520 1@262")]
    public void An_IGMPv2_or_MLDv1_host_is_remembered_for_260_seconds(int at, string state) => Assert.All([4, 6], ip =>
    {
        var link = new HostLink(ip);
        link.Hear("V2");
        link.RunTo(200);
        link.Hear("IsExclude");
        link.RunTo(at);
        link.Hear("ToExclude 1");
        Assert.Equal(state, link.State);
    });

    [Theory]
    [InlineData(259, "EX@460", "")]
    [InlineData(260, "EX@262", "Q(G)@260")]
    public void An_IGMPv1_host_is_remembered_for_260_seconds(int leaveAt, string state, string queries)
    {
        var link = new HostLink(4);
        link.Hear("V1");
        link.RunTo(200);
        link.Hear("V2");
        link.RunTo(leaveAt);
        link.Hear("Leave");
        Assert.Equal((state, queries), (link.State, link.TakeSpecific()));
    }

    [Theory]
    [InlineData(Include, "Allow 2", 259.999, "IN 1@260 2@270")]
    [InlineData(Include, "Allow 2", 260, "IN 2@270")]
    [InlineData(Include, "Allow 2", 270, "")]
    [InlineData(Exclude, "Allow 2", 260, "IN 2@270")]
    [InlineData(Exclude, "IsExclude 1 3", 260, "EX@270 -1 -3")]
    [InlineData(Exclude, "IsExclude 1 3", 270, "")]
    [InlineData("IsExclude", "", 259.999, "EX@260")]
    [InlineData("IsExclude", "", 260, "")]
    public void Timers_run_out_as_tables_6_and_7_say(string before, string record, double at, string state) => Assert.All([4, 6], ip =>
    {
        var link = new HostLink(ip);
        After(link, before, record);
        link.RunTo(at);
        Assert.Equal(state, link.State);
    });

    /// <summary>The leave is at second 10, and the next report half a second later.</summary>
    [Theory]
    [InlineData(3, "ToExclude", "ToInclude", "", "", "Q(G)@11")]
    [InlineData(3, "ToExclude", "ToInclude", "ToInclude", "", "Q(G)@11")]
    [InlineData(3, "ToExclude", "ToInclude", "IsExclude", "EX@270.5", "S(G)@11")]
    [InlineData(3, Include, "Block 1 2", "Block 1 2", "", "Q(1 2)@11")]
    [InlineData(3, Include, "Block 1 2", "IsInclude 2", "IN 2@270.5", "Q(1)@11 S(2)@11")]
    [InlineData(3, Include, "Block 1", "Block 2", "", "Q(1 2)@10.5 Q(2)@11.5")]
    [InlineData(2, "V2", "Leave", "", "", "Q(G)@11")]
    [InlineData(2, "V2", "Leave", "V2", "EX@270.5", "")]
    public void The_last_members_are_asked_twice(int version, string join, string leave, string next, string state, string laterQueries) =>
        Assert.All([4, 6], ip =>
        {
            var link = new HostLink(ip, version);
            After(link, join, leave);
            link.RunTo(10.5);
            link.Hear(next);
            link.RunTo(12.5);
            Assert.Equal((state, laterQueries), (link.State, link.TakeSpecific()));
        });

    [Fact]
    public void The_last_member_queries_follow_their_settings()
    {
        var link = new HostLink(6, 3, "last-member-query-interval 3", "last-member-query-count 4");
        link.Hear("ToExclude, ToInclude");
        Assert.Equal("EX@12", link.State);
        link.RunTo(20);
        var queries = link.TakeQueries().Where(each => !each.Query.Group.IsAny);
        Assert.Equal([(0, 3), (3, 3), (6, 3), (9, 3)], queries.Select(each => (each.At, each.Query.MaxResponseTime.TotalSeconds)));
    }

    [Theory]
    [InlineData(2, Include, "Block 1")]
    [InlineData(1, "V2", "Leave")]
    public void A_query_that_is_still_owed_is_not_sent_in_a_version_that_lacks_it(int version, string join, string leave)
    {
        var link = new HostLink(4);
        After(link, join, leave);
        link.Set($"version {version}");
        link.RunTo(20);
        Assert.Equal([(10, true)], link.TakeQueries().Select(each => (each.At, each.Query.Group.IsAny)));
    }

    [Fact]
    public void A_source_is_not_dropped_early_by_a_version_that_cannot_ask_for_it()
    {
        var link = new HostLink(4);
        link.Hear(Include);
        link.Set("version 2");
        Assert.Equal(("IN 1@260 2@260", ""), After(link, "", "Leave"));
    }

    /// <summary>A query of 1500 bytes holds 366 IPv4 sources (RFC 9776, 4.1.8) or 89 IPv6 ones (RFC 9777, 5.1.10).</summary>
    [Theory]
    [InlineData(4, new[] { 366, 34 })]
    [InlineData(6, new[] { 89, 89, 89, 89, 44 })]
    public void A_query_for_many_sources_is_split_at_the_MTU(int ip, int[] counts)
    {
        var link = new HostLink(ip);
        link.TakeSent();
        link.Hear($"Allow {string.Join(' ', Enumerable.Range(1, 400))}, ToInclude");
        Assert.Equal(counts, link.TakeQueries().Select(each => each.Query.Sources.Count));
    }

    [Fact]
    public void A_source_past_the_limit_is_counted_and_the_others_are_still_refreshed()
    {
        var link = new HostLink(4);
        After(link, $"Allow {string.Join(' ', Enumerable.Range(1, GroupTable.MaxSourcesOfGroup))}", "Allow 5000 1");
        Assert.Equal(GroupTable.MaxSourcesOfGroup, link.Facts.OfType<SourceFact>().Count());
        Assert.StartsWith("IN 1@270 2@260 ", link.State);
        Assert.Equal(1, link.Count(Counter.OverLimit));
    }

    [Fact]
    public void A_refresh_keeps_the_uptime_and_changes_nothing_that_is_derived()
    {
        var link = new HostLink(4);
        link.Hear(Exclude);
        var before = new ItemTable<Fact>(link.Facts);
        link.RunTo(100);
        link.Hear("IsExclude 1 2 3 4, IsInclude 1 2", from: link.Host(101));
        Assert.Equal("EX@360 1@360 2@360 -3 -4", link.State);
        Assert.DoesNotContain(link.Facts, fact => fact.Changes(before.Find(fact.Key)));
        Assert.Equal(link.Host(101), link.Facts.OfType<GroupFact>().Single().LastReporter);
    }

    [Theory]
    [InlineData(new int[0], 1, false, "EX@12 1@260 2@260 -3 -4")]
    [InlineData(new int[0], 4, false, "EX@18 1@260 2@260 -3 -4")]
    [InlineData(new int[0], 0, false, "EX@12 1@260 2@260 -3 -4")]
    [InlineData(new int[0], 200, false, "EX@260 1@260 2@260 -3 -4")]
    [InlineData(new int[0], 1, true, "EX@260 1@260 2@260 -3 -4")]
    [InlineData(new[] { 2, 3, 5 }, 1, false, "EX@260 1@260 2@12 -3 -4")]
    [InlineData(new[] { 2, 3, 5 }, 1, true, "EX@260 1@260 2@260 -3 -4")]
    public void Another_routers_specific_query_lowers_timers_unless_it_has_the_S_flag(int[] about, int time, bool flag, string state) =>
        Assert.All([(4, 1), (6, 1), (4, 20), (6, 20)], each =>
        {
            var link = new HostLink(each.Item1);
            After(link, Exclude, "");
            link.HearQuery(each.Item2, new(MembershipVersion.V3, link.Group(), TimeSpan.FromSeconds(time))
            {
                SuppressesRouters = flag,
                Sources = [.. about.Select(link.Source)],
            });
            Assert.Equal(state, link.State);
        });

    [Theory]
    [InlineData(1, "EX@2")]
    [InlineData(20, "EX@260")]
    public void Only_a_non_querier_heeds_an_IGMPv2_or_MLDv1_query_for_a_group(int router, string state) => Assert.All([4, 6], ip =>
    {
        var link = new HostLink(ip, 2);
        link.Hear("V2");
        link.HearQuery(router, new Query(MembershipVersion.V2, link.Group(), TimeSpan.FromSeconds(1)));
        Assert.Equal(state, link.State);
    });

    [Fact]
    public void A_non_querier_leaves_the_asking_to_the_querier() => Assert.All([4, 6], ip =>
    {
        var link = new HostLink(ip);
        link.HearQuery(1);
        Assert.Equal(("EX@260 1@260 2@260 -3 -4 5@260", ""), After(link, Exclude, "Block 1 5, ToInclude"));
    });

    private static (string State, string Queries) After(HostLink link, string before, string record)
    {
        link.Hear(before);
        link.RunTo(10);
        link.Hear(record);
        return (link.State, link.TakeSpecific());
    }
}
