using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Packets;
using Fabric.Tests.Protocols.Pim;

namespace Fabric.Tests.Protocols.Links;

public sealed class LinkStackTests
{
    private static readonly string[] Everything = ["igmp enable", "igmp version 3", "mld enable", "mld version 2", "pim sm", "ipv6 pim sm"];

    [Theory]
    [InlineData("description uplink", "Igmp Mld Pim Pim6")]
    [InlineData("undo igmp enable", "Mld Pim Pim6")]
    [InlineData("undo ipv6 pim sm", "Igmp Mld Pim")]
    [InlineData("undo ip address", "Mld Pim6")]
    [InlineData("undo multicast routing", "Mld Pim6")]
    [InlineData("shutdown", "")]
    public void A_protocol_that_stops_withdraws_all_its_facts_and_disturbs_no_other(string line, string left)
    {
        var link = Busy(4);
        var kept = link.Facts.Where(fact => left.Split(' ').Contains($"{fact.Protocol}")).ToHashSet();
        link.Type(line);
        Assert.Equal(kept, link.Facts.ToHashSet());
        Assert.Equal(left, string.Join(' ', kept.Select(fact => fact.Protocol).Distinct().Order()));
    }

    [Fact]
    public void A_link_without_carrier_is_silent_and_starts_afresh_when_it_returns()
    {
        var link = Busy(4);
        link.TakeSent();
        link.ChangePort(port => port with { HasCarrier = false });
        link.RunTo(500);
        Assert.Empty(link.TakeSent());
        Assert.Empty(link.Facts);
        link.ChangePort(port => port with { HasCarrier = true });
        link.RunTo(505);
        Assert.Equal([2, 58, 103, 103], link.TakeSent().Select(each => (int)each.Datagram.Protocol).Order());
    }

    [Fact]
    public void A_packet_that_no_running_protocol_takes_is_counted()
    {
        var link = new TestLink(4, ["mld enable"]);
        link.Receive(Report.Leave(link.Group()).From(link.Host(1)));
        link.Receive(new(link.Host(1), link.Group(), IpProtocol.Udp, new byte[8]));
        Assert.Equal((1, 1), (link.Counters[Protocol.Igmp, Counter.NotEnabled], link.Counters[Protocol.None, Counter.Unsupported]));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void A_packet_with_any_one_bit_flipped_is_counted_and_changes_nothing(int ip)
    {
        var link = new TestLink(ip, Everything);
        var facts = link.Facts.ToHashSet();
        foreach (var datagram in Traffic(link))
        {
            for (var bit = 0; bit < datagram.Payload.Length * 8; bit++)
            {
                var (bytes, before) = (datagram.Payload.ToArray(), Counted(link, Counter.Malformed));
                bytes[bit / 8] ^= (byte)(1 << bit % 8);
                link.Receive(datagram with { Payload = bytes });
                Assert.Equal(before + 1, Counted(link, Counter.Malformed));
            }
        }

        Assert.Equal(facts, link.Facts.ToHashSet());
    }

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void A_damaged_packet_with_a_right_checksum_never_throws_and_is_always_counted(int ip)
    {
        var (random, link) = (new Random(ip), Busy(ip));
        foreach (var datagram in Traffic(link))
        {
            var cut = Enumerable.Range(0, datagram.Payload.Length).Select(length => datagram.Payload[..length].ToArray());
            foreach (var bytes in cut.Concat(Enumerable.Range(0, 600).Select(_ => RawPackets.Mutate(datagram.Payload.Span, random))))
            {
                var before = Counted(link, Counter.QueryReceived);
                link.Receive(datagram.Carrying(bytes));
                Assert.True(Counted(link, Counter.QueryReceived) > before, Convert.ToHexString(bytes));
                link.RunTo(link.Now + 0.25);
            }
        }
    }

    /// <summary>The sum of the counters from this one on, without those of what was sent.</summary>
    private static long Counted(TestLink link, Counter first) => link.Counters.Read(1, TestLink.Name)
        .Where(each => each.Counter >= first && each.Counter is not (Counter.QuerySent or Counter.HelloSent or Counter.JoinPruneSent))
        .Sum(each => each.Value);

    private static TestLink Busy(int ip)
    {
        var link = new TestLink(ip, Everything);
        foreach (var datagram in Traffic(link)) link.Receive(datagram);
        Assert.Single(link.Facts.OfType<JoinFact>());
        Assert.Equal(2, link.Facts.OfType<SourceFact>().Count());
        return link;
    }

    private static Datagram[] Traffic(TestLink link) =>
    [
        Report.Join(MembershipVersion.V2, link.Group(2)).From(link.Host(1)),
        new Report(MembershipVersion.V3,
            [new(RecordType.ToExclude, link.Group(), [link.Source(1)]), new(RecordType.Allow, link.SsmGroup(), [link.Source(1)])])
            .From(link.Host(1)),
        new Query(MembershipVersion.V3, link.Group(), TimeSpan.FromSeconds(1)) { Sources = [link.Source(1)] }.From(link.Host(1)),
        (RouterLink.Lasting with { PruneDelay = RouterLink.Delay(500, 2500), Addresses = [link.Host(2)] }).From(link.Host(1)),
        RouterLink.Lasting.From(link.Host(3)),
        new JoinPrune(link.Host(TestLink.Own), TimeSpan.FromSeconds(210),
            [new(Prefix.Host(link.SsmGroup()), [new(link.Source(1))], [new(link.Source(2))])]).From(link.Host(3)),
    ];
}
