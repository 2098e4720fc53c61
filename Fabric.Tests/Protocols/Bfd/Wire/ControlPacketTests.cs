using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Packets;
using Fabric.Tests.Dataplane;

namespace Fabric.Tests.Protocols.Bfd.Wire;

public sealed class ControlPacketTests
{
    // From port 49153 to 3784, without a checksum. Then RFC 5880, 4.1: version 1, diagnostic 3, Up, Poll, multiplier 5, length 24,
    // discriminators 1 and 2, 400 ms, 50 ms, no Echo.
    private static readonly byte[] Sample =
        Convert.FromHexString("C0010EC800200000" + "23E00518" + "00000001" + "00000002" + "00061A80" + "0000C350" + "00000000");

    private static readonly ControlPacket Meaning = new(SessionState.Up, 1, 2, new() { Receive = TimeSpan.FromMilliseconds(50) })
    {
        Diagnostic = Diagnostic.NeighborSignaledDown,
        Bits = ControlBits.Poll,
    };

    [Theory]
    [InlineData("10.0.0.1", "10.0.0.2")]
    [InlineData("fe80::1", "fe80::2")]
    public void A_packet_is_written_as_the_RFCs_lay_it_out(string source, string destination)
    {
        var datagram = Meaning.Between(Address.Parse(source), Address.Parse(destination));
        var udp = datagram.Payload.ToArray();

        Assert.Equal(Sample, udp.With(6, 0, 0));
        Assert.Equal(0, Frames.Checksum([.. Peer.Bytes(datagram.Source), .. Peer.Bytes(datagram.Destination), 0, 17, 0, 32, .. udp]));
        Assert.Equal((255, IpProtocol.Udp), (datagram.Ttl, datagram.Protocol));
        Assert.Equal(Meaning, ControlPacket.Parse(datagram).Value);
    }

    [Fact]
    public void Only_IPv4_may_go_without_a_checksum()
    {
        Assert.Equal(Meaning, Parse(Sample).Value);
        Assert.Contains("checksum", Parse(Sample, "fe80::1").Fault);
    }

    [Theory]
    [InlineData(4, "0021", "UDP length")]
    [InlineData(6, "0001", "checksum")]
    [InlineData(8, "03", "version")]
    [InlineData(11, "17", "BFD length")]
    [InlineData(11, "19", "BFD length")]
    [InlineData(9, "C4", "authenticated")]
    [InlineData(10, "00", "multiplier")]
    [InlineData(9, "C1", "Multipoint")]
    [InlineData(15, "00", "sender's discriminator")]
    [InlineData(19, "00", "names no discriminator")]
    public void What_section_6_8_6_discards_is_malformed(int offset, string bytes, string reason) =>
        Assert.Contains(reason, Parse(Sample.With(offset, Convert.FromHexString(bytes))).Fault);

    [Fact]
    public void A_packet_cut_anywhere_is_malformed() =>
        Assert.All(Enumerable.Range(0, Sample.Length), length => Assert.Null(Parse(Sample[..length]).Value));

    private static Parsed<ControlPacket> Parse(byte[] udp, string address = "10.0.0.1") =>
        ControlPacket.Parse(new(Address.Parse(address), Address.Parse(address).Plus(1), IpProtocol.Udp, udp));
}
