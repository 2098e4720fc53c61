using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Vpns;
using static Fabric.Tests.Protocols.Bgp.BgpHex;

namespace Fabric.Tests.Protocols.Bgp.Wire;

public sealed class BgpMessageTests
{
    private const string Ten = "18 0a0102";
    private const string V6NextHop = "20010db8 00000000 00000000 00000002";

    private const string NoRd = "00000000 00000000", Rd = "0000 0064 00000001";

    /// <summary>10.1.2.0/24 under 100:1 with the label 1000, behind 10.0.0.2.</summary>
    private const string Vpnv4 = "800e20 0001 80 0c" + NoRd + "0a000002 00 70 003e81" + Rd + "0a0102";
    private const string Mdt = "800e1a 0001 42 04 0a000002 00 80" + Rd + "01010101 ef010101";

    private static readonly VpnTag Distinguisher = VpnTag.Parse("100:1")!.Value;
    private static readonly PathAttributes Plain = new(PathOrigin.Igp, AsPath.Of(65002), Address.Parse("10.0.0.2"));

    public static TheoryData<string, int> Fatal => new()
    {
        { "00" + Marker[2..] + "0013 04", 0x0101 },
        { Marker + "0012 04", 0x0102 },
        { Marker + "1001 02", 0x0102 },
        { Message(4, "00"), 0x0102 },
        { Message(1, "04 fdea"), 0x0102 },
        { Message(9, ""), 0x0103 },
        { OpenOf("03 fdea 005a 0a000002"), 0x0201 },
        { OpenOf("04 fdea 0002 0a000002"), 0x0206 },
        { OpenOf("04 fdea 005a 00000000"), 0x0203 },
        { OpenOf(capabilities: "4102 fdea"), 0x0200 },
        { OpenOf(capabilities: "0209"), 0x0200 },
        { Message(1, "04 fdea 005a 0a000002 02 0100"), 0x0204 },
        { Message(2, "0009 0000"), 0x0301 },
        { UpdateOf(Usual + "406300", Ten), 0x0302 },
        { UpdateOf(Usual, "21 0a01020304"), 0x030A },
        { UpdateOf(Usual, "18 0a01"), 0x030A },
        { UpdateOf(Origin + Hops + "800e0c 0001 02 03 0a0000 00 18 0a0102"), 0x0309 },
        { UpdateOf(Vpnv4.Replace("00 70", "00 50") + Origin + Hops), 0x0309 },
        { UpdateOf(Mdt.Replace("00 80", "00 78") + Origin + Hops), 0x0309 },
        { UpdateOf("800f03 000102 800f03 000102"), 0x0301 },
    };

    [Fact]
    public void An_Open_of_a_four_byte_AS_carries_AS_TRANS_and_its_capabilities()
    {
        var open = new Open(4_200_000_000, 180, Address.Parse("1.2.3.4"), [BgpFamily.IPv4Unicast, new(Family.IPv6, Safi.Multicast)]);
        var hex = OpenOf("04 5ba0 00b4 01020304", "0104 00010001 0104 00020002 0200 4104 fa56ea00");
        Assert.Equal(Bytes(hex), open.ToBytes());
        Assert.Equal(open, Parse(hex));
    }

    [Fact]
    public void An_Open_without_capabilities_offers_IPv4_unicast() => Assert.Equal(
        new Open(7, 0, Address.Parse("1.2.3.4"), [BgpFamily.IPv4Unicast]) { HasFourByteAs = false, HasRefresh = false },
        Parse(Message(1, "04 0007 0000 01020304 00")));

    [Theory]
    [InlineData("10.1.2.0/24", 1, "10.0.0.2", Usual, Ten)]
    [InlineData("0.0.0.0/0", 1, "10.0.0.2", Usual, "00")]
    [InlineData("10.1.2.0/24", 2, "10.0.0.2", "800e0d 0001 02 04 0a000002 00" + Ten + Origin + Hops, "")]
    [InlineData("2001:db8::/32", 1, "2001:db8::2", "800e1a 0002 01 10" + V6NextHop + "00 20 20010db8" + Origin + Hops, "")]
    public void Each_family_is_announced_in_its_own_place(string prefix, byte safi, string nextHop, string attributes, string announced)
    {
        var routes = new Announcement(Plain with { NextHop = Address.Parse(nextHop) }, [new((Safi)safi, Prefix.Parse(prefix))]);
        Assert.Equal([Bytes(UpdateOf(attributes, announced))], Update.Announcing(routes, true));
        Assert.Equal(new Update([], [routes]), Parse(UpdateOf(attributes, announced)));
    }

    [Theory]
    [InlineData("10.1.2.0/24", Vpnv4)]
    [InlineData("2001:db8::/32", "800e2d 0002 80 18" + NoRd + "00000000 00000000 0000ffff 0a000002 00 78 003e81" + Rd + "20010db8")]
    public void A_VPN_route_has_a_label_a_distinguisher_targets_and_a_connector(string prefix, string reach)
    {
        ValueList<VpnTag> targets = [.. "100:1 1.2.3.4:5 70000:6".Split(' ').Select(text => VpnTag.Parse(text)!.Value)];
        var (pe, nlri) = (Address.Parse("1.1.1.1"), new Nlri(Safi.Vpn, Prefix.Parse(prefix), Distinguisher));
        var routes = new Announcement(Plain.For(targets, pe) with { Label = 1000 }, [nlri]);
        var hex = UpdateOf(reach + Origin + Hops + "c01018 0002006400000001 0102010203040005 0202000111700006 c01406 0001 01010101");
        Assert.Equal([Bytes(hex)], Update.Announcing(routes, hasFourByteAs: true));
        Assert.Equal(new Update([], [routes]), Parse(hex));
        Assert.Equal(targets, routes.Attributes.Targets);
        Assert.Equal(pe, routes.Attributes.Connector);
    }

    [Fact]
    public void Each_VPN_route_of_an_Update_keeps_its_own_label_and_a_withdrawn_one_has_none()
    {
        var two = (Update)Parse(UpdateOf(Vpnv4.Replace("800e20", "800e2d") + "60 007d01" + Rd + "0b" + Origin + Hops));
        Assert.Equal(
            ["1000 10.1.2.0/24", "2000 11.0.0.0/8"], two.Announced.Select(it => $"{it.Attributes.Label} {it.Destinations[0].Prefix}"));
        Assert.Equal([Bytes(UpdateOf("800f10 0001 80 60 800000" + Rd + "0b"))], Update.Withdrawing(two.Announced[1].Destinations));
    }

    [Fact]
    public void An_MDT_route_has_a_distinguisher_a_PE_and_a_group()
    {
        var routes = new Announcement(Plain, [Nlri.OfDomain(Distinguisher, Address.Parse("1.1.1.1"), Address.Parse("239.1.1.1"))]);
        Assert.Equal([Bytes(UpdateOf(Mdt + Origin + Hops))], Update.Announcing(routes, hasFourByteAs: true));
        Assert.Equal(new Update([], [routes]), Parse(UpdateOf(Mdt + Origin + Hops)));
        Assert.Empty(((Update)Parse(UpdateOf(Mdt.Replace("ef010101", "0a010101") + Origin + Hops))).Announced);
    }

    [Theory]
    [InlineData("c0140e 0001" + Rd + "01010101", "1.1.1.1")]
    [InlineData("c01406 0002 01010101", "")]
    [InlineData("c01406 0001 e0000001", "")]
    [InlineData("c01402 0001", "")]
    public void A_connector_counts_only_if_it_names_a_router(string attribute, string pe) =>
        Assert.Equal(pe, $"{((Update)Parse(UpdateOf(Vpnv4 + Origin + Hops + attribute))).Announced[0].Attributes.Connector}");

    [Fact]
    public void A_speaker_of_two_byte_numbers_carries_the_wider_ones_in_AS4_PATH()
    {
        var routes = new Announcement(Plain with { AsPath = AsPath.Of(7, 70000) }, [new(Safi.Unicast, Prefix.Parse("10.1.2.0/24"))]);
        const string As4Path = "c0110a 0202 00000007 00011170";
        var sent = Update.Announcing(routes, hasFourByteAs: false);
        Assert.Equal([Bytes(UpdateOf(Origin + "400206 0202 0007 5ba0" + NextHop + As4Path, Ten))], sent);

        var back = (Update)Parse(UpdateOf(Origin + "400208 0203 0009 0007 5ba0" + NextHop + As4Path, Ten), hasFourByteAs: false);
        Assert.Equal("9 7 70000", $"{back.Announced[0].Attributes.AsPath}");
    }

    [Fact]
    public void An_unknown_attribute_is_passed_on_as_partial_only_if_it_is_transitive() => Assert.Equal(
        [new OpaqueAttribute(0xe0, 0x63, [1, 2])],
        ((Update)Parse(UpdateOf(Usual + "c06302 0102 806401 00", Ten))).Announced[0].Attributes.Others);

    [Theory]
    [MemberData(nameof(Fatal))]
    public void A_message_that_ends_the_session_names_its_error(string hex, int error) =>
        Assert.Equal((BgpError)error, Assert.IsType<Fault>(Parse(hex)).Error);

    [Theory]
    [InlineData("400101 03" + Hops + NextHop)]
    [InlineData("c00101 00" + Hops + NextHop)]
    [InlineData(Origin + "400206 0202 0000fdea" + NextHop)]
    [InlineData(Origin + "400206 0201 00000000" + NextHop)]
    [InlineData(Origin + Hops + "400304 e0000001")]
    [InlineData(Origin + Hops)]
    [InlineData(Hops + NextHop)]
    [InlineData(Usual + "800403 000001")]
    [InlineData(Usual + "c00803 000001")]
    [InlineData(Usual + "c06309 00")]
    public void The_routes_of_an_Update_with_a_faulty_attribute_count_as_withdrawn(string attributes)
    {
        var update = Assert.IsType<Update>(Parse(UpdateOf(attributes, Ten)));
        Assert.Equal(("10.1.2.0/24", 0), ($"{Assert.Single(update.Withdrawn).Prefix}", update.Announced.Count));
        Assert.NotNull(update.Flaw);
    }

    [Theory]
    [InlineData("c00703 000001")]
    [InlineData("400601 00")]
    [InlineData("400101 02")]
    [InlineData("400504 000000c8 800904 01010101")]
    public void An_attribute_that_the_route_can_do_without_is_left_out(string extra) =>
        Assert.Equal(Plain, ((Update)Parse(UpdateOf(Usual + extra, Ten), isExternal: true)).Announced[0].Attributes);

    [Fact]
    public void Many_routes_of_any_family_fill_messages_of_at_most_4096_bytes() => Assert.All(BgpFamily.All, family =>
    {
        var first = Address.Parse(family.Family.Pick("10.0.0.0", "2001:db8::"));
        var nlri = new Nlri(family.Safi, default, GroupBits: family.Safi is Safi.Mdt ? 0xEF010101 : 0);
        ValueList<Nlri> all = [.. Enumerable.Range(0, 3000).Select(n => nlri with { Prefix = Prefix.Host(first.Plus((uint)n)) })];
        var announcing = Update.Announcing(new(Plain with { NextHop = first }, all), hasFourByteAs: true);
        var withdrawing = Update.Withdrawing(all);
        Assert.All(announcing.SkipLast(1).Concat(withdrawing.SkipLast(1)), message => Assert.InRange(message.Length, 4000, 4096));
        Assert.Equal(all, announcing.SelectMany(message => Read(message).Announced[0].Destinations));
        Assert.Equal(all, withdrawing.SelectMany(message => Read(message).Withdrawn));

        static Update Read(byte[] message) => (Update)BgpMessage.Parse(message, new(true, false));
    });

    [Fact]
    public void No_garbled_message_throws_and_what_is_accepted_can_be_passed_on()
    {
        var random = new Random(1);
        string[] seeds =
        [
            OpenOf(), UpdateOf(Usual + "c00708 00011170 01010101 c01008 0002006400000001 800a04 01010101", Ten, Ten),
            UpdateOf("800e1a 0002 01 10" + V6NextHop + "00 20 20010db8" + Origin + Hops + "c01106 0201 00011170"),
            UpdateOf(Vpnv4 + Origin + Hops + "c01406 0001 01010101"), UpdateOf(Mdt + Origin + Hops),
        ];
        for (var round = 0; round < 30_000; round++)
        {
            var bytes = Bytes(seeds[round % seeds.Length]);
            for (var n = random.Next(1, 4); n > 0; n--) bytes[random.Next(18, bytes.Length)] = (byte)random.Next(random.Next(1, 257));
            if (BgpMessage.Parse(bytes, new(random.Next(2) == 0, false)) is not Update update) continue;
            foreach (var routes in update.Announced)
            {
                var again = BgpMessage.Parse(Assert.Single(Update.Announcing(routes, true)), new(true, false));
                Assert.Equal(new Update([], [routes]), again);
            }
        }
    }
}
