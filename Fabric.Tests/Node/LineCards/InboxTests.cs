using Fabric.Node.LineCards;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Tests.Node.LineCards;

public sealed class InboxTests
{
    [Fact]
    public void A_Hello_and_a_Register_Stop_pass_a_flood_of_Registers()
    {
        var (inbox, from, to) = (new Inbox(), Address.Parse("10.0.0.2"), Address.Parse("10.0.0.1"));
        var channel = new Channel(from, Address.Parse("239.1.1.1"));
        for (var i = 0; i <= Inbox.Capacity; i++) inbox.Add(Register.Null(channel).From(from, to, checksumsWhole: false));
        Datagram[] urgent = [new Hello(TimeSpan.FromSeconds(105)).From(from), new RegisterStop(channel).From(from, to)];

        foreach (var datagram in urgent) inbox.Add(datagram);

        Assert.Equal(urgent, inbox.Take().Take(2));
        Assert.Equal(1, inbox.Counters[Protocol.None, Counter.QueueFull]);
    }

    [Fact]
    public void BFD_passes_floods_that_have_filled_every_other_queue()
    {
        var (inbox, neighbor) = (new Inbox(), Address.Parse("10.0.0.2"));
        var bfd = new ControlPacket(SessionState.Down, 1, 0, new()).Between(neighbor, Address.Parse("10.0.0.1"));
        for (var i = 0; i <= Inbox.Capacity; i++)
        {
            inbox.Add(new Hello(TimeSpan.FromSeconds(105)).From(neighbor));
            inbox.Add(new Datagram(neighbor, WellKnown.AllReportRouters.IPv4, IpProtocol.Igmp, new byte[8]));
        }

        inbox.Add(bfd);

        Assert.Same(bfd, inbox.Take()[0]);
        Assert.Equal(2, inbox.Counters[Protocol.None, Counter.QueueFull]);
    }
}
