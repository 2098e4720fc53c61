using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Tests.Protocols.Membership;

public sealed class MembershipRouterTests
{
    [Theory]
    [InlineData(4, "10.0.200.1", 1, true, true)]
    [InlineData(4, "10.0.200.1", 1, false, true)]
    [InlineData(4, "0.0.0.0", 1, true, true)]
    [InlineData(4, "10.1.0.1", 1, true, false)]
    [InlineData(4, "10.0.0.10", 1, true, false)]
    [InlineData(6, "fe80::99", 1, true, true)]
    [InlineData(6, "fe80::99", 2, true, false)]
    [InlineData(6, "fe80::99", 1, false, false)]
    [InlineData(6, "2001:db8::99", 1, true, false)]
    [InlineData(6, "::", 1, true, false)]
    public void A_report_counts_only_if_it_comes_from_the_link(int ip, string sender, byte ttl, bool routerAlert, bool counts)
    {
        var link = new HostLink(ip);
        var report = Report.Join(MembershipVersion.V2, link.Group()).From(Address.Parse(sender));
        link.Receive(report with { Ttl = ttl, HasRouterAlert = routerAlert });
        Assert.Equal(counts ? ("EX@260", 0) : ("", 1L), (link.State, link.Count(Counter.BadSender)));
    }

    [Fact]
    public void A_secondary_subnet_is_on_the_link()
    {
        var link = new HostLink(4);
        link.Type("ip address 192.168.0.1 24 sub");
        link.Hear("V2", from: Address.Parse("192.168.0.2"));
        Assert.Equal("EX@260", link.State);
    }

    [Theory]
    [InlineData(4, 1, "V1", true)]
    [InlineData(4, 1, "V2", false)]
    [InlineData(4, 2, "V1", true)]
    [InlineData(4, 2, "ToExclude", false)]
    [InlineData(6, 2, "V2", true)]
    [InlineData(6, 2, "ToExclude", false)]
    public void A_report_of_a_newer_version_than_the_interfaces_is_counted_and_ignored(int ip, int version, string report, bool counts)
    {
        var link = new HostLink(ip, version);
        link.Hear(report);
        Assert.Equal(counts ? ("EX@260", 0) : ("", 1L), (link.State, link.Count(Counter.Unsupported)));
    }

    /// <summary>RFC 9776, 6.4.</summary>
    [Theory]
    [InlineData("V2")]
    [InlineData("Leave")]
    [InlineData("IsExclude")]
    [InlineData("ToExclude 1")]
    public void A_host_that_names_no_source_cannot_disturb_a_source_specific_group(string report) => Assert.All([4, 6], ip =>
    {
        var link = new HostLink(ip);
        link.Hear($"Allow 1, {report}", link.SsmGroup());
        Assert.Equal(("IN 1@260", "", 1), (link.State, link.TakeSpecific(), link.Count(Counter.Unsupported)));
        link.Hear("Block 1", link.SsmGroup());
        Assert.Equal("IN 1@2", link.State);
    });

    [Theory]
    [InlineData(4, "224.0.0.251")]
    [InlineData(6, "ff02::1:ff00:1")]
    public void A_group_that_never_leaves_the_link_is_not_kept(int ip, string group)
    {
        var link = new HostLink(ip);
        link.Hear("ToExclude", Address.Parse(group));
        Assert.Equal(("", 1), (link.State, link.Count(Counter.ReportReceived)));
    }

    [Fact]
    public void A_bad_record_is_counted_and_the_rest_of_its_report_stands()
    {
        var link = new HostLink(4);
        link.Receive(new Report(MembershipVersion.V3,
        [
            new((RecordType)7, link.Group(), [link.Source(2)]),
            new(RecordType.Allow, link.Source(3), [link.Source(3)]),
            new(RecordType.Allow, link.Group(), [link.Source(4), link.Group()]),
            new(RecordType.Allow, link.Group(), [Address.Any(Family.IPv4)]),
            new(RecordType.Allow, link.Group(), [link.Source(1)]),
        ]).From(link.Host(100)));
        Assert.Equal(("IN 1@260", 3, 1), (link.State, link.Count(Counter.Malformed), link.Count(Counter.Unsupported)));
    }

    [Fact]
    public void Another_use_of_IGMPs_protocol_number_is_counted_and_ignored()
    {
        var link = new HostLink(4);
        link.Receive(Datagram.Checksummed(link.Host(100), link.Group(), IpProtocol.Igmp, [0x13, 1, 0, 0, 225, 0, 0, 1]));
        Assert.Equal(("", 1), (link.State, link.Count(Counter.Unsupported)));
    }

    /// <summary>Two startup queries and their answers for a querier, and one round of the querier's for the others.</summary>
    [Theory]
    [InlineData(20, "EX@291.25 1@291.25 -2")]
    [InlineData(1, "EX@385 1@385 -2")]
    public void Nothing_that_was_restored_expires_before_the_hosts_have_been_asked_again(int otherRouter, string state)
    {
        var link = new HostLink(4);
        link.Hear("ToExclude 2, Allow 1");
        link.HearQuery(otherRouter);
        link.RunTo(250);
        link.Restore();
        Assert.Equal(state, link.State);
        link.RunTo(385);
        Assert.Equal("", link.State);
    }

    [Theory]
    [InlineData(typeof(GroupFact))]
    [InlineData(typeof(SourceFact))]
    public void Half_of_a_membership_is_withdrawn_when_it_is_restored(Type lost)
    {
        var link = new HostLink(4);
        link.Hear("Allow 1");
        link.Facts.Remove(link.Facts.Single(lost.IsInstanceOfType).Key);
        link.Restore();
        Assert.Equal("", link.State);
    }
}
