using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Pim.Rendezvous.Bsr;

/// <summary>A C-RP's advertisements (RFC 5059, 3.2), and what a BSR makes of them (3.3).</summary>
public sealed class CandidateRpTests
{
    [Fact]
    public void A_new_BSR_gets_three_quick_advertisements_and_then_one_each_interval()
    {
        var router = new RpRouter("pim", "c-rp 10.0.2.1 priority 5 holdtime 90 advertisement-interval 30");
        router.RunTo(10);
        router.Hear(Bsm("10.9.9.9"));
        router.RunTo(79);
        var sent = router.SentOf<CandidateRpAdvertisement>();
        var gaps = sent.Select((each, i) => each.At - (i == 0 ? 10 : sent[i - 1].At)).ToList();
        Assert.All(gaps[..3], gap => Assert.InRange(gap, 0, 3));
        Assert.Equal([30, 30], gaps[3..].Select(gap => Math.Round(gap, 3)));
        Assert.All(sent, each => Assert.Equal(new(A("10.0.2.1"), 5, TimeSpan.FromSeconds(90), [R("224.0.0.0/4")]), each.Message));
        Assert.Equal(
            (A("10.0.2.1"), A("10.9.9.9"), 0),
            (router.Sent[^1].Datagram.Source, router.Sent[^1].Datagram.Destination, router.Sent[^1].Port));
    }

    [Theory]
    [InlineData("permit", "224.0.0.0/4")]
    [InlineData("permit source 225.1.1.0 0.0.0.255;permit source 10.0.0.0 0.255.255.255", "225.1.1.0/24")]
    [InlineData("deny source 224.0.0.0 3.255.255.255;permit", "228.0.0.0/6 232.0.0.0/5")]
    [InlineData("permit source 225.0.0.0 0.255.255.255;deny source 225.1.0.0 0.0.255.255", "225.0.0.0/8")]
    [InlineData("permit source 225.0.0.1 0.255.255.0", "")]
    [InlineData("deny", "")]
    public void It_offers_the_ranges_that_its_ACL_permits(string rules, string ranges)
    {
        var router = new RpRouter(
            ["acl basic 2000", .. rules.Split(';').Select(rule => $"rule {rule}"), "pim", "c-rp 10.0.2.1 group-policy 2000"]);
        router.Hear(Bsm("10.9.9.9"));
        router.RunTo(10);
        Assert.Equal(ranges is "" ? [] : [$"10.9.9.9 180 {ranges}"], Offers(router));
    }

    [Fact]
    public void A_range_moves_to_a_zone_that_appears_and_a_wider_range_offers_the_zone_its_own()
    {
        var router = new RpRouter(
            "acl basic 2000", "rule permit source 239.1.1.0 0.0.0.255", "rule permit source 238.0.0.0 1.255.255.255",
            "pim", "c-rp 10.0.2.1 group-policy 2000");
        router.Hear(Bsm("10.9.9.9"));
        router.RunTo(10);
        router.Hear(Bsm("10.9.9.8", 64, "239.0.0.0/8 z"));
        router.RunTo(20);
        string[] expected =
        [
            "10.9.9.8 180 239.0.0.0/8 239.1.1.0/24", "10.9.9.9 0 239.1.1.0/24",
            "10.9.9.9 180 238.0.0.0/7", "10.9.9.9 180 238.0.0.0/7 239.1.1.0/24",
        ];
        Assert.Equal(expected, Offers(router));
    }

    [Fact]
    public void An_IPv6_zone_is_offered_its_sixteen_ranges_with_the_Z_bit_by_its_border()
    {
        var router = new RpRouter("int g1/0/2", "ipv6 multicast boundary scope 5", "ipv6 pim", "c-rp 2001:db8:2::1 bidir");
        router.Hear(Bsm("2001:db8::9", 64, "ff05::/16 z"));
        router.RunTo(10);
        var expected = Enumerable.Range(0, 16)
            .Select(flags => new EncodedRange(Prefix.Parse($"ff{flags:x}5::/16"), IsBidir: true, IsZone: true));
        Assert.Equal(expected, router.SentOf<CandidateRpAdvertisement>()[0].Message.Ranges);
    }

    [Theory]
    [InlineData("undo c-rp 10.0.2.1", "10.0.2.1")]
    [InlineData("int g1/0/2;shutdown", "10.0.1.1")]
    public void A_candidate_that_ends_is_withdrawn_at_once_even_after_a_switchover(string lines, string source)
    {
        var router = new RpRouter("pim", "c-rp 10.0.2.1");
        router.Hear(Bsm("10.9.9.9"));
        router.RunTo(10);
        router.Switch(keepsFacts: true);
        router.Sent.Clear();
        router.Type(lines.Split(';'));
        router.RunTo(100);
        Assert.Equal(["10.9.9.9 0 224.0.0.0/4"], Offers(router));
        Assert.Equal((10, A(source)), (Assert.Single(router.Sent).At, router.Sent[0].Datagram.Source));
    }

    [Fact]
    public void The_BSR_tells_of_a_new_RP_soon_and_of_a_lost_one_for_its_timeout()
    {
        var router = Elected();
        router.HearCandidate("10.9.0.1", 30);
        router.RunTo(230);
        (double, string)[] expected =
        [
            (5, ""), (15, "224.0.0.0/4 10.9.0.1,192,150"), (35, "224.0.0.0/4 10.9.0.1,192,0"), (95, "224.0.0.0/4 10.9.0.1,192,0"),
            (155, "224.0.0.0/4 10.9.0.1,192,0"), (215, ""),
        ];
        Assert.Equal(expected, router.Bootstraps.Where(sent => sent.Port == 1).Select(sent => (sent.At, Text(sent.Message))));
    }

    [Fact]
    public void Bidirectional_candidates_put_out_the_sparse_ones_of_their_range()
    {
        var router = Elected();
        router.HearCandidate("10.9.0.1", 180, R("225.0.0.0/8"), R("226.0.0.0/8"));
        router.HearCandidate("10.9.0.2", 180, R("225.0.0.0/8") with { IsBidir = true });
        Assert.Equal("225.0.0.0/8 b 10.9.0.2,192,180; 226.0.0.0/8 10.9.0.1,192,180", Next(router, 15));
        router.HearCandidate("10.9.0.2", 0, R("225.0.0.0/8"));
        Assert.Equal("225.0.0.0/8 10.9.0.1,192,180; 226.0.0.0/8 10.9.0.1,192,180", Next(router, 25));
    }

    [Fact]
    public void The_policy_judges_the_RP_and_each_range_and_also_those_already_held()
    {
        var router = Elected("acl advanced 3000", "rule permit ip source 10.9.0.1 0 destination 225.0.0.0 0.255.255.255");
        router.HearCandidate("10.9.0.2", 180, R("227.0.0.0/8"));
        router.Type("crp-policy 3000");
        router.HearCandidate("10.9.0.1", 180, R("225.0.0.0/8"), R("226.0.0.0/8"));
        router.HearCandidate("10.9.0.2", 180, R("225.0.0.0/8"));
        Assert.Equal("225.0.0.0/8 10.9.0.1,192,180; 227.0.0.0/8 10.9.0.2,192,0", Next(router, 15));
        Assert.Equal(2, router.Count(Counter.Filtered));
    }

    [Fact]
    public void A_router_that_is_not_the_BSR_keeps_no_candidates()
    {
        var router = Elected();
        router.HearCandidate("10.9.0.1", 180);
        router.Hear(Bsm("10.9.9.9", 200));
        router.HearCandidate("10.9.0.1", 180);
        Assert.Equal(("", 1), (router.Show("display pim c-rp"), router.Count(Counter.NotEnabled)));
    }

    /// <summary>A message has 14 bytes of its own, and here 22 for each range.</summary>
    [Theory]
    [InlineData("", new[] { 14 + 66 * 22, 14 + 34 * 22 })]
    [InlineData("undo bsm-fragment enable", new[] { 14 + 100 * 22 })]
    public void A_message_over_the_MTU_is_split_unless_that_is_switched_off(string line, int[] lengths)
    {
        var router = Elected("pim", line);
        router.HearCandidate("10.9.0.1", 180, [.. Enumerable.Range(0, 100).Select(i => R($"225.{i}.0.0/16"))]);
        router.RunTo(15);
        Assert.Equal(lengths, router.Sent.Where(sent => sent is (15, 1, _)).Select(sent => sent.Datagram.Payload.Length));
    }

    private static EncodedRange R(string prefix) => new(Prefix.Parse(prefix));

    private static RpRouter Elected(params string[] lines)
    {
        var router = new RpRouter([.. lines, "pim", "c-bsr 10.0.1.1"]);
        router.RunTo(5);
        return router;
    }

    private static string Next(RpRouter router, int seconds)
    {
        router.RunTo(seconds);
        return Text(router.Bootstraps[^1].Message);
    }

    /// <summary>Each different advertisement, as its BSR, its holdtime and its ranges.</summary>
    private static List<string> Offers(RpRouter router) =>
    [
        .. router.Sent.Where(sent => sent.Port == 0).Select(sent => (sent.Datagram.Destination, PimMessage.Parse(sent.Datagram).Value))
            .Select(sent => sent is (var bsr, CandidateRpAdvertisement offer)
                ? $"{bsr} {offer.Holdtime.TotalSeconds} {string.Join(' ', offer.Ranges.Select(range => range.Prefix))}"
                : null)
            .Distinct().Order(StringComparer.Ordinal),
    ];
}
