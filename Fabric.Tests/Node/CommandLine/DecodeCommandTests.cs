using System.IO.Compression;
using Fabric.Node.CommandLine;
using Fabric.Node.LineCards;
using Fabric.Tests.Dataplane;
using Fabric.Tests.Support;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Node.CommandLine;

public sealed class DecodeCommandTests
{
    private const string Leave =
        """{"frame":2,"message":"leave","from":"10.0.0.1","to":"224.0.0.2","protocol":"igmp","version":2,"group":"225.0.0.1"}""";

    private static readonly byte[] Data = Frames.Data(Frames.Sample("IPv4"));
    private static readonly byte[] LeaveFrame = Sealed("224.0.0.2", Frames.Igmp, "17 00 0000 e1000001");

    [Theory]
    [InlineData("pcap", false)]
    [InlineData("pcap", true)]
    [InlineData("nanoseconds", false)]
    [InlineData("nanoseconds", true)]
    [InlineData("enhanced", false)]
    [InlineData("enhanced", true)]
    [InlineData("simple", false)]
    [InlineData("obsolete", true)]
    [InlineData("gzip", false)]
    public void Every_container_gives_the_same_line_and_none_for_data(string format, bool isBig) =>
        Assert.Equal((Leave + "\n", null), Decode(Capture(format, isBig, 1, Data, LeaveFrame)));

    [Fact]
    public void Each_section_has_its_own_byte_order_and_interfaces() =>
        Assert.Equal(
            (Leave + "\n", null), Decode([.. Capture("enhanced", true, 101, Data[14..]), .. Capture("enhanced", false, 1, LeaveFrame)]));

    [Theory]
    [InlineData(1, "01005e000002 020000000001 88a8 0007 8100 e064 0800", " vlan 7 vlan 100")]
    [InlineData(113, "0002 0001 0006 0200000000010000 0800", "")]
    [InlineData(276, "0800 0000 00000002 0001 02 06 0200000000010000", "")]
    [InlineData(101, "", "")]
    public void Tags_and_cooked_headers_are_read(int linkType, string header, string vlans) => Assert.Equal(
        ($"1{vlans} 10.0.0.1 > 224.0.0.2 leave protocol=igmp version=2 group=225.0.0.1\n", null),
        Decode(Capture("pcap", false, linkType, [.. Bytes(header), .. LeaveFrame[14..]]), json: false));

    [Theory]
    [InlineData("20 00 0000  0001 0002 ffff  0013 0004 00000007", "pim-hello holdtime=65535 dr-priority=7")]
    [InlineData("23 00 0000  0100 0a000002  00 01 00d2  01000020 e1000001 0000 0001  01000520 0a090001",
        "pim-prune upstream=10.0.0.2 holdtime=210 groups=[group=225.0.0.1/32 prunes=[address=10.9.0.1 is-sparse is-rp-tree]]")]
    [InlineData("25 00 0000  01000020 e1000001  0100 0a090001  8000000a 00000002",
        "pim-assert source=10.9.0.1 group=225.0.0.1 is-rp-tree preference=10 metric=2")]
    [InlineData("2f 00 0000", "unsupported protocol=pim type=15")]
    [InlineData("25 00 0000  01000020", "error: the message is cut short")]
    public void A_PIM_message_is_named_as_labs_name_it(string hex, string text) => Assert.Equal(
        ($"1 10.0.0.1 > 224.0.0.13 {text}\n", null), Decode(Capture("pcap", false, 1, Sealed("224.0.0.13", Frames.Pim, hex)), json: false));

    [Theory]
    [InlineData("1f 20 0000  e8010101 0a090001 0a000009 0a000001  40 000007",
        "mtrace-query version=1 source=10.9.0.1 group=232.1.1.1 receiver=10.0.0.9 client=10.0.0.1 query-id=7 max-hops=32")]
    [InlineData("1e 01 0000  00000000 0a090001 0a000009 0a000001  40 000007  00000001 0a000102 0a000002 0a000101"
        + "00000005 00000004 ffffffff  03 01 10 07",
        "mtrace-reply version=1 source=10.9.0.1 receiver=10.0.0.9 client=10.0.0.1 query-id=7 max-hops=1 hops=[incoming=10.0.1.2 "
        + "outgoing=10.0.0.2 upstream=10.0.1.1 input-packets=5 output-packets=4 protocol=PIM prefix-length=16 ttl-threshold=1 "
        + "code=NOT_FORWARDING]")]
    [InlineData("1f 20 0000  e8010101 0a090001 0a000009 0a000001  40 000007  0000", "error: a response block is cut short")]
    public void An_mtrace_message_is_shown_with_its_hops(string hex, string text) => Assert.Equal(
        ($"1 10.0.0.1 > 224.0.0.2 {text}\n", null), Decode(Capture("pcap", false, 1, Sealed("224.0.0.2", Frames.Igmp, hex)), json: false));

    [Fact]
    public void An_MSDP_message_is_shown_once_at_the_segment_that_completes_it()
    {
        const string Head = "04 0003  01 0014 01 0a00", Tail = "0001 00000020 e1000001 0a090001";
        byte[][] segments = [Segment(100, Head), Segment(100, Head), Segment(109, Tail + "04 0003"), Segment(130, "04 0002")];
        Assert.Equal(
            [
                "1 msdp-keepalive", "3 msdp-sa rp=10.0.0.1 entries=[source=10.9.0.1 group=225.0.0.1]", "3 msdp-keepalive",
                "4 error: the capture lacks 4 bytes of the stream", "4 error: the length 2 is impossible", "",
            ],
            Decode(Capture("pcap", false, 1, segments), json: false).Output.Replace(" 10.0.0.1 > 10.0.0.2", "").Split('\n'));

        static byte[] Segment(int sequence, string hex) =>
            Frames.Ip(Frames.Channel("10.0.0.1", "10.0.0.2"), 6, Bytes($"c000 027f {sequence:x8} 00000000 5018 ffff 0000 0000 {hex}"));
    }

    [Fact]
    public void A_BGP_Update_is_read_with_the_AS_numbers_that_its_Open_has_agreed_to()
    {
        var hex = Protocols.Bgp.BgpHex.OpenOf(capabilities: "0200")
            + Protocols.Bgp.BgpHex.UpdateOf("40010100 400204 0201 fdea 400304 0a000001", "08 0b") + new string('0', 38);
        var segment = Frames.Ip(Frames.Channel("10.0.0.1", "10.0.0.2"), 6, Bytes($"c000 00b3 00000001 00000000 5018 ffff 0000 0000 {hex}"));
        Assert.Equal(
            [
                "1 bgp-open as=65002 hold-time=90 id=10.0.0.2 families=[ipv4 unicast]",
                "1 bgp-update announced=[destinations=[family=ipv4 unicast prefix=11.0.0.0/8] next-hop=10.0.0.1 as-path=65002]",
                "1 error: its marker is wrong", "",
            ],
            Decode(Capture("pcap", false, 1, segment), json: false).Output.Replace(" 10.0.0.1 > 10.0.0.2", "").Split('\n'));
    }

    [Fact]
    public void A_bad_packet_is_an_error_line_and_the_rest_is_read() => Assert.Equal(
        ("""{"frame":1,"error":"an IPv4 length is wrong"}""" + $"\n{Leave}\n", null),
        Decode(Capture("pcap", false, 1, LeaveFrame[..^1], LeaveFrame)));

    [Fact]
    public void IP_fragments_are_put_together()
    {
        var hello = Sealed("224.0.0.13", Frames.Pim, $"20 00 0000  fffe 0040 {new string('a', 128)}  0001 0002 0009");
        var parts = new LinkFragments(TimeProvider.System).Split(hello, mtu: 68).Reverse();
        Assert.Equal(
            ("1 ip-fragment\n2 10.0.0.1 > 224.0.0.13 pim-hello holdtime=9\n", null),
            Decode(Capture("pcap", false, 1, [.. parts]), json: false));
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("23 0a 20 76 65", "not a pcap or pcapng file: it begins with the bytes 230A2076")]
    [InlineData("d4c3b2a1 0200 0400 00000000 00000000 ffff0000 69000000", "link type 105 is not Ethernet, Linux cooked or raw IP")]
    [InlineData("d4c3b2a1 0200 0400 00000000 00000000 ffff0000 01000000  00000000 00000000 ffffffff ffffffff",
        "a length of 4294967295 bytes is over the limit of 16777216, in the part that begins at byte 24")]
    [InlineData("0a0d0d0a 1c000000 4d3c2b1a 0100 0000 ffffffffffffffff 20000000",
        "a block's two lengths differ, in the part that begins at byte 0")]
    [InlineData("0a0d0d0a 1c000000 4d3c2b1a 0100 0000 ffffffffffffffff 1c000000  03000000 10000000 00000000 10000000",
        "a packet is from interface 0, which no block describes, in the part that begins at byte 28")]
    public void A_damaged_file_is_refused_with_the_cause_and_the_place(string hex, string error) =>
        Assert.Equal(("", $"a.pcap: {error}."), Decode(Bytes(hex)));

    [Theory]
    [InlineData("pcap", 16 + 42)]
    [InlineData("enhanced", 32 + 44)]
    public void A_file_that_is_cut_short_gives_its_whole_frames_first(string format, int lastLength)
    {
        var file = Capture(format, false, 1, Data, LeaveFrame, LeaveFrame);
        var error = $"a.pcap: after frame 2: the file is cut short, in the part that begins at byte {file.Length - lastLength}.";
        Assert.All(Enumerable.Range(1, lastLength - 1), cut => Assert.Equal((Leave + "\n", error), Decode(file[..^cut])));
    }

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_refused() => Assert.NotNull(Decode(Capture("gzip", false, 1, LeaveFrame)[..^4]).Error);

    [Theory]
    [InlineData("pcap")]
    [InlineData("enhanced")]
    [InlineData("simple")]
    [InlineData("gzip")]
    public void No_damage_does_worse_than_a_refusal(string format)
    {
        var (random, file) = (new Random(1), Capture(format, false, 1, LeaveFrame, LeaveFrame));
        Assert.InRange(Enumerable.Range(0, 500).Count(_ => Decode(Mutate(file, random)).Error is not null), 1, 499);
    }

    private static byte[] Sealed(string to, byte protocol, string hex) =>
        Frames.Ip(Frames.Channel("10.0.0.1", to), protocol, Bytes(hex).With(2, Frames.Word(Frames.Checksum(Bytes(hex)))));

    private static byte[] Capture(string format, bool isBig, int linkType, params byte[][] frames)
    {
        if (format is "gzip") return Zipped(Capture("pcap", isBig, linkType, frames));
        return format is "pcap" or "nanoseconds"
            ?
            [
                .. Words(format is "pcap" ? 0xA1B2C3D4 : 0xA1B23C4D), .. Halves(2, 4), .. Words(0, 0, 65535, linkType),
                .. frames.SelectMany(frame => Words(0, 0, frame.Length, frame.Length).Concat(frame)),
            ]
            :
            [
                .. Block(0x0A0D0D0A, [.. Words(0x1A2B3C4D), .. Halves(1, 0), .. Words(-1, -1)]),
                .. Block(1, [.. Halves(linkType, 0), .. Words(0)]),
                .. Block(4, [.. Words(0)]),
                .. frames.SelectMany(frame => format is "simple"
                    ? Block(3, [.. Words(frame.Length), .. frame])
                    : Block(format is "enhanced" ? 6 : 2, [.. Words(0, 0, 0, frame.Length, frame.Length), .. frame])),
            ];

        IEnumerable<byte> Octets(long value, int count) =>
            Enumerable.Range(0, count).Select(i => (byte)(value >> 8 * (isBig ? count - 1 - i : i)));
        IEnumerable<byte> Words(params long[] values) => values.SelectMany(value => Octets(value, 4));
        IEnumerable<byte> Halves(params long[] values) => values.SelectMany(value => Octets(value, 2));
        byte[] Block(long type, byte[] body) =>
            [.. Words(type, 12 + (body.Length + 3 & ~3)), .. body, .. new byte[-body.Length & 3], .. Words(12 + (body.Length + 3 & ~3))];
    }

    private static byte[] Zipped(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (var zip = new GZipStream(zipped, CompressionLevel.Fastest)) zip.Write(bytes);
        return zipped.ToArray();
    }

    private static (string Output, string Error) Decode(byte[] file, bool json = true)
    {
        using var folder = new TemporaryFolder();
        using var output = new StringWriter();
        File.WriteAllBytes(folder.PathOf("a.pcap"), file);
        var error = Record.Exception(() => DecodeCommand.Run(folder.PathOf("a.pcap"), json, output));
        return (output.ToString(), error is null ? null : Assert.IsType<RefusedException>(error).Message.Replace(folder.Path + "/", ""));
    }
}
