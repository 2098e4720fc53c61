using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Pim;

public sealed class PimCountersTests
{
    /// <summary>The numbers are those of RFC 7761, 4.9, RFC 3973, 4.7, and RFC 5015, 3.7.</summary>
    [Theory, InlineData(4), InlineData(6)]
    public void A_damaged_message_is_invalid_under_the_type_that_it_claims(int ip)
    {
        string[] names = ["Hello", "Reg", "Reg-stop", "JP", "BSM", "Assert", "Graft", "Graft-ACK", "C-RP", "SRM", "DF", null];
        foreach (var (number, name) in names.Index())
        {
            var link = new RouterLink(ip);
            link.Receive(RouterLink.Lasting.From(link.Host(2)) with { Payload = new byte[] { (byte)(0x20 | number), 0, 1, 2, 3 } });
            var drop = Assert.Single(link.Counters.Read(1, TestLink.Name), each => CounterDisplay.IsDrop(each.Counter));
            Assert.Equal(name, PimCounters.Types.FirstOrDefault(type => type.Received == drop.Of).Name);
        }
    }

    [Theory, InlineData(4), InlineData(6)]
    public void A_Join_from_a_stranger_is_invalid_and_one_from_a_neighbor_is_valid(int ip)
    {
        var link = new RouterLink(ip);
        link.HearJoin(2);
        link.HearHello(2);
        link.HearJoin(2);
        var drop = Assert.Single(link.Counters.Read(1, TestLink.Name), each => each.Of is Counter.JoinPruneReceived);
        Assert.Equal((Counter.NotFromNeighbor, 1, 1), (drop.Counter, drop.Value, link.Count(Counter.JoinPruneReceived)));
    }
}
