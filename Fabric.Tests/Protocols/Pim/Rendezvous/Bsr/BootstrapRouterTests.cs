using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Pim.Rendezvous.Bsr;

/// <summary>What is taken from a Bootstrap message, and where it goes on to (RFC 5059, 3.1.3, 3.1.5, 3.4, 3.5 and 4.1.1).</summary>
public sealed class BootstrapRouterTests
{
    private static readonly Bootstrap Plain = Bsm("10.9.9.9", 64, "224.0.0.0/4 10.9.0.1");

    [Theory]
    [InlineData("", 2, "RpfFailed")]
    [InlineData("", 3, "NotEnabled")]
    [InlineData("int g1/0/1;pim bsr-boundary", 1, "Filtered")]
    [InlineData("acl basic 2000;rule permit source 10.9.9.8 0;pim;bsr-policy 2000", 1, "Filtered")]
    public void A_message_that_fails_a_check_is_counted_and_changes_nothing(string lines, int port, string reason)
    {
        var router = new RpRouter(lines.Split(';'));
        router.Hear(Plain, port);
        Assert.Equal((1, 0, 0), (router.Count(Enum.Parse<Counter>(reason)), router.Facts.Count, router.Sent.Count));
    }

    [Theory]
    [InlineData("224.0.0.1", "224.0.0.0/4 10.9.0.1")]
    [InlineData("10.9.9.9", "10.0.0.0/8 z 10.9.0.1")]
    [InlineData("2001:db8::9", "ff00::/8 z 2001:db8::1")]
    [InlineData("fe80::2", "ff00::/8 2001:db8::1")]
    public void An_impossible_BSR_or_zone_is_malformed(string bsr, string range)
    {
        var router = new RpRouter();
        router.Hear(Bsm(bsr, 64, range));
        Assert.Equal((1, 0), (router.Count(Counter.Malformed), router.Facts.Count));
    }

    [Theory]
    [InlineData("", "239.1.0.0/16 z", "1 2")]
    [InlineData("pim;undo bsm-reflection enable", "224.0.0.0/4", "2")]
    [InlineData("int g1/0/2;pim bsr-boundary", "224.0.0.0/4", "1")]
    [InlineData("int g1/0/2;multicast boundary 239.0.0.0 8", "239.1.0.0/16 z", "1")]
    [InlineData("int g1/0/2;multicast boundary 239.0.0.0 8", "239.1.0.0/16", "1 2")]
    [InlineData("int g1/0/2;multicast boundary 239.1.0.0 16", "239.0.0.0/8 z", "1 2")]
    [InlineData("int g1/0/1;multicast boundary 239.0.0.0 8", "239.0.0.0/8 z", "")]
    [InlineData("int g1/0/2;ipv6 multicast boundary scope 5", "ff14::/16 z", "1")]
    [InlineData("int g1/0/2;ipv6 multicast boundary scope 5", "ff08::/16 z", "1 2")]
    public void A_message_goes_on_to_every_link_that_is_not_its_border(string lines, string range, string ports)
    {
        var (router, message) = (new RpRouter(lines.Split(';')), Bsm(range.Contains(':') ? "2001:db8::9" : "10.9.9.9", 64, range));
        router.Hear(message);
        Assert.Equal(ports, string.Join(' ', router.Bootstraps.Where(sent => sent.Message == message).Select(sent => sent.Port)));
    }

    [Theory]
    [InlineData("225.0.0.0/8 10.9.0.2", "10.9.0.2")]
    [InlineData("225.0.0.0/8 10.9.0.1,3 10.9.0.2,2", "10.9.0.2")]
    [InlineData("225.0.0.0/8 10.9.0.1,1,0 10.9.0.2,2", "10.9.0.2")]
    [InlineData("225.0.0.0/8", null)]
    [InlineData("226.0.0.0/8 10.9.0.2", "10.9.0.1")]
    public void A_listed_range_is_replaced_and_any_other_is_kept(string range, string? rp)
    {
        var router = new RpRouter();
        router.Hear(Bsm("10.9.9.9", 64, "225.0.0.0/8 10.9.0.1,1 10.9.0.2,2"));
        router.Hear(Bsm("10.9.9.9", 64, range));
        Assert.Equal(rp, router.RpOf("225.0.0.1"));
    }

    [Fact]
    public void A_new_hash_length_holds_for_the_whole_zone_unless_the_message_is_empty()
    {
        var router = new RpRouter();
        router.Hear(Bsm("10.9.9.9", 64, "225.1.1.0/24 10.9.0.1 10.9.0.2 10.9.0.3"));
        router.Hear(Bsm("10.9.9.9") with { HashLength = 24 });
        Assert.Equal("10.9.0.3", router.RpOf("225.1.1.4"));
        router.Hear(Bsm("10.9.9.9", 64, "226.0.0.0/8 10.9.0.1") with { HashLength = 24 });
        Assert.Equal("10.9.0.2", router.RpOf("225.1.1.4"));
    }

    [Fact]
    public void A_range_changes_only_once_all_its_RPs_have_come_under_one_tag()
    {
        var router = new RpRouter();
        router.Hear(Plain);
        router.Hear(Half("10.9.0.2,1", tag: 8));
        router.Hear(Half("10.9.0.3,2", tag: 9));
        router.Hear(Half("10.9.0.3,2", tag: 9));
        Assert.Equal("10.9.0.1", router.RpOf("225.0.0.1"));
        router.Hear(Half("10.9.0.4,3", tag: 9));
        Assert.Equal("10.9.0.3", router.RpOf("225.0.0.1"));

        static Bootstrap Half(string rp, int tag) =>
            Plain with { Tag = tag, Ranges = [Bsm("10.9.9.9", 64, $"224.0.0.0/4 {rp}").Ranges[0] with { RpCount = 2 }] };
    }

    [Theory]
    [InlineData("10.9.9.9", "239.0.0.0/8", "10.9.0.0")]
    [InlineData("2001:db8::9", "ff05::/16", "2001:db8::")]
    public void Fragments_fit_name_their_zone_and_add_up_in_any_order(string bsr, string zone, string rps) =>
        Assert.All(Enumerable.Range(0, 12), seed =>
        {
            var (random, first) = (new Random(seed), Prefix.Parse(zone));
            var ranges = Enumerable.Range(1, 11).Select(i => $"{Prefix.Host(first.Address.Plus((uint)i))}").Prepend($"{zone} z");
            var whole = Bsm(bsr, 64, [.. ranges.Select(range => range
                + string.Concat(Enumerable.Range(1, random.Next(60)).Select(rp => $" {A(rps).Plus((uint)rp)}")))]);
            var room = random.Next(100, 1500);
            var fragments = BootstrapLayout.Fragments(whole, room).ToArray();
            Assert.All(fragments, part => Assert.InRange(part.From(A(bsr)).Payload.Length, 0, room));
            Assert.All(fragments, part => Assert.Equal(whole.Ranges[0].Groups, part.Ranges[0].Groups));

            RpRouter fromWhole = new(), fromParts = new();
            fromWhole.Hear(whole);
            random.Shuffle(fragments);
            foreach (var part in fragments) fromParts.Hear(part);
            Assert.Equal(whole.Ranges.Sum(range => range.RpCount) + 1, fromParts.Facts.Count);
            Assert.Empty(fromWhole.Facts.ChangesTo(fromParts.Facts));
        });

    [Fact]
    public void A_new_neighbor_gets_each_zones_last_message_and_is_told_not_to_forward_it()
    {
        var (router, scoped) = (new RpRouter(), Bsm("10.9.9.8", 3, "239.0.0.0/8 z", "239.1.0.0/16 b 10.9.0.2"));
        router.Hear(Bsm("10.9.9.9", 64, "226.0.0.0/8 10.9.0.3") with { Tag = 6 });
        router.Hear(Plain);
        router.Hear(scoped);
        router.Sent.Clear();
        router.Hear(new Hello(TimeSpan.MaxValue).From(A("10.0.2.2")), port: 2);
        Assert.Equal([(0, 2, Plain with { IsNoForward = true }), (0, 2, scoped with { IsNoForward = true })], router.Bootstraps);
    }

    [Theory]
    [InlineData(60, false, "10.9.0.1")]
    [InlineData(61, false, null)]
    [InlineData(10, true, null)]
    public void A_no_forward_message_needs_no_RPF_check_but_only_at_the_start(int seconds, bool knowsBsr, string? rp)
    {
        var router = new RpRouter();
        if (knowsBsr) router.Hear(Bsm("10.9.9.1"));
        router.RunTo(seconds);
        router.Hear(Plain with { IsNoForward = true }, port: 2);
        Assert.Equal(rp, router.RpOf("225.0.0.1"));
        Assert.DoesNotContain(router.Bootstraps, sent => sent.Message.IsNoForward);
    }

    [Theory]
    [InlineData("pim;bsr-policy 2000")]
    [InlineData("undo multicast routing")]
    public void A_BSR_that_is_no_longer_allowed_is_forgotten_with_its_RPs(string lines)
    {
        var router = new RpRouter();
        router.Hear(Plain);
        router.Type(lines.Split(';'));
        Assert.Equal((null, null), (router.RpOf("225.0.0.1"), router.Global?.Elected));
    }

    [Fact]
    public void A_flood_is_held_to_the_limits_and_what_was_known_is_still_refreshed()
    {
        var router = new RpRouter();
        for (var i = 0; i < 40; i++) router.Hear(Bsm("10.9.9.9", 64, $"239.{i}.0.0/16 z"));
        router.Hear(Plain);
        router.RunTo(100);
        router.Hear(Bsm("10.9.9.9", 64, [.. Enumerable.Range(0, 1100).Select(i => $"225.{i / 256}.{i % 256}.0/24 10.9.0.2")]));
        Assert.Equal((32 + 1 + 1024, 8 + 77), (router.Facts.Count, router.Count(Counter.OverLimit)));
        router.Hear(Plain);
        router.RunTo(200);
        Assert.Equal("10.9.0.1", router.RpOf("226.0.0.1"));
    }

    [Fact]
    public void Neither_a_loop_nor_a_flood_is_passed_on()
    {
        var router = new RpRouter("pim", "undo bsm-reflection enable");
        router.Hear(Plain);
        router.Hear(Plain);
        Assert.Single(router.Sent);
        for (var tag = 100; tag < 400; tag++) router.Hear(Bsm("10.9.9.9") with { Tag = tag });
        Assert.Equal((256, 45), (router.Sent.Count, router.Count(Counter.RateLimited)));
    }
}
