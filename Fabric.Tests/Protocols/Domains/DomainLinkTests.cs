using Fabric.Protocols.Domains;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Domains;

public sealed class DomainLinkTests
{
    private static readonly InterfaceName Tunnel = InterfaceName.OfMTunnel(0);
    private static readonly Address Other = Address.Parse("1.1.1.2"), First = Address.Parse("239.2.0.0");

    private readonly TestLink link = new(4,
    [
        "ip vpn-instance a", "multicast routing vpn a", "int g1/0/2", "ip binding vpn-instance a", "pim sm",
        "multicast-domain vpn a", "address-family ipv4", "default-group 239.1.1.1", "source g1/0/1", "data-group 239.2.0.0 31",
    ], tunnelOf: "a");

    [Fact]
    public void A_stream_is_announced_after_one_delay_switched_after_another_and_announced_each_minute()
    {
        Send(1);
        link.RunTo(5.9);
        Assert.False(link.Facts.OfType<SentMdtFact>().Single().ShapesTree);
        link.RunTo(130);
        Assert.Equal(6, TestLink.SecondOf(link.Facts.OfType<SentMdtFact>().Single().Switched));
        Assert.Equal([3, 6, 66, 126], Announcements().Select(each => each.At));
    }

    [Fact]
    public void Each_stream_gets_the_least_used_group_and_a_reuse_is_logged_when_asked_for()
    {
        link.Type("log data-group-reuse");
        foreach (var stream in (int[])[1, 2, 3])
        {
            Send(stream);
            link.RunTo(stream * 10);
        }

        Send(2, removed: true);
        Send(4);
        link.RunTo(50);
        var sent = link.Facts.OfType<SentMdtFact>().OrderBy(fact => fact.Channel);
        Assert.Equal([First, First, First.Plus(1)], sent.Select(fact => fact.Group));
        Assert.Contains("239.2.0.0 carries 2 streams of a", Assert.Single(link.Notifications).Detail);
    }

    [Fact]
    public void A_new_PE_is_told_at_once()
    {
        Send(1);
        link.RunTo(20);
        Announcements();
        link.Receive(new Hello(TimeSpan.FromSeconds(105)).From(Other));
        Assert.Equal([20], Announcements().Select(each => each.At));
    }

    [Fact]
    public void What_another_PE_announces_is_forgotten_three_minutes_after_it_last_did()
    {
        link.Receive(MdtJoin.From(Other, [new(Stream(1), First)], 1476).Single());
        link.RunTo(179);
        Assert.Equal(new(Other, First), link.Facts.OfType<HeardMdtFact>().Single().Mdt);
        link.RunTo(180);
        Assert.Empty(link.Facts.OfType<HeardMdtFact>());
    }

    [Fact]
    public void A_data_MDT_is_joined_while_any_of_its_streams_is_wanted_and_for_a_while_by_a_machine_that_has_no_orders_yet()
    {
        Change Want(int stream, bool removed = false) => new(new MdtWantOrder(Tunnel, Stream(stream), new(Other, First)), removed);
        link.Obey([Want(1), Want(2)]);
        link.Obey([Want(1, removed: true)]);
        link.Restore();
        link.RunTo(74);
        Assert.Equal(["(*, 239.1.1.1)", "(1.1.1.2, 239.2.0.0)"], Joined());
        link.RunTo(75);
        Assert.Equal(["(*, 239.1.1.1)"], Joined());
    }

    private IEnumerable<string> Joined() => link.Facts.OfType<JoinedMdtFact>().Select(fact => fact.Mdt).Order().Select(mdt => $"{mdt}");

    private Channel Stream(int number) => new(link.Source(1), link.Group(number));

    private void Send(int stream, bool removed = false) => link.Obey([new(new MdtStreamOrder(Tunnel, Stream(stream)), removed)]);

    private List<(double At, Fabric.Protocols.Packets.Datagram Datagram)> Announcements() =>
        link.TakeSent().FindAll(each => MdtJoin.IsIn(each.Datagram));
}
