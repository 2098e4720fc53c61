using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Packets;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Protocols.Pim.Wire;

/// <summary>The layouts are those of RFC 7761, 4.9, with zero for the checksum.</summary>
public sealed class PimMessageTests
{
    private const string Join4 = "23 00 0000  0100 0a000002  00 01 00d2  01000020 e8000001 0001 0001  01000420 0a090001  01000720 0a090002";

    private const string Join6 = "23 00 0000  0200 fe800000 00000000 00000000 00000002  00 01 ffff"
        + "02000080 ff3e0000 00000000 00000000 00000001 0001 0000  02000480 20010db8 00000000 00000000 00000001";

    private static readonly Address Sender4 = A("10.0.0.1"), Sender6 = A("fe80::1");

    [Fact]
    public void A_Hello_has_the_RFCs_layout()
    {
        var hello = new Hello(TimeSpan.FromSeconds(105))
        {
            PruneDelay = RouterLink.Delay(500, 2500, tracks: true),
            DrPriority = 7,
            GenerationId = 0xFEDC_BA98,
            Addresses = [A("10.0.1.1")],
        };
        AssertLayout(hello, hello.From(Sender4), "224.0.0.13",
            "20 00 0000  0001 0002 0069  0002 0004 81f4 09c4  0013 0004 00000007  0014 0004 fedcba98  0018 0006 0100 0a000101");
    }

    [Fact]
    public void A_Join_Prune_has_the_RFCs_layout()
    {
        var shared = new TreeSource(A("10.9.0.2"), SourceBits.Sparse | SourceBits.Wildcard | SourceBits.RpTree);
        var ipv4 = new JoinPrune(A("10.0.0.2"), TimeSpan.FromSeconds(210),
            [new(Prefix.Host(A("232.0.0.1")), [new(A("10.9.0.1"))], [shared])]);
        var ipv6 = new JoinPrune(A("fe80::2"), TimeSpan.MaxValue, [new(Prefix.Host(A("ff3e::1")), [new(A("2001:db8::1"))], [])]);
        AssertLayout(ipv4, ipv4.From(Sender4), "224.0.0.13", Join4);
        AssertLayout(ipv6, ipv6.From(Sender6), "ff02::d", Join6);
    }

    [Theory]
    [InlineData("20 00 0000")]
    [InlineData("20 ff 0000  0019 0004 01000000  fde9 0000  fffe 0003 aabbcc")]
    [InlineData("20 00 0000  0018 0012 0200 fe800000 00000000 00000000 00000002")]
    public void A_Hello_passes_over_what_it_does_not_know_and_has_the_default_holdtime(string hex) =>
        Assert.Equal(new Hello(TimeSpan.FromSeconds(105)), Read(Sender4, Bytes(hex)).Value);

    [Theory]
    [InlineData("10 00 0000", "version")]
    [InlineData("20 00 0000  0001 0001 69", "cut short")]
    [InlineData("20 00 0000  0001 0004 0069", "cut short")]
    [InlineData("20 00 0000  0018 0006 0300 0a000101", "unknown family")]
    [InlineData("23 00 0000  0101 0a000002  00 00 00d2", "encoding")]
    [InlineData("23 00 0000  0100 0a000002  00 01 00d2  01000021 e8000001 0000 0000", "mask")]
    [InlineData("23 00 0000  0100 0a000002  00 01 00d2  01000020 e8000001 0001 0000  01000418 0a090000", "mask")]
    [InlineData("23 00 0000  0100 0a000002  00 01 00d2  01000020 e8000001 ffff ffff", "cut short")]
    [InlineData(Join6, "other family")]
    public void A_malformed_message_is_refused_with_its_fault(string hex, string fault) =>
        Assert.Contains(fault, Read(Sender4, Bytes(hex)).Fault);

    [Fact]
    public void A_Join_Prune_that_is_cut_short_is_malformed() => Assert.All([(Sender4, Bytes(Join4)), (Sender6, Bytes(Join6))], each =>
        Assert.All(Enumerable.Range(0, each.Item2.Length), length => Assert.NotNull(Read(each.Item1, each.Item2[..length]).Fault)));

    private static void AssertLayout(PimMessage message, Datagram datagram, string to, string hex)
    {
        Assert.Equal(Bytes(hex), WithoutChecksum(datagram));
        Assert.Equal((A(to), 1, 103), (datagram.Destination, datagram.Ttl, (int)datagram.Protocol));
        Assert.Equal(message, PimMessage.Parse(datagram).Value);
    }

    private static Parsed<PimMessage> Read(Address from, byte[] bytes) => PimMessage.Parse(RouterLink.Lasting.From(from).Carrying(bytes));

    private static Address A(string text) => Address.Parse(text);
}
