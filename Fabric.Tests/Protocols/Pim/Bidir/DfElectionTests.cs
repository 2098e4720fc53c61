using System.Globalization;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Tests.Protocols.Pim.Bidir;

/// <summary>
/// RFC 5015, figure 3. This router is 10, at cost 50. A message is its kind, its sender and its cost, then its target and cost.
/// In Lose the DF is router 1, at cost 40. In Backoff the best offer is that of router 2, at cost 30.
/// </summary>
public sealed class DfElectionTests
{
    private const string Wins = "Offer Offer Offer Winner";

    /// <summary>The state and the DF just after the events, and all that is sent if nobody says more.</summary>
    [Theory]
    [InlineData("Offer", "", "Offer -", Wins)]
    [InlineData("Offer", "Winner 3 20", "Lose 3", "")]
    [InlineData("Offer", "Pass 3 90 2 20", "Lose 2", "")]
    [InlineData("Offer", "Backoff 3 90 2 20", "Offer -", Wins)]
    [InlineData("Offer", "Offer 3 20", "Offer -", Wins)]
    [InlineData("Offer", "Backoff 3 90 10 50", "Offer -", Wins)]
    [InlineData("Offer", "Pass 3 90 10 50", "Win 10", "")]
    [InlineData("Offer", "Winner 3 90", "Offer 3", Wins)]
    [InlineData("Offer", "Pass 3 90 2 80", "Offer 2", Wins)]
    [InlineData("Offer", "Backoff 3 90 2 80", "Offer 3", Wins)]
    [InlineData("Offer", "Offer 3 90", "Offer -", Wins)]
    [InlineData("Offer", "cost none", "Offer -", "Offer Offer Offer")]
    [InlineData("Lose", "Winner 3 20", "Lose 3", "")]
    [InlineData("Lose", "Pass 1 40 2 20", "Lose 2", "")]
    [InlineData("Lose", "Backoff 3 40 2 20", "Lose 3", "")]
    [InlineData("Lose", "Offer 3 20", "Offer 1", Wins)]
    [InlineData("Lose", "Backoff 3 90 10 50", "Offer 3", Wins)]
    [InlineData("Lose", "Pass 3 90 10 50", "Offer 3", Wins)]
    [InlineData("Lose", "Winner 1 90", "Offer 1", Wins)]
    [InlineData("Lose", "Offer 3 90", "Offer 1", Wins)]
    [InlineData("Lose", "goodbye 1", "Offer -", Wins)]
    [InlineData("Lose", "goodbye 2", "Lose 1", "")]
    [InlineData("Lose", "cost 39", "Offer 1", Wins)]
    [InlineData("Lose", "cost 41", "Lose 1", "")]
    [InlineData("Win", "Winner 3 20", "Lose 3", "")]
    [InlineData("Win", "Pass 3 90 2 20", "Lose 2", "")]
    [InlineData("Win", "Backoff 3 90 2 20", "Lose 3", "")]
    [InlineData("Win", "Offer 3 20", "Backoff 10", "Backoff>3 Pass>3")]
    [InlineData("Win", "Backoff 3 90 10 50", "Offer 3", Wins)]
    [InlineData("Win", "Pass 3 90 10 50", "Offer 3", Wins)]
    [InlineData("Win", "Winner 3 90", "Offer 3", Wins)]
    [InlineData("Win", "Offer 3 90", "Win 10", "Winner")]
    [InlineData("Win", "cost 60", "Win 10", "Winner Winner Winner")]
    [InlineData("Win", "cost none", "Offer -", "Offer Offer Offer")]
    [InlineData("Backoff", "", "Backoff 10", "Pass>2")]
    [InlineData("Backoff", "Winner 3 20", "Lose 3", "")]
    [InlineData("Backoff", "Backoff 3 90 2 20", "Lose 3", "")]
    [InlineData("Backoff", "Offer 3 20", "Backoff 10", "Backoff>3 Pass>3")]
    [InlineData("Backoff", "Backoff 3 90 10 50", "Offer 3", Wins)]
    [InlineData("Backoff", "Pass 3 90 10 50", "Offer 3", Wins)]
    [InlineData("Backoff", "Winner 3 90", "Offer 3", Wins)]
    [InlineData("Backoff", "Offer 3 90", "Win 10", "Winner")]
    [InlineData("Backoff", "cost 31", "Backoff 10", "Pass>2")]
    [InlineData("Backoff", "cost none", "Offer -", "Offer Offer Offer")]
    // At equal cost the higher address wins.
    [InlineData("Win", "Offer 3 50", "Win 10", "Winner")]
    [InlineData("Win", "Offer 11 50", "Backoff 10", "Backoff>11 Pass>11")]
    // What the figure leaves open, or Fabric adds to it.
    [InlineData("Backoff", "cost 29", "Win 10", "Winner Winner Winner")]
    [InlineData("Backoff", "goodbye 2", "Win 10", "Winner Winner Winner")]
    [InlineData("Win", "restart 3", "Win 10", "Winner Winner Winner")]
    [InlineData("Lose", "restart 1", "Offer -", Wins)]
    [InlineData("Lose", "cost none;Offer 11 none", "Lose 1", "")]
    [InlineData("Lose", "cost none;Offer 1 none", "Lose -", "")]
    [InlineData("Lose", "via 1;via 2", "Offer 1", "Offer Offer Offer")]
    [InlineData("Lose", "via 2;via 3", "Lose 1", "")]
    [InlineData("Offer", "cost none;Pass 3 90 10 50", "Offer 3", "Offer Offer Offer")]
    [InlineData("Win", "Offer 7 20", "Win 10", "")]
    [InlineData("Win", "restore", "Win 10", "Winner Winner Winner")]
    [InlineData("Lose", "restore;Winner 1 40", "Lose 1", "")]
    public void An_election_follows_the_table(string start, string events, string then, string sent)
    {
        foreach (var ip in new[] { 4, 6 })
        {
            var link = In(start, ip);
            foreach (var each in events.Split(';', StringSplitOptions.RemoveEmptyEntries)) Happen(link, each);
            Assert.Equal(then, StateOf(link));
            link.RunTo(link.Now + 5);
            Assert.Equal(sent, Sent(link));
        }
    }

    /// <summary>Section 3.6: OPlow is 50 to 100 ms, OPhigh is 300 ms, and the Backoff period is 1 s.</summary>
    [Theory]
    [InlineData("Offer", "Offer 3 90", 0.05, 0.1)]
    [InlineData("Offer", "Offer 3 20", 0.3, 0.3)]
    [InlineData("Lose", "Offer 3 20", 0.3, 0.3)]
    [InlineData("Offer", "Backoff 3 90 10 50", 1.05, 1.1)]
    [InlineData("Offer", "Backoff 3 90 2 20", 1.05, 1.1)]
    [InlineData("Backoff", "cost 31", 1, 1)]
    [InlineData("Offer", "Pass 3 90 10 50", 60, 60)]
    public void The_next_message_waits_for_its_timer(string start, string what, double least, double most)
    {
        var link = In(start);
        var from = link.Now;
        Happen(link, what);
        link.RunTo(from + 61);
        Assert.InRange(Math.Round(link.Take<DfMessage>()[0].At - from, 3), least, most);
    }

    [Fact]
    public void A_router_without_a_path_ends_with_no_forwarder_and_offers_again_when_it_has_one()
    {
        var link = In("Win");
        Happen(link, "cost none");
        link.RunTo(link.Now + 1);
        Assert.Equal("Lose -", StateOf(link));
        Assert.All(link.Take<DfMessage>(),
            each => Assert.Equal((0x7FFF_FFFFu, 0xFFFF_FFFFu), (each.Message.Preference, each.Message.Metric)));
        Happen(link, "cost 900");
        link.RunTo(link.Now + 1);
        Assert.Equal("Win 10", StateOf(link));
    }

    [Fact]
    public void A_forwarder_whose_RP_goes_away_tells_the_link()
    {
        var link = In("Win");
        link.Obey([new(OrderOf(link, "50"), Removed: true)]);
        Assert.Empty(link.Facts.OfType<DfFact>());
        Assert.Equal(0xFFFF_FFFF, Assert.Single(link.Take<DfMessage>()).Message.Metric);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0)]
    public void A_restored_election_lasts_only_if_it_is_ordered_again(bool isOrdered, int left)
    {
        var link = In("Win");
        link.Restore();
        if (isOrdered) Happen(link, "cost 50");
        link.RunTo(link.Now + 61);
        Assert.Equal(left, link.Facts.OfType<DfFact>().Count());
    }

    [Fact]
    public void A_Hello_goes_before_the_first_Offer()
    {
        var link = new RouterLink(4);
        Happen(link, "cost 50");
        link.RunTo(0.1);
        Assert.IsType<Hello>(link.Take<PimMessage>()[0].Message);
        Assert.NotEqual(0, link.Count(Counter.DfElectionSent));
    }

    private static RouterLink In(string state, int ip = 4)
    {
        var link = new RouterLink(ip);
        foreach (var router in new[] { 1, 2, 3, 11 }) link.HearHello(router);
        Happen(link, "cost 50");
        if (state is "Lose") Happen(link, "Winner 1 40");
        if (state is not "Offer") link.RunTo(6);
        if (state is "Backoff") Happen(link, "Offer 2 30");
        Assert.StartsWith(state, StateOf(link));
        link.TakeSent();
        return link;
    }

    private static void Happen(RouterLink link, string what)
    {
        switch (what.Split(' '))
        {
            case ["cost", var cost]: link.Obey([new(OrderOf(link, cost))]); break;
            case ["via", var router]: link.Obey([new(OrderOf(link, "none") with { Gateway = link.Host(Number(router)) })]); break;
            case ["goodbye", var router]: link.HearHello(Number(router), new(TimeSpan.Zero)); break;
            case ["restart", var router]: link.HearHello(Number(router), RouterLink.Lasting with { GenerationId = 2 }); break;
            case ["restore"]: link.Restore(); break;
            case [var kind, var sender, var cost, .. var target]:
                var message = new DfMessage(Enum.Parse<DfSubtype>(kind), link.Source(1), MetricOf(cost).Preference, MetricOf(cost).Cost)
                {
                    Target = target is [var who, var offer] ? new(link.Host(Number(who)), 10, MetricOf(offer).Cost) : default,
                    Interval = TimeSpan.FromSeconds(1),
                };
                link.Receive(message.From(link.Host(Number(sender))));
                break;
            default: throw new ArgumentException(what);
        }
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static DfMetric MetricOf(string cost) => cost is "none" ? DfMetric.Infinite : new(10, (uint)Number(cost));

    private static DfOrder OrderOf(RouterLink link, string cost) => new(RouterLink.Name, link.Source(1), MetricOf(cost));

    private static string StateOf(RouterLink link) => link.Facts.OfType<DfFact>()
        .Select(fact => $"{fact.State} {(fact.Forwarder is { } df ? RouterLink.NumberOf(df.Address) : "-")}").Single();

    private static string Sent(RouterLink link) => string.Join(' ', link.Take<DfMessage>().Select(each => each.Message).Select(message =>
        message.Subtype < DfSubtype.Backoff ? $"{message.Subtype}" : $"{message.Subtype}>{RouterLink.NumberOf(message.Target.Address)}"));
}
