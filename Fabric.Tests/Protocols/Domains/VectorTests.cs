using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;
using Fabric.Tests.Protocols.Pim;

namespace Fabric.Tests.Protocols.Domains;

public sealed class VectorTests
{
    private static readonly Address Border = Address.Parse("2.2.2.2");

    private readonly RouterLink link = new(4);

    [Theory]
    [InlineData(true, false, "01010420" + "0A090001" + "4006" + "0100" + "02020202")]
    [InlineData(false, false, "01000420" + "0A090001")]
    [InlineData(false, true, "01010420" + "0A090001" + "4004" + "02020202")]
    public void A_vector_goes_to_neighbors_that_read_attributes_or_in_its_compatible_form_to_any(bool reads, bool isCompatible, string hex)
    {
        if (isCompatible) link.Type("multicast rpf-proxy-vector compatible");
        link.HearHello(1, RouterLink.Lasting with { ReadsAttributes = reads });
        link.Obey([new(new UpstreamJoinOrder(TestLink.Name, link.Channel, link.Host(1)) { Vector = Border })]);
        Assert.EndsWith(hex, Convert.ToHexString(link.TakeSent()[^1].Datagram.Payload.Span));
    }

    [Theory]
    [InlineData("4006" + "0100" + "02020202", true, true)]
    [InlineData("4004" + "02020202", true, true)]
    [InlineData("8502" + "AAAA" + "0004" + "02020202" + "4004" + "03030303", true, true)]
    [InlineData("4502" + "AAAA", true, false)]
    [InlineData("4004" + "E0000001", true, false)]
    [InlineData("0004" + "02020202", false, false)]
    [InlineData("4009" + "02020202", false, false)]
    public void The_first_vector_is_read_among_any_attributes_and_a_list_that_is_cut_short_spoils_the_message(
        string attributes, bool isJoined, bool hasVector)
    {
        link.HearHello(1);
        var message = "23000000" + "01000A00000A" + "000100D2" + "01000020E8000001" + "00010000" + "010104200A090001" + attributes;
        link.Receive(Datagram.Checksummed(link.Host(1), WellKnown.AllPimRouters.IPv4, IpProtocol.Pim, Convert.FromHexString(message)));
        Assert.Equal((isJoined, hasVector ? Border : null), (link.IsJoined, link.Facts.OfType<JoinFact>().SingleOrDefault()?.Vector));
    }

    [Fact]
    public void Of_two_neighbors_vectors_the_lower_addresss_stands_until_its_holdtime_ends()
    {
        void Join(int from, Address vector) => link.Receive(new JoinPrune(link.Host(TestLink.Own), TimeSpan.FromSeconds(210),
            [new(Prefix.Host(link.Channel.Group), [new(link.Channel.Source) { Vector = vector }], [])]).From(link.Host(from)));
        link.HearHello(1);
        link.HearHello(2);
        Join(2, Border.Plus(1));
        Join(1, Border);
        link.RunTo(200);
        Join(2, Border.Plus(1));
        Assert.Equal(Border, link.Facts.OfType<JoinFact>().Single().Vector);
        link.RunTo(260);
        Join(2, Border.Plus(1));
        Assert.Equal(Border.Plus(1), link.Facts.OfType<JoinFact>().Single().Vector);
    }
}
