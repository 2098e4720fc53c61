using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Packets;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Protocols.Mtrace.Wire;

/// <summary>The bytes are written out from the figures of RFC 8487, section 3, and for version 1 in the order that tshark reads.</summary>
public class TraceMessageTests
{
    private const string Header = "0014 09  e8010101 0a000009 0a000409  1234 1388";
    private const string Counts = "0000000100000002 0000000000000003 ffffffffffffffff  000d 0008";
    private const string Block = $"04 0034 00  aabbccdd 0a000202 0a000402 0a000201  {Counts}  01 00 98 03";
    private const string V6 = "20010db8000000000000000000000", LinkLocal = "fe800000000000000000000000000001";

    private static readonly ResponseBlock Hop = new(Address.Parse("10.0.2.2"), Address.Parse("10.0.4.2"), Address.Parse("10.0.2.1"))
    {
        ArrivalTime = 0xAABBCCDD,
        InputPackets = 0x1_0000_0002,
        OutputPackets = 3,
        ChannelPackets = null,
        UnicastProtocol = 13,
        MulticastProtocol = 8,
        TtlThreshold = 1,
        CountsManySources = true,
        PrefixLength = 24,
        Code = ForwardingCode.PruneRcvd,
    };

    private static readonly TraceMessage Query = new(
        TraceVersion.V2, TraceKind.Query, 9, new(Address.Parse("10.0.0.9"), Address.Parse("232.1.1.1")), Address.Parse("10.0.4.9"), 0x1234)
    {
        ClientPort = 5000,
    };

    private static readonly (TraceMessage Message, string Hex)[] Layouts =
    [
        (Query, $"01 {Header}"),
        (Query with { Channel = Channel.Shared(Query.Channel.Group) }, "01 0014 09  e8010101 ffffffff 0a000409  1234 1388"),
        (Query with { Kind = TraceKind.Reply, Blocks = [Hop, Hop] }, $"03 {Header} {Block} {Block}"),
        (Query with { Kind = TraceKind.Request, ExtendedQueries = [new(7, [1, 2], IsTransitive: true)], Blocks = [Hop.After(26)] },
            $"02 {Header}  06 0008 01 0007 0102  {Block}  05 0008 00 0001 001a"),
        (Query with
        {
            Kind = TraceKind.Request,
            Channel = new(Address.Parse("2001:db8::9"), default),
            Client = Address.Parse("2001:db8::a"),
            Blocks =
            [
                Hop with
                {
                    Incoming = Address.Parse("2001:db8::2"), Outgoing = default, Upstream = Address.Parse("fe80::1"),
                    IncomingId = 5, OutgoingId = 6, TtlThreshold = 0, PrefixLength = null,
                },
            ],
        }, $"02 0038 09  {new string('0', 32)} {V6}009 {V6}00a  1234 1388"
            + $"04 0050 00  aabbccdd 00000005 00000006 {V6}002 {LinkLocal}  {Counts}  0001 ff 03"),
        (Query with
        {
            Version = TraceVersion.V1,
            Kind = TraceKind.Reply,
            QueryId = 0x123456,
            ClientPort = 0,
            Receiver = Address.Parse("10.0.4.1"),
            ReplyTtl = 64,
            Blocks = [Hop with { InputPackets = 2, UnicastProtocol = 0, MulticastProtocol = 3 }],
        }, "1e 09 0000  e8010101 0a000009 0a000401 0a000409  40 123456"
            + "aabbccdd 0a000202 0a000402 0a000201  00000002 00000003 ffffffff  03 01 58 03"),
    ];

    [Fact]
    public void Each_message_has_its_layout_and_is_read_back() => Assert.All(Layouts, each =>
    {
        var datagram = DatagramOf(each.Message);
        var written = each.Message.Version is TraceVersion.V1 ? WithoutChecksum(datagram) : datagram.Payload[8..].ToArray();
        Assert.Equal(Bytes(each.Hex), written);
        Assert.Equal(each.Message, TraceMessage.Parse(datagram).Value);
    });

    [Theory]
    [InlineData("01 0014 09  e8010101", "cut short")]
    [InlineData($"07 {Header}", "no Query, Request or Reply")]
    [InlineData("01 0038 09  e8010101 0a000009 0a000409  1234 1388", "not that of its family")]
    [InlineData("01 0014 09  ffffffff ffffffff 0a000409  1234 1388", "neither a source nor a group")]
    [InlineData("01 0014 09  0a010101 0a000009 0a000409  1234 1388", "not a multicast address")]
    [InlineData("01 0014 09  e8010101 e8010101 0a000409  1234 1388", "source is not a unicast")]
    [InlineData("01 0014 09  e8010101 0a000009 e0000001  1234 1388", "client is not")]
    [InlineData("01 0014 09  e8010101 0a000009 ffffffff  1234 1388", "client is not")]
    [InlineData("01 0014 09  e8010101 0a000009 0a000409  1234 0000", "port is zero")]
    [InlineData($"01 {Header} {Block}", "out of place")]
    [InlineData($"02 {Header}", "no response block")]
    [InlineData($"02 {Header} {Block} 09 0004 00", "unknown")]
    [InlineData($"02 {Header} {Block} 05 0000 00", "multiple of four")]
    [InlineData($"02 {Header} {Block} 05 0010 00 0001", "cut short")]
    [InlineData($"02 {Header} 04 0008 00 00000000", "wrong length")]
    public void A_bad_message_is_refused_with_its_fault(string hex, string fault) =>
        Assert.Contains(fault, TraceMessage.Parse(Udp.Seal(Query.Client, 5000, Hop.Outgoing, 10240, Bytes(hex))).Fault);

    [Fact]
    public void Mtrace2_needs_a_UDP_checksum_even_in_IPv4()
    {
        var datagram = DatagramOf(Query);
        byte[] unsummed = [.. datagram.Payload.Span[..6], 0, 0, .. datagram.Payload.Span[8..]];
        Assert.Equal("the UDP checksum is wrong", TraceMessage.Parse(datagram with { Payload = unsummed }).Fault);
    }

    [Fact]
    public void A_damaged_message_is_refused_or_can_be_passed_on_as_it_was_read()
    {
        var (random, accepted) = (new Random(1), 0);
        foreach (var (message, hex) in Enumerable.Repeat(Layouts, 500).SelectMany(all => all))
        {
            var bytes = Mutate(Bytes(hex), random)[..^(random.Next(4) == 0 ? random.Next(16) : 0)];
            var datagram = message.Version is TraceVersion.V1
                ? DatagramOf(message).Carrying(bytes)
                : Udp.Seal(message.Client, 1, message.Client, 2, bytes);
            if (TraceMessage.Parse(datagram).Value is not { } read) continue;
            Assert.Equal(read, TraceMessage.Parse(DatagramOf(read)).Value);
            accepted++;
        }

        Assert.InRange(accepted, 500, 2900);
    }

    /// <summary>1970 began at NTP second 0x83AA7E80.</summary>
    [Fact]
    public void The_arrival_time_is_the_middle_of_an_NTP_timestamp() => Assert.Equal(0x7E81_4000u, ResponseBlock.TimeOf(new(1250)));

    private static Datagram DatagramOf(TraceMessage message) => message.Between(message.Client, message.Client, port: 10240);
}
