using Fabric.Node.LineCards;
using Fabric.Node.LineCards.Bridges;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Snooping;

namespace Fabric.Tests.Node.Snooping;

public sealed class BridgeInboxTests
{
    [Fact]
    public void A_port_that_floods_fills_only_its_own_queue_and_another_ports_report_waits_behind_one_of_its()
    {
        var (inbox, flood, other) = (new BridgeInbox(), ReportBy("g1/0/1"), ReportBy("g1/0/2"));

        var taken = Enumerable.Range(0, 2 * Inbox.Capacity).Count(_ => inbox.TryAdd(flood));

        Assert.Equal((Inbox.Capacity, true), (taken, inbox.TryAdd(other)));
        Assert.Equal([flood, other, flood], inbox.Take().Take(3));
    }

    private static Heard ReportBy(string port) => new(
        new(InterfaceName.Parse(port), 1, IsTagged: false), [],
        Report.Join(MembershipVersion.V2, Address.Parse("239.7.0.1")).From(Address.Parse("192.0.2.2")));
}
