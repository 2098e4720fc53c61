using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Tests.Protocols.Links;
using Fabric.Tests.Protocols.Pim;

namespace Fabric.Tests.Protocols.Bfd;

/// <summary>The neighbor is the DR. It sends every 400 ms with a multiplier of 5, so it is missed after 2 s.</summary>
public sealed class BfdLinkTests
{
    private const int Neighbor = 20;

    public static TheoryData<int> Families => [4, 6];

    [Theory, MemberData(nameof(Families))]
    public void A_silent_neighbor_is_dropped_after_the_detection_time_and_told_why(int ip)
    {
        var link = Established(ip);

        link.RunTo(1.999);
        Assert.Equal(Neighbor, link.DesignatedRouter);
        Sent(link);
        link.RunTo(2);

        Assert.Equal(TestLink.Own, link.DesignatedRouter);
        link.RunTo(60);
        var sent = Sent(link);
        Assert.Equal(2, sent[0].At);
        Assert.All(sent, each =>
            Assert.Equal((SessionState.Down, Diagnostic.DetectionTimeExpired), (each.Packet.State, each.Packet.Diagnostic)));
        Assert.Empty(link.Facts.OfType<BfdSessionFact>());
    }

    [Theory]
    [InlineData("Down", TestLink.Own)]
    [InlineData("AdminDown", Neighbor)]
    public void A_neighbor_that_says_Down_is_dropped_and_one_that_says_AdminDown_is_kept(string state, int router)
    {
        var link = Established(4);

        Hear(link, Enum.Parse<SessionState>(state));
        Assert.Equal(router, link.DesignatedRouter);
        link.RunTo(60);

        Assert.Equal(router, link.DesignatedRouter);
    }

    [Fact]
    public void A_neighbor_without_BFD_is_kept_and_asked_at_the_slow_rate()
    {
        var link = new RouterLink(4, 0, "bfd enable");
        link.HearHello(Neighbor);

        link.RunTo(100);

        Assert.Equal(Neighbor, link.DesignatedRouter);
        Assert.All(Gaps(link), gap => Assert.InRange(gap, 750, 1000));
    }

    [Fact]
    public void A_steady_session_jitters_by_a_quarter_and_changes_no_fact()
    {
        var link = Established(4);
        var fact = Fact(link);

        Converse(link, until: 100);

        var gaps = Gaps(link);
        Assert.InRange(gaps.Min(), 300, 310);
        Assert.InRange(gaps.Max(), 390, 400);
        Assert.Same(fact, Fact(link));
    }

    [Fact]
    public void A_Poll_is_answered_at_once_and_new_settings_are_polled_for()
    {
        var link = Established(4);

        Hear(link, SessionState.Up, ControlBits.Poll);
        Assert.True(Assert.Single(Sent(link)).Packet.Has(ControlBits.Final));
        link.Type("bfd min-transmit-interval 100", "bfd detect-multiplier 3");

        var packet = Sent(link)[^1].Packet;
        Assert.Equal((100, 3, true), (packet.Timers.Transmit.Milliseconds, (int)packet.Timers.Multiplier, packet.Has(ControlBits.Poll)));
    }

    [Theory]
    [InlineData("undo pim bfd enable", 5)]
    [InlineData("undo pim sm", 1)]
    public void Turning_it_off_tells_the_peer_AdminDown(string line, int atLeast)
    {
        var link = Established(4);

        link.Type(line);
        link.RunTo(60);

        var sent = Sent(link);
        Assert.InRange(sent.Count, atLeast, 7);
        Assert.All(sent, each => Assert.Equal(SessionState.AdminDown, each.Packet.State));
        Assert.Empty(link.Facts.OfType<BfdSessionFact>());
    }

    [Theory, MemberData(nameof(Families))]
    public void A_machine_that_starts_from_the_facts_carries_on_the_same_session(int ip)
    {
        var link = Established(ip);
        var fact = Fact(link);
        link.RunTo(1.5);
        Sent(link);

        link.Restore();

        Assert.Equal((1.5, fact.Session.Packet), Assert.Single(Sent(link)));
        link.RunTo(3.499);
        Assert.Equal(fact, Fact(link));
        link.RunTo(3.5);
        Assert.Empty(link.Facts.OfType<NeighborFact>());
    }

    [Theory]
    [InlineData(true, "Up")]
    [InlineData(false, "AdminDown")]
    public void A_session_outlasts_a_restart_of_PIM_if_the_neighbor_is_heard_again_in_time(bool isHeard, string state)
    {
        var link = Established(4);
        var fact = Fact(link);

        link.Restart(Protocol.Pim);
        Converse(link, until: 104);
        Assert.Equal(fact, Fact(link));
        if (isHeard) link.HearHello(Neighbor);
        Converse(link, until: 106);

        Assert.Equal(state, $"{Fact(link).Session.State}");
    }

    [Theory, MemberData(nameof(Families))]
    public void A_packet_that_is_routed_authenticated_damaged_or_anothers_is_counted_and_changes_nothing(int ip)
    {
        var link = Established(ip);
        var (fact, from, to) = (Fact(link), link.Host(Neighbor), link.Host(TestLink.Own));
        var down = new ControlPacket(SessionState.Down, 77, fact.Session.LocalDiscriminator, new());
        (Datagram Datagram, Counter Reason)[] cases =
        [
            (down.Between(from, to) with { Ttl = 254 }, Counter.BadSender),
            (down.Between(from, link.Host(11)), Counter.BadSender),
            (WithPassword(down.Between(from, to)), Counter.Authenticated),
            ((down with { MyDiscriminator = 0 }).Between(from, to), Counter.Malformed),
            ((down with { YourDiscriminator = 5 }).Between(from, to), Counter.NoSession),
            ((down with { YourDiscriminator = 0 }).Between(link.Host(21), to), Counter.NoSession),
        ];

        foreach (var (datagram, reason) in cases)
        {
            var before = link.Counters[link.Family.Bfd, reason];
            link.Receive(datagram);
            Assert.Equal((before + 1, fact), (link.Counters[link.Family.Bfd, reason], Fact(link)));
        }
    }

    /// <summary>Adds a Simple Password section (RFC 5880, 4.2).</summary>
    private static Datagram WithPassword(Datagram datagram)
    {
        byte[] udp = [.. datagram.Payload.Span, 1, 4, 0, (byte)'x'];
        (udp[5], udp[6], udp[7], udp[9], udp[11]) = (36, 0, 0, (byte)(udp[9] | 4), 28);
        var checksum = Checksum.Of(datagram.Source, datagram.Destination, IpProtocol.Udp, udp);
        (udp[6], udp[7]) = ((byte)(checksum >> 8), (byte)checksum);
        return datagram with { Payload = udp };
    }

    private static RouterLink Established(int ip)
    {
        var link = new RouterLink(ip, 0, "bfd enable");
        link.HearHello(Neighbor);
        Hear(link, SessionState.Init);
        Hear(link, SessionState.Up, ControlBits.Final);
        Hear(link, SessionState.Up);
        Assert.Equal(SessionState.Up, Sent(link)[^1].Packet.State);
        return link;
    }

    private static BfdSessionFact Fact(TestLink link) => link.Facts.OfType<BfdSessionFact>().Single();

    private static void Hear(TestLink link, SessionState state, ControlBits bits = default) => link.Receive(
        new ControlPacket(state, 77, Fact(link).Session.LocalDiscriminator, new()) { Bits = bits }
            .Between(link.Host(Neighbor), link.Host(TestLink.Own)));

    private static void Converse(TestLink link, double until)
    {
        while (link.Now < until)
        {
            link.RunTo(link.Now + 0.4);
            Hear(link, SessionState.Up);
        }
    }

    private static List<(double At, ControlPacket Packet)> Sent(TestLink link) =>
    [
        .. from each in link.TakeSent()
           where ControlPacket.IsIn(each.Datagram)
           select (each.At, ControlPacket.Parse(each.Datagram).Value),
    ];

    private static List<double> Gaps(TestLink link)
    {
        var sent = Sent(link);
        Assert.InRange(sent.Count, 100, 400);
        return [.. sent.Zip(sent.Skip(1), (earlier, later) => Math.Round((later.At - earlier.At) * 1000))];
    }
}
