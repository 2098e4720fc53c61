using Fabric.Protocols.Pim.Rendezvous.Bsr;
using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Pim.Rendezvous.Bsr;

/// <summary>The tables of RFC 5059, 3.1.1 and 3.1.2. As a candidate, this router is 10.0.1.1 with priority 64.</summary>
public sealed class BsrElectionTests
{
    private const string Stand = "c-bsr 10.0.1.1";

    [Theory]
    [InlineData("AcceptAny", "10.9.9.1", 0, "AcceptPreferred", "10.9.9.1", true)]
    [InlineData("AcceptPreferred", "10.9.9.6", 100, "AcceptPreferred", "10.9.9.6", true)]
    [InlineData("AcceptPreferred", "10.9.9.1", 101, "AcceptPreferred", "10.9.9.1", true)]
    [InlineData("AcceptPreferred", "10.9.9.4", 100, "AcceptPreferred", "10.9.9.5", false)]
    [InlineData("AcceptPreferred", "10.9.9.5", 0, "AcceptPreferred", "10.9.9.5", true)]
    [InlineData("Candidate", "10.9.9.6", 100, "Candidate", "10.9.9.6", true)]
    [InlineData("Candidate", "10.9.9.6", 99, "Candidate", "10.9.9.5", false)]
    [InlineData("Candidate", "10.9.9.5", 64, "Candidate", "10.9.9.5", true)]
    [InlineData("Candidate", "10.9.9.5", 63, "Pending", null, true)]
    [InlineData("Pending", "10.9.9.1", 64, "Candidate", "10.9.9.1", true)]
    [InlineData("Pending", "9.9.9.9", 64, "Pending", null, true)]
    [InlineData("Elected", "9.9.9.9", 65, "Candidate", "9.9.9.9", true)]
    [InlineData("Elected", "10.9.9.1", 63, "Elected", "10.0.1.1", false)]
    public void A_message_moves_the_state_as_the_tables_say(
        string state, string bsr, int priority, string next, string? elected, bool forwards)
    {
        var router = In(state);
        router.Hear(Bsm(bsr, priority, "225.0.0.0/8 10.9.0.7"));
        Assert.Equal((next, elected), ($"{router.Global.State}", router.Global.Elected?.Address.ToString()));
        Assert.Equal(forwards ? [1, 2] : [], router.Bootstraps.Select(sent => sent.Port));
        Assert.Equal(forwards && elected is not null ? "10.9.0.7" : null, router.RpOf("225.0.0.1"));
    }

    [Theory]
    [InlineData("AcceptPreferred", 130, "AcceptAny")]
    [InlineData("Candidate", 130, "Pending")]
    [InlineData("Pending", 5, "Elected")]
    public void The_timer_moves_the_state(string state, int seconds, string next)
    {
        var router = In(state);
        router.RunTo(seconds - 0.001);
        Assert.Equal(state, $"{router.Global.State}");
        router.RunTo(seconds);
        Assert.Equal(next, $"{router.Global.State}");
    }

    /// <summary>Section 5: 5 + 2 log2(1 + the gap in priority), and an address delay.</summary>
    [Theory]
    [InlineData("10.0.0.1", 64, "10.0.0.1", 64, 5)]
    [InlineData("10.0.0.1", 64, "10.0.1.0", 64, 5.5)]
    [InlineData("128.0.0.0", 64, "10.0.0.1", 71, 12)]
    [InlineData("64.0.0.0", 0, "10.0.0.1", 255, 22.5)]
    [InlineData("2001::1", 64, "2001::1:0", 64, 5.25)]
    [InlineData("4000::", 63, "2001::1", 64, 8.5)]
    public void The_better_candidate_waits_less(string own, int priority, string stored, int storedPriority, double seconds) =>
        Assert.Equal(seconds, BsrTimers.Override(new(A(own), priority, 0), new(A(stored), storedPriority, 0)).TotalSeconds, 3);

    [Fact]
    public void The_BSR_speaks_each_minute_and_answers_a_rival_no_sooner_than_ten_seconds_after_that()
    {
        var router = In("Elected");
        router.RunTo(66);
        router.Hear(Bsm("10.9.9.9", 1));
        router.RunTo(100);
        router.Hear(Bsm("10.9.9.9", 1));
        router.RunTo(160);
        Assert.Equal([65, 75, 100, 160], router.Bootstraps.Where(sent => sent.Port == 1).Select(sent => sent.At));
    }

    [Fact]
    public void The_RP_set_is_refreshed_once_when_its_BSR_falls_silent()
    {
        var router = In("AcceptPreferred");
        router.RunTo(130 + 149);
        Assert.Equal("10.9.0.1", router.RpOf("226.0.0.1"));
        router.RunTo(130 + 150);
        Assert.Null(router.RpOf("226.0.0.1"));
    }

    [Fact]
    public void A_learned_zone_is_forgotten_after_its_timeout()
    {
        var router = new RpRouter();
        router.Hear(Bsm("10.9.9.9", 64, "239.0.0.0/8 z 10.9.0.1,1,9999"));
        router.RunTo(130 + 1299);
        Assert.Equal("10.9.0.1", router.RpOf("239.0.0.1"));
        router.RunTo(130 + 1300);
        Assert.Empty(router.Facts);
    }

    [Theory]
    [InlineData("undo c-bsr 10.0.1.1")]
    [InlineData("int g1/0/1;ip address 10.0.1.9 24")]
    public void A_BSR_that_stands_down_says_so_with_the_lowest_priority(string lines)
    {
        var router = In("Elected");
        router.HearCandidate("10.9.0.1", 180);
        router.Type(lines.Split(';'));
        var last = router.Bootstraps[^1].Message;
        Assert.Equal((A("10.0.1.1"), 0, "224.0.0.0/4 10.9.0.1,192,180"), (last.Bsr, last.Priority, Text(last)));
        Assert.Equal(BsrState.AcceptAny, router.Global.State);
    }

    [Theory]
    [InlineData(99, "Candidate")]
    [InlineData(101, "Elected")]
    public void A_new_candidate_contests_only_a_BSR_that_it_outweighs(int priority, string state)
    {
        var router = In("AcceptPreferred");
        router.Type($"{Stand} priority {priority}");
        router.RunTo(30);
        Assert.Equal(state, $"{router.Global.State}");
    }

    [Theory]
    [InlineData("", "candidate-bsr-win-election elected-bsr-lost-election")]
    [InlineData("undo snmp-agent trap enable pim candidate-bsr-win-election", "elected-bsr-lost-election")]
    [InlineData("undo snmp-agent trap enable pim", "")]
    public void Winning_and_losing_are_notified_as_configured(string line, string names)
    {
        var router = new RpRouter(line, "pim", Stand);
        router.RunTo(100);
        router.Hear(Bsm("10.9.9.9", 200));
        Assert.Equal(names, string.Join(' ', router.Notified));
    }

    [Fact]
    public void A_switchover_with_the_facts_changes_nothing_that_is_shown_or_sent()
    {
        string[] displays = ["display pim bsr-info", "display pim rp-info", "display pim c-rp", "display pim c-rp local"];
        Assert.Equal(Run(switches: false), Run(switches: true));

        List<string> Run(bool switches)
        {
            var router = new RpRouter("pim", $"{Stand} scope 239.0.0.0 8", "c-rp 10.0.2.1");
            router.Hear(Bsm("10.9.9.9", 64, "224.0.0.0/4 10.9.0.1"));
            router.RunTo(30);
            if (switches) router.Switch(keepsFacts: true);
            router.RunTo(100);
            Assert.Equal("10.0.2.1", router.RpOf("239.0.0.1"));
            var packets = router.Sent.Select(sent => $"{sent.At} {Convert.ToHexString(sent.Datagram.Payload.Span)}");
            return [.. displays.Select(router.Show), .. packets];
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void A_BSR_that_lost_its_facts_carries_on_from_a_neighbors_copy(int seconds)
    {
        var router = new RpRouter("pim", Stand);
        router.RunTo(seconds);
        router.Hear(Bsm("10.0.1.1", 64, "225.0.0.0/8 10.9.0.1") with { IsNoForward = true });
        Assert.Equal("10.9.0.1", router.RpOf("225.0.0.1"));
        router.RunTo(15);
        Assert.Equal("225.0.0.0/8 10.9.0.1,192,150", Text(router.Bootstraps[^1].Message));
    }

    private static RpRouter In(string state)
    {
        var router = new RpRouter("pim", state.StartsWith("Accept", StringComparison.Ordinal) ? "" : Stand);
        if (state is "AcceptPreferred" or "Candidate") router.Hear(Bsm("10.9.9.5", 100, "226.0.0.0/8 10.9.0.1"));
        if (state is "Elected") router.RunTo(5);
        router.Sent.Clear();
        return router;
    }
}
