using Fabric.Protocols.Domains;
using Fabric.Protocols.Packets;

namespace Fabric.Tests.Protocols.Domains;

public sealed class MdtJoinTests
{
    private const string Tlv = "01001000" + "0A000009" + "E1010101" + "EF000102";

    private static readonly Address Pe = Address.Parse("1.1.1.1");

    [Theory]
    [InlineData("10.0.0.9", "225.1.1.1", Tlv)]
    [InlineData("2001:db8::9", "ff0e::1",
        "04002800" + "20010DB8000000000000000000000009" + "FF0E0000000000000000000000000001" + "EF000102")]
    public void A_TLV_has_the_layout_of_the_RFC(string source, string group, string hex)
    {
        var join = new MdtJoin(new(Address.Parse(source), Address.Parse(group)), Address.Parse("239.0.1.2"));
        var sent = MdtJoin.From(join.Stream.Family.Pick(Pe, Pe.InIPv6), [join], 1476).Single();
        var frame = IpFrame.Write(sent, default);
        Assert.EndsWith(hex, Convert.ToHexString(frame));
        var addresses = join.Stream.Family.Pick("01010101E000000D0CA00CA0", "00000000000000000000FFFF01010101FF02");
        Assert.Contains(addresses, Convert.ToHexString(frame));
        Assert.Equal([join], MdtJoin.Parse(IpFrame.Parse(frame).Value).Value);
    }

    [Fact]
    public void Many_are_shared_out_among_packets_that_fit()
    {
        MdtJoin[] joins =
            [.. Enumerable.Range(1, 200).Select(n => new MdtJoin(new(Pe, Address.Parse($"225.0.1.{n}")), Address.Parse("239.0.1.2")))];
        var packets = MdtJoin.From(Pe, joins, 1476).ToList();
        Assert.Equal([1468, 1468, 348], packets.Select(packet => packet.Payload.Length + 20));
        Assert.Equal(joins, packets.SelectMany(packet => MdtJoin.Parse(packet).Value));
    }

    [Theory]
    [InlineData("09000600AAAA" + Tlv, 1)]
    [InlineData(Tlv + "01", null)]
    [InlineData("09000000" + Tlv, null)]
    [InlineData("01000C00" + "0A000009" + "E1010101", null)]
    [InlineData("01001000" + "0A000009" + "E1010101" + "0A000001", null)]
    [InlineData("01001000" + "00000000" + "E1010101" + "EF000102", null)]
    public void An_unknown_type_is_passed_over_and_a_wrong_length_or_address_spoils_the_packet(string hex, int? joins) =>
        Assert.Equal(joins, MdtJoin.Parse(Udp.Seal(Pe, 3232, WellKnown.AllPimRouters.IPv4, 3232, Convert.FromHexString(hex))).Value?.Count);
}
