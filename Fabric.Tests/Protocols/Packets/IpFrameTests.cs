using Fabric.Protocols.Packets;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Protocols.Packets;

public sealed class IpFrameTests
{
    // The header's words add up to 0x1C867, which folds to 0xC868.
    private const string IPv4 = "01005e010203 020000000001 0800  46c0 001c 0000 0000 0102 3797 0a000001 e0810203 94040000  01020304";

    private const string IPv6 = "333300010002 020000000001 86dd  6c000000 000c 00 01  fe800000 00000000 00000000 00000001"
        + "ff020000 00000000 00000000 00010002  3a00 05020000 0100  01020304";

    [Theory]
    [InlineData(IPv4, "10.0.0.1", "224.129.2.3", 2)]
    [InlineData(IPv6, "fe80::1", "ff02::1:2", 58)]
    public void A_frame_has_the_RFCs_layout_and_is_read_with_tags_or_padding_too(string hex, string from, string to, byte protocol)
    {
        var (frame, payload) = (Bytes(hex), Bytes("01020304"));
        var datagram = new Datagram(Address.Parse(from), Address.Parse(to), (IpProtocol)protocol, payload) { HasRouterAlert = true };
        Assert.Equal(frame, IpFrame.Write(datagram, new(0x0200_0000_0001)));
        Assert.All<byte[]>([frame, [.. frame, .. new byte[18]], [.. frame[..12], .. Bytes("8100 0064 8100 0001"), .. frame[12..]]], bytes =>
        {
            var read = IpFrame.Parse(bytes).Value;
            Assert.Equal(payload, read.Payload.ToArray());
            Assert.Equal(datagram, read with { Payload = payload });
        });
    }

    [Theory]
    [InlineData(IPv4, "0800", "0806", "no IP packet")]
    [InlineData(IPv4, "3797", "3798", "checksum")]
    [InlineData(IPv4, "46c0", "44c0", "length")]
    [InlineData(IPv4, "001c", "0017", "length")]
    [InlineData(IPv4, "0000 0102 3797", "2000 0102 1797", "fragment")]
    [InlineData(IPv4, "0000 0102 3797", "0001 0102 3796", "fragment")]
    [InlineData(IPv6, "6c", "4c", "version")]
    [InlineData(IPv6, "3a00", "3a01", "hop-by-hop")]
    [InlineData(IPv6, "fe800000 00000000 00000000", "00000000 00000000 0000ffff", "mapped")]
    public void A_malformed_frame_is_refused_with_its_fault(string hex, string right, string wrong, string fault) =>
        Assert.Contains(fault, IpFrame.Parse(Bytes(hex.Replace(right, wrong))).Fault);

    [Theory]
    [InlineData("0100 05020000", true)]
    [InlineData("00 00 05020000", true)]
    [InlineData("0104 05020000", false)]
    [InlineData("01ff 05020000", false)]
    public void Router_Alert_is_found_behind_padding_but_not_inside_it(string options, bool found) =>
        Assert.Equal(found, IpFrame.Parse(Bytes(IPv6.Replace("05020000 0100", options))).Value.HasRouterAlert);

    [Theory]
    [InlineData(IPv4)]
    [InlineData(IPv6)]
    public void A_frame_that_is_cut_short_is_malformed_and_a_damaged_one_never_throws(string hex)
    {
        var (frame, random) = (Bytes(hex), new Random(1));
        for (var length = 0; length < frame.Length; length++) Assert.NotNull(IpFrame.Parse(frame.AsMemory(0, length)).Fault);
        for (var i = 0; i < 20_000; i++)
        {
            var (datagram, fault) = IpFrame.Parse(Mutate(frame, random));
            Assert.NotEqual(datagram is null, fault is null);
        }
    }

    [Fact]
    public void The_checksum_is_the_complement_of_the_sum_of_16_bit_words_at_every_length() => Assert.All(Enumerable.Range(0, 70), length =>
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        var sum = 0;
        foreach (var word in bytes.Chunk(2))
        {
            sum += word[0] * 256 + word.ElementAtOrDefault(1);
            if (sum > 0xFFFF) sum -= 0xFFFF;
        }

        Assert.Equal(0xFFFF - sum, Checksum.Of(bytes));
    });

    [Fact]
    public void The_pseudo_header_is_that_of_RFC_8200() => Assert.Equal(
        Checksum.Of(Bytes("fe800000 00000000 00000000 00000001  ff020000 00000000 00000000 0000000d  00000003 00000067  010203")),
        Checksum.Of(Address.Parse("fe80::1"), Address.Parse("ff02::d"), IpProtocol.Pim, [1, 2, 3]));
}
