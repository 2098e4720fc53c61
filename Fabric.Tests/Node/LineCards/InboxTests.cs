using Fabric.Node.LineCards;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Tests.Node.LineCards;

public sealed class InboxTests
{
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
