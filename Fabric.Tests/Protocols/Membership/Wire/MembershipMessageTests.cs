using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Tests.Protocols.Packets;
using static Fabric.Protocols.Membership.MembershipVersion;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Protocols.Membership.Wire;

/// <summary>The layouts are those of RFC 2236, 2710, 9776 and 9777, with zero for the checksum.</summary>
public sealed class MembershipMessageTests
{
    private const string G6 = "ff1e0000 00000000 00000000 00000001", S6 = "20010db8 00000000 00000000 00000005";

    private static readonly Address Group4 = A("225.0.0.1"), Group6 = A("ff1e::1"), Source4 = A("10.9.0.5"), Source6 = A("2001:db8::5");

    private static readonly (MembershipMessage Message, string To, string Hex)[] Layouts =
    [
        (new Query(V1, A("0.0.0.0"), Seconds(10)), "224.0.0.1", "11 00 0000 00000000"),
        (new Query(V2, A("0.0.0.0"), Seconds(20)), "224.0.0.1", "11 c8 0000 00000000"),
        (new Query(V2, Group4, Seconds(1)), "225.0.0.1", "11 0a 0000 e1000001"),
        (new Query(V3, A("0.0.0.0"), Seconds(20)) { Robustness = 2, Interval = Seconds(125) }, "224.0.0.1",
            "11 89 0000 00000000 02 7d 0000"),
        (new Query(V3, Group4, Seconds(1)) { SuppressesRouters = true, Robustness = 7, Interval = Seconds(256), Sources = [Source4] },
            "225.0.0.1", "11 0a 0000 e1000001 0f 90 0001 0a090005"),
        (Report.Join(V1, Group4), "225.0.0.1", "12 00 0000 e1000001"),
        (Report.Join(V2, Group4), "225.0.0.1", "16 00 0000 e1000001"),
        (Report.Leave(Group4), "224.0.0.2", "17 00 0000 e1000001"),
        (new Report(V3, [new(RecordType.Allow, Group4, [Source4]), new(RecordType.ToExclude, Group4, [])]), "224.0.0.22",
            "22 00 0000 0000 0002  05 00 0001 e1000001 0a090005  04 00 0000 e1000001"),
        (new Query(V2, A("::"), Seconds(40)), "ff02::1", "82 00 0000 9c40 0000 00000000 00000000 00000000 00000000"),
        (new Query(V3, Group6, Seconds(40)) { Robustness = 2, Interval = Seconds(125), Sources = [Source6] }, "ff1e::1",
            $"82 00 0000 8388 0000 {G6} 02 7d 0001 {S6}"),
        (Report.Join(V2, Group6), "ff1e::1", $"83 00 0000 0000 0000 {G6}"),
        (Report.Leave(Group6), "ff02::2", $"84 00 0000 0000 0000 {G6}"),
        (new Report(V3, [new(RecordType.Block, Group6, [Source6])]), "ff02::16", $"8f 00 0000 0000 0001  06 00 0001 {G6} {S6}"),
    ];

    [Fact]
    public void Each_message_is_written_and_read_in_its_RFCs_layout() => Assert.All(Layouts, layout =>
    {
        var datagram = Write(layout.Message, A(layout.To).Family);
        Assert.Equal(Bytes(layout.Hex), WithoutChecksum(datagram));
        Assert.Equal((A(layout.To), 1, true), (datagram.Destination, datagram.Ttl, datagram.HasRouterAlert));
        Assert.Equal(layout.Message, MembershipMessage.Parse(datagram).Value);
    });

    [Theory]
    [InlineData("22 ff 0000 ffff 0001  05 01 0001 e1000001 0a090005 aabbccdd", "22 00 0000 0000 0001  05 00 0001 e1000001 0a090005")]
    [InlineData("22 00 0000 0000 0001  04 00 0000 e1000001 aabbcc", "22 00 0000 0000 0001  04 00 0000 e1000001")]
    [InlineData("16 64 0000 e1000001 aabb", "16 00 0000 e1000001")]
    [InlineData("11 64 0000 00000000 f2 7d 0000 aabb", "11 64 0000 00000000 02 7d 0000")]
    [InlineData("11 00 0000 0a000001", "11 00 0000 00000000")]
    public void Reserved_fields_and_extra_data_are_passed_over(string odd, string plain) =>
        Assert.Equal(Assert.IsAssignableFrom<MembershipMessage>(Read(plain).Value), Read(odd).Value);

    [Theory]
    [InlineData("11 64 0000 00000000 027d", "cut short")]
    [InlineData("11 64 0000 00000000 02 7d 0001 0a090005", "names sources")]
    [InlineData("11 64 0000 0a000001", "not a multicast")]
    [InlineData("16 00 0000 00000000", "not a multicast")]
    [InlineData("22 00 0000 0000 ffff  04 00 0000 e1000001", "cut short")]
    [InlineData("22 00 0000 0000 0001  04 00 ffff e1000001", "cut short")]
    [InlineData("22 00 0000 0000 0001  04 01 0000 e1000001", "cut short")]
    public void A_malformed_message_is_refused_with_its_fault(string hex, string fault) => Assert.Contains(fault, Read(hex).Fault);

    /// <summary>The exception is a newer query cut to the length of an older one, which is one (RFC 9776, 7.1).</summary>
    [Fact]
    public void A_message_that_is_cut_short_is_malformed() => Assert.All(Layouts, layout =>
    {
        var (family, bytes) = (A(layout.To).Family, Bytes(layout.Hex));
        for (var length = 0; length < bytes.Length; length++)
        {
            var isOlderQuery = layout.Message is Query && length == family.Pick(8, 24);
            Assert.Equal(isOlderQuery, MembershipMessage.Parse(Write(layout.Message, family).Carrying(bytes[..length])).Fault is null);
        }
    });

    [Fact]
    public void MLDs_checksum_covers_the_addresses() =>
        Assert.Contains("checksum", MembershipMessage.Parse(Report.Leave(Group6).From(A("fe80::1")) with { Source = A("fe80::2") }).Fault);

    [Theory]
    [InlineData(4)]
    [InlineData(12)]
    public void Every_floating_code_has_the_RFCs_value_and_times_between_codes_round_either_way(int bits)
    {
        var (one, previous) = (1 << bits, -1);
        for (var code = 0; code < one * 16; code++)
        {
            var value = code < one * 8 ? code : (one + code % one) * (int)Math.Pow(2, code / one % 8 + 3);
            Assert.Equal(value, FloatingCode.Decode(code, bits));
            Assert.Equal((code, code), (FloatingCode.Encode(value, bits), FloatingCode.EncodeUp(value, bits)));
            if (code > 0) Assert.Equal((code - 1, code), (FloatingCode.Encode(value - 1, bits), FloatingCode.EncodeUp(previous + 1, bits)));
            previous = value;
        }

        Assert.Equal((one * 16 - 1, one * 16 - 1), (FloatingCode.Encode(int.MaxValue, bits), FloatingCode.EncodeUp(int.MaxValue, bits)));
    }

    [Fact]
    public void A_query_never_gives_hosts_more_time_or_other_routers_less_than_it_should()
    {
        var query = new Query(V3, Group4, Seconds(100)) { Robustness = 8, Interval = Seconds(1000) };
        Assert.Equal(query with { MaxResponseTime = Seconds(99.2), Robustness = 0, Interval = Seconds(1024) }, Reread(query));
        Assert.Equal(new Query(V2, Group4, Seconds(25.5)), Reread(query with { Version = V2 }));

        static MembershipMessage Reread(Query query) => MembershipMessage.Parse(query.From(Source4)).Value;
    }

    private static Parsed<MembershipMessage> Read(string hex) =>
        MembershipMessage.Parse(Report.Leave(Group4).From(Source4).Carrying(Bytes(hex)));

    private static Datagram Write(MembershipMessage message, Family family) => A(family.Pick("10.0.0.1", "fe80::1")) is var sender
        && message is Query query ? query.From(sender) : ((Report)message).From(sender);

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromMilliseconds(Math.Round(seconds * 1000));

    private static Address A(string text) => Address.Parse(text);
}
