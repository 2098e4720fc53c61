using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Tests.Protocols.Links;
using Fabric.Tests.Protocols.Membership;

namespace Fabric.Tests.Protocols.Version5;

/// <summary>What only version 5 has of IGMP, and the same in MLD.</summary>
public sealed class MembershipTests
{
    private static readonly int[] Families = [4, 6];

    [Fact]
    public void A_group_limit_refuses_new_groups_until_one_ends_and_spares_static_ones() => Assert.All(Families, ip =>
    {
        var link = new HostLink(ip, 3, "group-limit 2", "fast-leave");
        link.Set($"static-group {link.Group(9)}");
        foreach (var group in new[] { 1, 2, 3, 1 }) link.Hear("V2", link.Group(group));
        Assert.Equal(("1 2", 1), (Groups(link), link.Count(Counter.OverLimit)));

        link.Hear("Leave", link.Group(1));
        link.Hear("V2", link.Group(3));
        link.Set("group-limit 1");
        link.Restore();
        Assert.Equal("2 3", Groups(link));
        link.RunTo(260);
        Assert.Equal("", Groups(link));
    });

    [Theory]
    [InlineData(4, "", "", true)]
    [InlineData(4, "require-router-alert", "", false)]
    [InlineData(4, "", "igmp require-router-alert", false)]
    [InlineData(6, "", "", false)]
    [InlineData(6, "undo require-router-alert", "", true)]
    [InlineData(6, "undo require-router-alert", "mld require-router-alert", false)]
    [InlineData(6, "", "undo mld require-router-alert", true)]
    public void A_report_without_Router_Alert_is_taken_unless_that_is_required(int ip, string global, string own, bool isTaken)
    {
        var link = With(ip, global, own);
        link.Receive(Report.Join(MembershipVersion.V2, link.Group(1)).From(link.Host(100)) with { HasRouterAlert = false });
        link.Hear("V2", link.Group(2));
        Assert.Equal(isTaken ? "1 2" : "2", Groups(link));
    }

    [Theory]
    [InlineData("", "", true)]
    [InlineData("undo send-router-alert", "", false)]
    [InlineData("", "undo igmp send-router-alert", false)]
    [InlineData("undo send-router-alert", "igmp send-router-alert", true)]
    public void A_query_has_Router_Alert_unless_that_is_turned_off(string global, string own, bool hasAlert) => Assert.All(Families, ip =>
    {
        var link = With(ip, global, own);
        link.RunTo(40);
        Assert.Equal(hasAlert, link.TakeSent()[^1].Datagram.HasRouterAlert);
    });

    [Fact]
    public void The_protocols_view_gives_a_version_and_fast_leave_to_the_interfaces_that_have_none() => Assert.All(Families, ip =>
    {
        var link = With(ip, $"version {(ip == 4 ? 3 : 2)};fast-leave", "undo igmp version");
        link.Hear("Allow 1 2, Block 1");
        Assert.Equal("IN 2@260", link.State);

        link.Set($"version {(ip == 4 ? 2 : 1)}");
        Assert.Equal(MembershipVersion.V2, link.TakeQueries()[^1].Query.Version);
    });

    [Theory]
    [InlineData("host-tracking", "")]
    [InlineData("", "igmp host-tracking")]
    public void A_tracked_host_lasts_until_it_leaves_or_falls_silent(string global, string own) => Assert.All(Families, ip =>
    {
        var link = With(ip, global, own);
        link.Hear("V2", from: link.Host(101));
        link.Hear("V2", from: link.Host(102));
        link.RunTo(100);
        link.Hear("Allow 1 2, Block 1", from: link.Host(103));
        link.Hear("Leave", from: link.Host(101));
        link.Restore();
        Assert.Equal("102:Exclude@260 103:Include 2@360", Hosts(link));

        link.RunTo(260);
        Assert.Equal("103:Include 2@360", Hosts(link));
        link.Type(Spelled(ip, "undo igmp host-tracking"), Spelled(ip, "igmp"), "undo host-tracking");
        Assert.Equal("", Hosts(link));
    });

    [Theory]
    [InlineData("igmp ssm-mapping enable", 1, "IN 7@260")]
    [InlineData("igmp ssm-mapping enable", 256, "")]
    [InlineData("", 1, "")]
    public void A_range_is_mapped_only_where_that_is_enabled(string own, int group, string state) => Assert.All(Families, ip =>
    {
        var link = With(ip, ip == 4 ? "ssm-mapping 232.0.0.0 255.255.255.0 10.9.0.7" : "ssm-mapping ff3e:: 120 2001:db8:9::7", own);
        link.Hear("V2", link.SsmGroup(group));
        Assert.Equal(state, link.State);
    });

    private static HostLink With(int ip, string global, string own)
    {
        var link = new HostLink(ip);
        link.Type([Spelled(ip, "igmp"), .. global.Split(';'), "int g1/0/1", Spelled(ip, own)]);
        return link;
    }

    private static string Spelled(int ip, string line) => ip == 4 ? line : line.Replace("igmp", "mld", StringComparison.Ordinal);

    private static string Groups(HostLink link) =>
        string.Join(' ', link.Facts.OfType<GroupFact>().Select(fact => TestLink.NumberOf(fact.Group)).Order());

    private static string Hosts(HostLink link) => string.Join(' ',
        from host in link.Facts.OfType<LinkHostFact>()
        orderby host.Host
        let sources = string.Concat(host.Filter.Sources.Select(source => $" {TestLink.NumberOf(source)}"))
        select $"{TestLink.NumberOf(host.Host)}:{host.Filter.Mode}{sources}@{TestLink.SecondOf(host.Due)}");
}
