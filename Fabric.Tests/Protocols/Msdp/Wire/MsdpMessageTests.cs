using Fabric.Protocols.Msdp.Wire;
using Fabric.Tests.Dataplane;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Protocols.Msdp.Wire;

public class MsdpMessageTests
{
    private const string Entry = "00000020 e1000001 0a090001";

    private static readonly Address Rp = Address.Parse("10.0.0.1");
    private static readonly Channel First = Frames.Channel("10.9.0.1", "225.0.0.1"), Second = Frames.Channel("10.9.0.2", "239.1.2.3");
    private static readonly byte[] Packet = Frames.Data(First, size: 40)[14..];

    [Fact]
    public void Each_message_is_laid_out_as_the_RFC_draws_it()
    {
        (string Hex, MsdpMessage Message)[] cases =
        [
            ("04 0003", MsdpMessage.KeepAlive),
            ($"01 0020 02 0a000001 {Entry} 00000020 ef010203 0a090002", new SourceActive(Rp, [First, Second])),
            ($"01 003c 01 0a000001 {Entry} {Convert.ToHexString(Packet)}", new SourceActive(Rp, [First], new(Packet))),
            ("02 0008 00 e1000001", new SaRequest(First.Group)),
            ($"03 0014 01 0a000001 {Entry}", new SourceActive(Rp, [First], Type: MsdpType.SaResponse)),
        ];
        Assert.All(cases, each =>
        {
            Assert.Equal(Bytes(each.Hex), each.Message.Write());
            Assert.Equal(each.Message, Parse(Bytes(each.Hex)));
        });
    }

    [Theory]
    [InlineData(0, 0x65)] // Not IPv4.
    [InlineData(0, 0x44)] // A header of 16 bytes.
    [InlineData(0, 0x4F)] // One that is longer than the packet.
    [InlineData(3, 41)] // More than the message holds.
    [InlineData(8, 3)] // The checksum no longer fits.
    public void A_damaged_packet_is_left_out_and_its_SA_stands(int offset, byte value) =>
        Assert.Equal(new SourceActive(Rp, [First]), Parse(new SourceActive(Rp, [First], new(Packet.With(offset, value))).Write()));

    [Fact]
    public void Only_the_last_entry_may_have_a_packet() =>
        Assert.Equal(new SourceActive(Rp, [First, Second]), Parse(new SourceActive(Rp, [First, Second], new(Packet)).Write()));

    [Fact]
    public void No_damage_does_worse_than_a_refusal()
    {
        var (random, message) = (new Random(1), new SourceActive(Rp, [Second, First], new(Packet)).Write());
        Assert.InRange(Enumerable.Range(0, 5000).Count(_ => Parse(Mutate(message, random)) is null), 1, 4999);
    }

    private static MsdpMessage Parse(byte[] bytes)
    {
        var (message, _) = MsdpMessage.Parse(bytes);
        return message;
    }
}
