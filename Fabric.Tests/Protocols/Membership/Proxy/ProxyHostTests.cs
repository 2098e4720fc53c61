using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Tests.Protocols.Membership.Proxy;

/// <summary>
/// A membership is written "IN 1 2" or "EX 1", and "" is none. What is sent is written as <see cref="HostLink.Hear"/> reads it.
/// </summary>
public class ProxyHostTests
{
    private static readonly int[] Families = [4, 6];

    /// <summary>The table of RFC 9776, 5.1.</summary>
    [Theory]
    [InlineData("", "IN 1 2", "Allow 1 2")]
    [InlineData("", "EX", "ToExclude")]
    [InlineData("IN 1 2", "IN 2 3", "Allow 3, Block 1")]
    [InlineData("EX 1 2", "EX 2 3", "Allow 1, Block 3")]
    [InlineData("IN 1", "EX 2", "ToExclude 2")]
    [InlineData("EX 1", "IN 2", "ToInclude 2")]
    [InlineData("IN 1", "", "Block 1")]
    [InlineData("EX 1", "", "ToInclude")]
    public void A_change_is_reported_at_once_and_once_more_within_a_second(string before, string after, string records) =>
        Assert.All(Families, ip =>
    {
        var link = Member(ip, 3, before);
        Become(link, after);
        Assert.Equal(records, Take(link));
        link.RunTo(21.01);
        Assert.Equal(records, Take(link));
        link.RunTo(500);
        Assert.Equal("", Take(link));
    });

    /// <summary>RFC 9776, 5.2. A query is for all groups, for the group, or for these of its sources.</summary>
    [Theory]
    [InlineData("IN 1 2", "all", "IsInclude 1 2")]
    [InlineData("EX 1", "group", "IsExclude 1")]
    [InlineData("IN 1 2", "2 3", "IsInclude 2")]
    [InlineData("EX 1 2", "2 3", "IsInclude 3")]
    [InlineData("IN 1", "2", "")]
    [InlineData("IN 1 2 3", "1, 2", "IsInclude 1 2")]
    [InlineData("IN 1 2 3", "1, group", "IsInclude 1 2 3")]
    [InlineData("", "all, group", "")]
    public void Queries_are_answered_once_within_their_response_time(string state, string queries, string records) =>
        Assert.All(Families, ip =>
    {
        var link = Member(ip, 3, state);
        foreach (var asked in queries.Split(", "))
        {
            var sources = asked is "all" or "group" ? [] : asked.Split(' ').Select(int.Parse).Select(link.Source).ToArray();
            link.HearQuery(1,
                link.GeneralQuery() with { Group = asked is "all" ? Address.Any(link.Family) : link.Group(), Sources = new(sources) });
        }

        link.RunTo(30);
        Assert.Equal(records, Take(link));
    });

    [Theory]
    [InlineData(4, 3, 1, "V1", "")]
    [InlineData(4, 3, 2, "V2", "Leave")]
    [InlineData(4, 2, 3, "V2", "Leave")]
    [InlineData(4, 1, 3, "V1", "")]
    [InlineData(6, 3, 2, "V2", "Leave")]
    [InlineData(6, 2, 3, "V2", "Leave")]
    public void It_speaks_the_older_of_its_own_version_and_the_queriers(int ip, int own, int querier, string answer, string leave)
    {
        var link = Member(ip, own, "IN 1");
        link.HearQuery(1, link.GeneralQuery(querier));
        link.RunTo(30);
        Assert.Equal(answer, Take(link));
        Become(link, "");
        Assert.Equal(leave, Take(link));
    }

    [Fact]
    public void It_returns_to_its_own_version_once_the_older_querier_has_been_silent() => Assert.All(Families, ip =>
    {
        var link = Member(ip, 3, "");
        link.HearQuery(1, link.GeneralQuery(2));
        link.Restore();
        link.RunTo(279);
        Become(link, "EX");
        Assert.Equal("V2", Take(link));
        link.RunTo(281);
        link.TakeSent();
        Become(link, "");
        Assert.Equal("ToInclude", Take(link));
    });

    [Fact]
    public void In_an_older_version_another_hosts_answer_does_for_its_own() => Assert.All(Families, ip =>
    {
        var link = Member(ip, 2, "EX");
        link.HearQuery(1, link.GeneralQuery(2));
        link.Hear("V2");
        link.RunTo(40);
        Assert.Equal("", Take(link));
    });

    [Fact]
    public void A_long_list_is_split_to_the_MTU_unless_it_is_of_excluded_sources() => Assert.All(Families, ip =>
    {
        var (link, many) = (Member(ip, 3, ""), string.Join(' ', Enumerable.Range(1, 1000)));
        Become(link, $"IN {many}");
        Assert.Equal(many, Take(link).Replace(", Allow", "", StringComparison.Ordinal)["Allow ".Length..]);
        Become(link, $"EX {many}");
        Assert.Equal($"ToExclude {string.Join(' ', Enumerable.Range(1, ip == 4 ? 365 : 89))}", Take(link));
    });

    [Fact]
    public void An_interface_that_stops_being_a_proxys_leaves_its_groups_and_queries()
    {
        var link = Member(4, 2, "EX");
        link.Type("undo igmp proxy enable");
        var sent = link.TakeSent().Select(each => MembershipMessage.Parse(each.Datagram).Value).ToList();
        Assert.True(sent is [Report { IsLeave: true }, Query], string.Join(", ", sent));
        Assert.IsType<QuerierFact>(Assert.Single(link.Facts));
    }

    private static HostLink Member(int ip, int version, string state)
    {
        var link = new HostLink(ip, version, "proxy enable");
        Become(link, state);
        link.RunTo(20);
        link.TakeSent();
        return link;
    }

    private static void Become(HostLink link, string state)
    {
        var mode = state.StartsWith("EX", StringComparison.Ordinal) ? FilterMode.Exclude : FilterMode.Include;
        var order = new HostOrder(HostLink.Name, link.Group(), mode, [.. state.Split(' ').Skip(1).Select(int.Parse).Select(link.Source)]);
        link.Obey([new(order, Removed: state is "")]);
    }

    private static string Take(HostLink link) => string.Join(", ",
        from each in link.TakeSent()
        let report = (Report)MembershipMessage.Parse(each.Datagram).Value
        from record in report.Records
        select report.IsLeave ? "Leave"
            : report.Version < MembershipVersion.V3 ? $"{report.Version}"
            : string.Join(' ', record.Sources.Select(source => $"{HostLink.NumberOf(source)}").Prepend($"{record.Type}")));
}
