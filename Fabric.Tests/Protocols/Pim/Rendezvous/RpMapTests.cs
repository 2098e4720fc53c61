using Fabric.Protocols.Pim.Rendezvous;
using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Pim.Rendezvous;

public sealed class RpMapTests
{
    /// <summary>The values are those of the formula in RFC 7761, 4.7.2, in unbounded integers.</summary>
    [Theory]
    [InlineData("225.1.1.0", 30, "10.9.0.1", 407122193)]
    [InlineData("225.1.1.3", 30, "10.9.0.2", 1570184280)]
    [InlineData("225.1.1.4", 30, "10.9.0.3", 1510291343)]
    [InlineData("225.1.1.9", 0, "138.9.0.1", 367708177)]
    [InlineData("ff0e::3", 126, "3ffe:b00:c18:1::10", 618631233)]
    [InlineData("ff0e::4", 126, "2001:db8::1", 1235910653)]
    public void The_hash_is_the_RFCs(string group, int length, string rp, uint value) =>
        Assert.Equal(value, LearnedRpIndex.Hash(A(group), length, A(rp)));

    [Theory]
    [InlineData("225.1.1.3", "10.9.0.2")]
    [InlineData("225.1.1.4", "10.9.0.3")]
    [InlineData("225.2.0.1", "10.9.0.5")]
    [InlineData("226.0.0.1", "10.9.0.6")]
    [InlineData("227.0.0.1", null)]
    public void The_longest_match_comes_first_then_the_priority_and_then_the_hash(string group, string? rp)
    {
        var router = new RpRouter();
        router.Hear(Bsm("10.9.9.9", 64, "225.1.1.0/24 10.9.0.1 10.9.0.2 10.9.0.3 10.9.0.4,193",
            "225.0.0.0/8 10.9.0.5,0", "226.0.0.0/8 10.9.0.6,1 10.9.0.7,2"));
        Assert.Equal(rp, router.RpOf(group));
    }

    /// <summary>The hash drops an address's first bit.</summary>
    [Fact]
    public void Equal_hashes_go_to_the_higher_address()
    {
        var router = new RpRouter();
        router.Hear(Bsm("10.9.9.9", 64, "224.0.0.0/4 10.9.0.1 138.9.0.1"));
        Assert.Equal("138.9.0.1", router.RpOf("225.1.1.9"));
    }

    [Theory]
    [InlineData("", "2001:DB8::2")]
    [InlineData("bsr-rp-mapping rfc2362", "2001:DB8::1")]
    public void RFC_2362_leaves_out_the_longest_match(string line, string? rp)
    {
        var router = new RpRouter("ipv6 pim", line);
        router.Hear(Bsm("2001:db8::9", 64, "ff00::/8 2001:db8::1,1", "ff0e::/16 2001:db8::2,2"));
        Assert.Equal(rp, router.RpOf("ff0e::1"));
    }

    [Theory]
    [InlineData("static-rp 10.8.0.1", "225.0.0.1", "10.9.0.1")]
    [InlineData("static-rp 10.8.0.1", "226.0.0.1", "10.8.0.1")]
    [InlineData("static-rp 10.8.0.1;static-rp 10.8.0.2", "226.0.0.1", "10.8.0.2")]
    [InlineData("static-rp 10.8.0.1 preferred;static-rp 10.8.0.2", "225.0.0.1", "10.8.0.1")]
    [InlineData("static-rp 10.8.0.1 2000 preferred", "225.0.0.1", "10.9.0.1")]
    [InlineData("static-rp 10.8.0.1 2000 preferred", "225.1.0.1", "10.8.0.1")]
    [InlineData("static-rp 10.8.0.1 bidir", "226.0.0.1", null)]
    [InlineData("static-rp 10.8.0.1 preferred", "232.0.0.1", null)]
    public void A_static_RP_is_a_backup_unless_it_is_preferred(string lines, string group, string? rp)
    {
        var router = new RpRouter(["acl basic 2000", "rule permit source 225.1.0.0 0.0.255.255", "pim", .. lines.Split(';')]);
        router.Hear(Bsm("10.9.9.9", 64, "225.0.0.0/8 10.9.0.1"));
        Assert.Equal(rp, router.RpOf(group));
    }

    /// <summary>RFC 3956, sections 4, 5 and 6.3.</summary>
    [Theory]
    [InlineData("ff7e:140:2001:db8:beef:feed::1234", "2001:DB8:BEEF:FEED::1")]
    [InlineData("ff75:f20:2001:db8::1", "2001:DB8::F")]
    [InlineData("ff7e:220:2001:db8:dead::1", "2001:DB8::2")]
    [InlineData("ff7e:330:2001:db8:beef::1", "2001:DB8:BEEF::3")]
    [InlineData("ff7e:020:2001:db8::1", "2001:DB8::99")]
    [InlineData("ff7e:100:2001:db8::1", "2001:DB8::99")]
    [InlineData("ff7e:141:2001:db8::1", "2001:DB8::99")]
    [InlineData("ff7e:140:fe80::1", "2001:DB8::99")]
    [InlineData("ff7e:140:ff05::1", "2001:DB8::99")]
    [InlineData("ff7e:140:0:1::1", "2001:DB8::99")]
    [InlineData("fffe:120:2001:db8::1", "2001:DB8::99")]
    public void A_valid_embedded_RP_wins_over_any_other(string group, string? rp) =>
        Assert.Equal(rp, new RpRouter("ipv6 pim", "static-rp 2001:db8::99 preferred").RpOf(group));

    [Theory]
    [InlineData("239.1.1.1", "10.9.0.3")]
    [InlineData("239.1.2.1", null)]
    [InlineData("239.2.0.1", "10.9.0.2")]
    [InlineData("238.0.0.1", "10.9.0.1")]
    [InlineData("ff15::1", "2001:DB8::5")]
    [InlineData("ff05::1", null)]
    [InlineData("ff1e::1", "2001:DB8::E")]
    public void A_group_takes_an_RP_only_from_the_narrowest_zone_that_has_it(string group, string? rp)
    {
        var router = new RpRouter();
        router.Hear(Bsm("10.9.9.1", 64, "224.0.0.0/4 10.9.0.1", "239.2.0.0/24 10.9.0.1"));
        router.Hear(Bsm("10.9.9.2", 64, "239.0.0.0/8 z 10.9.0.2", "238.0.0.0/8 10.9.0.2"));
        router.Hear(Bsm("10.9.9.3", 64, "239.1.0.0/16 z", "239.1.1.0/24 10.9.0.3"));
        router.Hear(Bsm("2001:db8::9", 64, "ff00::/8 2001:db8::e"));
        router.Hear(Bsm("2001:db8::8", 64, "ff15::/16 z 2001:db8::5"));
        Assert.Equal(rp, router.RpOf(group));
    }

    [Fact]
    public void A_bidirectional_range_is_neither_passed_over_nor_run_as_sparse()
    {
        var router = new RpRouter("pim");
        router.Hear(Bsm("10.9.9.9", 64, "224.0.0.0/4 10.9.0.1", "225.0.0.0/8 b 10.9.0.2"));
        Assert.Equal(new(TreeMode.Sparse), router.Find("225.0.0.1"));
        router.Type("bidir-pim enable");
        Assert.Equal(new(TreeMode.Bidir, A("10.9.0.2")), router.Find("225.0.0.1"));
    }

    [Fact]
    public void Past_the_limit_a_bidirectional_RP_forwards_nothing_and_static_ones_come_first()
    {
        var router = new RpRouter("pim", "bidir-pim enable", "bidir-rp-limit 2", "static-rp 10.9.0.9 bidir");
        router.Hear(Bsm("10.9.9.9", 64, "225.0.0.0/8 b 10.9.0.2", "226.0.0.0/8 b 10.9.0.1"));
        Assert.Equal(new(TreeMode.Bidir), router.Find("225.0.0.1"));
        Assert.Equal(("10.9.0.1", "10.9.0.9"), (router.RpOf("226.0.0.1"), router.RpOf("227.0.0.1")));
    }
}
