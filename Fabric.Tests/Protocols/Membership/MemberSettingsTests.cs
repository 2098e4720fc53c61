using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Membership;

/// <summary>Each case runs in both families. The router's state is written as <see cref="HostLink.State"/> says.</summary>
public class MemberSettingsTests
{
    private static readonly int[] Families = [4, 6];

    [Theory]
    [InlineData("group-policy 2000", "V2", "EX@260")]
    [InlineData("group-policy 2001", "V2, IsInclude 1", "")]
    [InlineData("group-policy 2999", "V2", "")]
    [InlineData("group-policy 3000", "IsInclude 1 2", "IN 1@260")]
    [InlineData("group-policy 3000", "V2, ToExclude 2", "")]
    [InlineData("group-policy 2001 {V2}", "V2, Allow 1", "IN 1@260")]
    public void A_policy_takes_the_groups_and_sources_that_its_ACL_permits(string setting, string heard, string state) =>
        Assert.All(Families, ip =>
    {
        var link = WithAcls(new(ip));
        link.Set(setting.Replace("{V2}", ip == 4 ? "2" : "1", StringComparison.Ordinal));
        link.Hear(heard);
        Assert.Equal(state, link.State);
    });

    [Fact]
    public void A_policy_counts_what_it_refuses_and_lets_a_member_leave() => Assert.All(Families, ip =>
    {
        var link = WithAcls(new(ip));
        link.Hear("V2");
        link.Set("group-policy 2001");
        link.Hear("V2, Leave");
        Assert.Equal(("EX@2", 1), (link.State, link.Count(Counter.Filtered)));
    });

    [Theory]
    [InlineData("fast-leave", "V2, Leave", "", "")]
    [InlineData("fast-leave", "Allow 1 2, Block 1", "IN 2@260", "")]
    [InlineData("fast-leave", "ToExclude, Block 1", "EX@260 -1", "")]
    [InlineData("fast-leave", "ToExclude, ToInclude 1", "IN 1@260", "")]
    [InlineData("fast-leave group-policy 2000", "V2, Leave", "", "")]
    [InlineData("fast-leave group-policy 2001", "V2, Leave", "EX@2", "Q(G)@0")]
    public void Fast_leave_asks_nobody(string setting, string heard, string state, string queries) => Assert.All(Families, ip =>
    {
        var link = WithAcls(new(ip));
        link.Set(setting);
        link.Hear(heard);
        Assert.Equal((state, queries), (link.State, link.TakeSpecific()));
    });

    [Theory]
    [InlineData(3, "V2", "IN 1@260 2@260", "")]
    [InlineData(3, "ToExclude", "", "")]
    [InlineData(3, "V2, Leave", "", "Q(1 2)@0 Q(1 2)@1")]
    [InlineData(2, "V2", "IN 1@260 2@260", "")]
    [InlineData(2, "V2, Leave", "", "Q(G)@0 Q(G)@1")]
    [InlineData(2, "V2, Leave, V2", "IN 1@260 2@260", "Q(G)@0")]
    public void An_older_host_joins_and_leaves_the_mapped_sources(int version, string heard, string state, string queries) =>
        Assert.All(Families, ip =>
    {
        var link = WithAcls(new(ip, version));
        link.Type(ip == 4 ? "igmp" : "mld", $"ssm-mapping {link.Source(1)} 2001", $"ssm-mapping {link.Source(2)} 2001");
        link.Type($"ssm-mapping {link.Source(3)} 2000");
        link.Hear(heard, link.SsmGroup());
        link.RunTo(5);
        Assert.Equal((state, queries), (link.State, link.TakeSpecific()));
    });

    [Theory]
    [InlineData("group-policy 2500", "V2", "", "permit", "EX@560")]
    [InlineData("fast-leave group-policy 2500", "V2, Leave", "", "deny", "EX@302")]
    [InlineData("ssm-mapping {S} 2500", "V2", "", "permit", "IN 1@560")]
    public void An_ACL_counts_from_its_first_rule(string setting, string heard, string before, string rule, string after) =>
        Assert.All(Families, ip =>
    {
        var (link, isMapping) = (new HostLink(ip), setting.StartsWith("ssm", StringComparison.Ordinal));
        var group = isMapping ? link.SsmGroup() : link.Group();
        if (isMapping) link.Type(ip == 4 ? "igmp" : "mld", setting.Replace("{S}", $"{link.Source(1)}", StringComparison.Ordinal));
        else link.Set(setting);
        link.Hear(heard, group);
        Assert.Equal(before, link.State);

        link.Type($"{link.Family.Pick("acl", "acl ipv6")} basic 2500");
        link.Hear(heard, group);
        Assert.Equal(before, link.State);

        link.RunTo(300);
        link.Type($"rule {rule}");
        link.Hear(heard, group);
        Assert.Equal(after, link.State);
    });

    [Fact]
    public void A_static_member_keeps_its_age_and_is_neither_reset_nor_reported() => Assert.All(Families, ip =>
    {
        var link = new HostLink(ip);
        link.Set($"static-group {link.Group()}");
        link.RunTo(500);
        link.Set($"static-group {link.Group()} source {link.Source(1)}");
        link.Restore();
        link.Obey([new(new ResetGroups(HostLink.Name, new(link.Group(), 0), null))]);
        Assert.Equal([0, 500], link.Facts.OfType<StaticMemberFact>().Select(fact => HostLink.SecondOf(fact.Since)).Order());
        Assert.Equal("", link.TakeSpecific());
    });

    [Theory]
    [InlineData("ToExclude 1", 1, null, "")]
    [InlineData("ToExclude 1", 2, null, "EX@260 -1")]
    [InlineData("Allow 1 2", 1, 1, "IN 2@260")]
    [InlineData("Allow 1", 1, 1, "")]
    public void A_reset_forgets_the_groups_or_sources_that_it_names(string heard, int group, int? source, string state) =>
        Assert.All(Families, ip =>
    {
        var link = new HostLink(ip);
        link.Hear(heard);
        link.Obey([new(new ResetGroups(HostLink.Name, Prefix.Host(link.Group(group)),
            source is { } n ? Prefix.Host(link.Source(n)) : null))]);
        Assert.Equal(state, link.State);
    });

    [Fact]
    public void Queries_carry_the_configured_DSCP() => Assert.All(Families, ip =>
    {
        var link = new HostLink(ip);
        link.Type(ip == 4 ? "igmp" : "mld", "dscp 10");
        link.RunTo(40);
        Assert.Equal([48, 10], link.TakeSent().Select(each => (int)each.Datagram.Dscp));
    });

    [Theory]
    [InlineData("igmp proxy enable", "pim sm")]
    [InlineData("ipv6 pim dm", "mld proxying enable")]
    public void A_proxy_is_refused_beside_PIM(string first, string second)
    {
        var reply = new Session(["sys", "int g1/0/1", "port link-mode route", first, "int g1/0/2", "port link-mode route"]).Type(second);
        Assert.False(reply.Ok);
        Assert.Contains("A proxy takes the place of PIM", reply.Output, StringComparison.Ordinal);
    }

    /// <summary>2000 permits the group, 2001 the source-specific group, and 3000 source 1 of the group.</summary>
    private static HostLink WithAcls(HostLink link)
    {
        var (acl, host) = link.Family.Pick(("acl", "0"), ("acl ipv6", "128"));
        link.Type($"{acl} basic 2000", $"rule permit source {link.Group()} {host}");
        link.Type($"{acl} basic 2001", $"rule permit source {link.SsmGroup()} {host}");
        link.Type($"{acl} advanced 3000",
            $"rule permit {link.Family.Pick("ip", "ipv6")} source {link.Source(1)} {host} destination {link.Group()} {host}");
        link.Type("int g1/0/1");
        return link;
    }
}
