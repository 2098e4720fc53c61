using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Sessions;
using static Fabric.Tests.Protocols.Bgp.BgpHex;

namespace Fabric.Tests.Protocols.Bgp.Peering;

public sealed class BgpSessionTests
{
    private static readonly string TwoRoutes = UpdateOf(Usual, "18 0a0101 18 0a0102");

    /// <summary>RFC 4271, 8.2.2, with the subcodes of RFC 6608. A session that has ended goes on listening, which is Active.</summary>
    [Theory]
    [InlineData("OpenSent", "open", "OpenConfirm", "Keepalive")]
    [InlineData("OpenSent", "open of another AS", "Active", "2/2")]
    [InlineData("OpenSent", "open of another family", "Active", "2/7")]
    [InlineData("OpenSent", "keepalive", "Active", "5/1")]
    [InlineData("OpenSent", "update", "Active", "5/1")]
    [InlineData("OpenSent", "notification", "Active", "")]
    [InlineData("OpenSent", "bad header", "Active", "1/2")]
    [InlineData("OpenSent", "tcp fails", "Active", "")]
    [InlineData("OpenSent", "stop", "Idle", "6/2")]
    [InlineData("OpenConfirm", "keepalive", "Established", "")]
    [InlineData("OpenConfirm", "open", "Active", "5/2")]
    [InlineData("OpenConfirm", "update", "Active", "5/2")]
    [InlineData("OpenConfirm", "notification", "Active", "")]
    [InlineData("OpenConfirm", "bad header", "Active", "1/2")]
    [InlineData("OpenConfirm", "tcp fails", "Active", "")]
    [InlineData("OpenConfirm", "stop", "Idle", "6/2")]
    [InlineData("Established", "keepalive", "Established", "")]
    [InlineData("Established", "update", "Established", "")]
    [InlineData("Established", "bad update", "Active", "3/10")]
    [InlineData("Established", "open", "Active", "5/3")]
    [InlineData("Established", "notification", "Active", "")]
    [InlineData("Established", "bad header", "Active", "1/2")]
    [InlineData("Established", "tcp fails", "Active", "")]
    [InlineData("Established", "stop", "Idle", "6/2")]
    [InlineData("Established", "new identifier", "Active", "6/6")]
    [InlineData("Established", "new timers", "Established", "")]
    [InlineData("Established", "reset", "Active", "6/4")]
    [InlineData("Established", "refresh", "Established", "RouteRefresh")]
    public void Each_event_leads_to_the_state_and_the_message_of_the_RFC(string state, string happens, string next, string sent)
    {
        var peer = new ScriptedPeer();
        var (line, order) = (peer.Reach(Enum.Parse<BgpState>(state)), (BgpPeerOrder)peer.Context.Order);
        Assert.Equal(state, $"{peer.State}");
        switch (happens)
        {
            case "open": line.Say(OpenOf()); break;
            case "open of another AS": line.Say(OpenOf(capabilities: "4104 00000007")); break;
            case "open of another family": line.Say(OpenOf(capabilities: "0104 00020001")); break;
            case "keepalive": line.Say(Alive); break;
            case "update": line.Say(TwoRoutes); break;
            case "bad update": line.Say(UpdateOf(Usual, "21")); break;
            case "notification": line.Say(Message(3, "0602")); break;
            case "bad header": line.Say(Marker + "ffff 02"); break;
            case "tcp fails": line.Break(); break;
            case "stop": peer.Obey(new Change(order with { Hindrance = BgpPeerOrder.Ignored })); break;
            case "new identifier": peer.Obey(new Change(order with { Id = Address.Parse("1.1.1.1") })); break;
            case "new timers": peer.Obey(new Change(order with { Timers = new(1, 3) })); break;
            case "reset": peer.Obey(new Change(new ResetBgp(order.Peer, BgpFamily.IPv4Unicast, ResetKind.Session))); break;
            default: peer.Obey(new Change(new ResetBgp(order.Peer, BgpFamily.IPv4Unicast, ResetKind.Import))); break;
        }

        Assert.Equal((next, sent, next is "Active" or "Idle"), ($"{peer.State}", line.HearInBrief(), line.IsClosed));
    }

    [Theory]
    [InlineData("OpenSent", 240, "^$")]
    [InlineData("OpenConfirm", 90, "^Keepalive( Keepalive){1,2}$")]
    [InlineData("Established", 90, "^Keepalive( Keepalive){1,2}$")]
    public void A_silent_peer_is_given_up_after_the_lower_hold_time(string state, int seconds, string meanwhile)
    {
        var peer = new ScriptedPeer();
        var line = peer.Reach(Enum.Parse<BgpState>(state));
        peer.Wait(seconds - 0.01);
        Assert.Matches(meanwhile, line.HearInBrief());
        peer.Wait(0.01);
        Assert.Equal("4/0", line.HearInBrief());
    }

    [Fact]
    public void A_hold_time_of_zero_stops_both_timers()
    {
        var peer = new ScriptedPeer();
        var line = peer.Answer();
        line.Say(OpenOf("04 fdea 0000 0a000002") + Alive);
        peer.Wait(86400);
        Assert.Equal(("Open Keepalive", BgpState.Established), (line.HearInBrief(), peer.State));
    }

    [Fact]
    public void The_wait_between_failed_attempts_doubles_up_to_the_retry_time()
    {
        var peer = new ScriptedPeer();
        foreach (var seconds in new[] { 1, 2, 4, 8, 16, 32, 32 })
        {
            var (count, failedAt) = (peer.Attempts.Count, peer.Context.Now);
            peer.Attempts[^1].Line.Break();
            peer.Wait(seconds);
            Assert.InRange((Assert.Single(peer.Attempts.Skip(count)).At - failedAt).TotalSeconds, 0.75 * seconds, seconds);
        }
    }

    [Theory]
    [InlineData("10.0.0.1", false, false)]
    [InlineData("10.0.0.1", true, false)]
    [InlineData("10.0.0.3", false, true)]
    [InlineData("10.0.0.3", true, true)]
    public void Of_two_connections_the_one_that_the_higher_identifier_opened_stays(string id, bool outgoingFirst, bool keepsOutgoing)
    {
        var peer = new ScriptedPeer(id);
        var (outgoing, incoming) = (peer.Answer(), peer.Dial());
        foreach (var line in outgoingFirst ? new[] { outgoing, incoming } : [incoming, outgoing]) line.Say(OpenOf());
        var (kept, lost) = keepsOutgoing ? (outgoing, incoming) : (incoming, outgoing);
        Assert.Equal(("Open Keepalive", "Open 6/7"), (kept.HearInBrief(), lost.HearInBrief()));
    }

    [Fact]
    public void A_further_connection_does_not_disturb_an_established_one()
    {
        var peer = new ScriptedPeer();
        peer.Reach(BgpState.Established).Say(TwoRoutes);
        peer.Dial().Say(OpenOf());
        peer.Dial().Say(Marker + "0000 00");
        Assert.Equal((BgpState.Established, 2), (peer.State, peer.Routes.Count()));
    }

    [Fact]
    public void Messages_read_the_same_however_they_are_split_or_joined()
    {
        var stream = Bytes(OpenOf() + Alive + TwoRoutes + UpdateOf(Usual, "10 0a09", withdrawn: "18 0a0101"));
        foreach (var size in Enumerable.Range(1, stream.Length))
        {
            var peer = new ScriptedPeer();
            var line = peer.Answer();
            foreach (var piece in stream.Chunk(size)) line.Say(piece);
            Assert.Equal(["10.1.2.0/24", "10.9.0.0/16"], peer.Routes);
        }
    }

    [Theory]
    [InlineData("400101 07" + Hops + NextHop, "attribute Origin is faulty")]
    [InlineData(Origin + "400206 0201 00000007" + NextHop, "does not begin with AS 65002")]
    public void A_faulty_attribute_costs_its_routes_and_is_counted_and_logged_once(string attributes, string reason)
    {
        var peer = new ScriptedPeer();
        peer.Reach(BgpState.Established).Say(TwoRoutes + string.Concat(Enumerable.Repeat(UpdateOf(attributes, "18 0a0101"), 3)));
        Assert.Equal((BgpState.Established, "10.1.2.0/24", 3), (peer.State, peer.Routes.Single(), peer.Reading.Flawed));
        Assert.Single(peer.Context.Notices, notice => notice.Contains(reason));
    }

    [Fact]
    public void A_peer_that_passes_its_limit_loses_its_routes_and_waits_for_a_reset()
    {
        var peer = new ScriptedPeer(limit: 2);
        var line = peer.Reach(BgpState.Established);
        line.Say(TwoRoutes + TwoRoutes + UpdateOf(Usual, "10 0a09", withdrawn: "18 0a0101"));
        Assert.Equal(BgpState.Established, peer.State);

        line.Say(TwoRoutes);
        peer.Wait(3600);
        Assert.Equal([new Notification(BgpError.TooManyRoutes, [0, 1, 1, 0, 0, 0, 2])], line.Hear());
        Assert.Equal((BgpState.Idle, 0, 1), (peer.State, peer.Routes.Count(), peer.Attempts.Count));
        Assert.Contains("more than 2 ipv4 unicast routes", peer.Context.Notices[^1]);

        peer.Obey(new Change(new ResetBgp(ScriptedPeer.Far, BgpFamily.IPv4Unicast, ResetKind.Session)));
        peer.Wait(1);
        Assert.Equal(2, peer.Attempts.Count);
    }

    [Fact]
    public void A_peer_that_stops_reading_fills_no_queue_and_later_gets_the_newest_of_each_route()
    {
        const int Count = 30_000;
        var peer = new ScriptedPeer();
        var line = peer.Reach(BgpState.Established);
        for (var med = 1u; med <= 5; med++) peer.Obey(Routes(Count, med));
        peer.Obey(Routes(100, 5).Select(change => change with { Removed = true }));
        Assert.InRange(peer.Context.Connections.Single().Unsent.Length, 1, 2 * Connection.Window);
        Assert.Equal(Count, peer.Reading.Owed);

        var (table, announced) = (new Dictionary<Nlri, uint?>(), 0);
        foreach (var update in line.Hear().Cast<Update>())
        {
            foreach (var nlri in update.Withdrawn) table.Remove(nlri);
            foreach (var (attributes, destinations) in update.Announced)
            {
                foreach (var nlri in destinations) (table[nlri], announced) = (attributes.Med, announced + 1);
            }
        }

        Assert.Equal((Count - 100, 5u, 0), (table.Count, table.Values.Distinct().Single(), peer.Reading.Owed));
        Assert.InRange(announced, Count, 2 * Count);
    }

    [Fact]
    public void Standing_routes_are_sent_when_the_session_rises_and_again_on_a_refresh()
    {
        var peer = new ScriptedPeer();
        peer.Obey(Routes(3, 1));
        var line = peer.Reach(BgpState.OpenConfirm);
        foreach (var message in new[] { Alive, Message(5, "0001 00 01") })
        {
            line.Say(message);
            var routes = Assert.Single(((Update)Assert.Single(line.Hear())).Announced);
            Assert.Equal((ScriptedPeer.Near, 3), (routes.Attributes.NextHop, routes.Destinations.Count));
        }

        line.Say(Message(5, "0002 00 01") + Message(5, "0019 00 46"));
        Assert.Equal((BgpState.Established, ""), (peer.State, line.HearInBrief()));
    }

    private static IEnumerable<Change> Routes(int count, uint med) => Enumerable.Range(0, count).Select(n => new Change(new BgpRouteOrder(
        ScriptedPeer.Far, new(Safi.Unicast, Prefix.Host(Address.Parse("11.0.0.0").Plus((uint)n))),
        new(PathOrigin.Igp, AsPath.Of(65001), Address.Any(Family.IPv4)) { Med = med })));
}
