using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Packets.RawPackets;
using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Pim.Rendezvous;

public sealed class AutoRpListenerTests
{
    // For 181 s: 10.9.0.1 has 224.0.0.0/4 but not 225.0.0.0/8, and 10.9.0.2 has 225.1.0.0/16.
    private const string Discovery = "12 02 00b5 00000000  0a090001 03 02 0004e0000000 0108e1000000  0a090002 02 01 0010e1010000";

    private readonly RpRouter router = new("pim", "auto-rp enable");

    [Theory]
    [InlineData("226.0.0.1", "10.9.0.1")]
    [InlineData("225.0.0.1", null)]
    [InlineData("225.1.0.1", "10.9.0.2")]
    [InlineData("224.0.1.40", null)]
    public void The_longest_range_decides_and_a_negative_one_has_no_RP(string group, string? rp)
    {
        router.Hear(Udp(Discovery));
        Assert.Equal(rp, router.RpOf(group));
    }

    [Fact]
    public void Announcements_count_only_while_no_mapping_agent_is_heard()
    {
        router.Hear(Udp("11 01 0000 00000000  0a090008 03 01 0008e2000000"));
        router.Hear(Udp("11 01 0000 00000000  0a090007 03 01 0008e2000000"));
        Assert.Equal("10.9.0.8", router.RpOf("226.0.0.1"));
        router.Hear(Udp(Discovery));
        router.RunTo(180);
        Assert.Equal("10.9.0.1", router.RpOf("226.0.0.1"));
        router.RunTo(181);
        Assert.Equal("10.9.0.8", router.RpOf("226.0.0.1"));
        router.RunTo(100_000);
        Assert.Equal("10.9.0.8", router.RpOf("226.0.0.1"));
    }

    [Fact]
    public void A_new_message_replaces_the_RP_of_a_range_and_the_ranges_of_an_RP()
    {
        router.Hear(Udp(Discovery));
        router.Hear(Udp("12 01 00b5 00000000  0a090001 03 01 0010e1010000"));
        Assert.Equal(("10.9.0.1", null), (router.RpOf("225.1.0.1"), router.RpOf("226.0.0.1")));
    }

    [Fact]
    public void A_flood_of_announcements_leaves_room_for_the_mapping_agent()
    {
        for (var rp = 0; rp < 1030; rp++) router.Hear(Udp($"11 01 0000 00000000  0a08{rp:x4} 03 01 0004e0000000"));
        router.Hear(Udp(Discovery));
        Assert.Equal(("10.9.0.1", 6), (router.RpOf("226.0.0.1"), router.Count(Counter.OverLimit)));
    }

    [Fact]
    public void A_boundary_for_its_group_keeps_a_message_out()
    {
        router.Type("int g1/0/1", "multicast boundary 224.0.1.40 32");
        router.Hear(Udp(Discovery));
        Assert.Equal((0, 1), (router.Facts.Count, router.Count(Counter.Filtered)));
    }

    [Fact]
    public void The_BSR_wins_unless_its_range_is_wider()
    {
        router.Hear(Udp(Discovery));
        router.Hear(Bsm("10.9.9.9", 64, "224.0.0.0/4 10.8.0.1"));
        Assert.Equal(("10.8.0.1", "10.9.0.2"), (router.RpOf("226.0.0.1"), router.RpOf("225.1.0.1")));
    }

    [Fact]
    public void Mappings_outlast_a_switchover_and_end_with_the_listening()
    {
        router.Hear(Udp(Discovery));
        router.RunTo(50);
        router.Switch(keepsFacts: true);
        router.Hear(Udp(Discovery));
        Assert.Contains("10.9.0.2                 -         181       00:00:50  00:03:01", router.Show("display pim rp-info"));
        router.Type("undo auto-rp enable");
        router.Hear(Udp(Discovery));
        Assert.Equal((0, 1), (router.Facts.Count, router.Count(Counter.NotEnabled)));
    }

    [Theory]
    [InlineData("22 00 00b5 00000000")]
    [InlineData("12 01 00b5 00000000  0a090001 03 01 0021e0000000")]
    [InlineData("12 01 00b5 00000000  0a090001 03 01 00080a000000")]
    [InlineData("12 01 00b5 00000000  e0000001 03 01 0004e0000000")]
    public void A_bad_message_is_counted_and_changes_nothing(string hex)
    {
        router.Hear(Udp(hex));
        Assert.Equal((0, 1), (router.Facts.Count, router.Count(Counter.Malformed)));
    }

    [Fact]
    public void A_message_that_is_cut_short_or_has_a_wrong_checksum_is_refused()
    {
        var hex = Discovery.Replace(" ", "");
        Assert.All(Enumerable.Range(0, hex.Length / 2), length => Assert.NotNull(AutoRpMessage.Parse(Udp(hex[..(2 * length)])).Fault));
        Assert.Equal(Counter.BadChecksum, AutoRpMessage.Parse(Udp(Discovery, checksum: 1)).Counter);
    }

    [Fact]
    public void Damaged_messages_never_name_an_RP_that_cannot_be_one()
    {
        var (random, whole) = (new Random(1), Udp(Discovery));
        for (var i = 0; i < 500; i++) router.Hear(whole with { Payload = Mutate(whole.Payload.Span, random) });
        Assert.True(router.Find("226.0.0.1").Rp is { IsUnicast: true });
        Assert.InRange(router.Count(Counter.Malformed), 1, 499);
    }

    private static Datagram Udp(string hex, byte checksum = 0) => new(
        A("10.9.9.9"),
        A(hex.StartsWith("11", StringComparison.Ordinal) ? "224.0.1.39" : "224.0.1.40"),
        IpProtocol.Udp,
        (byte[])[1, 0xF0, 1, 0xF0, 0, (byte)(8 + Bytes(hex).Length), 0, checksum, .. Bytes(hex)]);
}
