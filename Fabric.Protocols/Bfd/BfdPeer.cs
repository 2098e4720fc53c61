using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;

namespace Fabric.Protocols.Bfd;

/// <summary>
/// Runs one <see cref="BfdSession"/>: its timers, its packets and its fact. Deadlines follow from when it last sent and heard,
/// so a new interval takes effect at once. One that takes over a fact speaks at once, and gives the peer a whole detection time.
/// </summary>
internal sealed class BfdPeer(LinkContext link, BfdSessionFact start)
{
    private BfdSessionFact fact = start;
    private ControlPacket? lastSent;
    private Instant sentAt, heardAt = link.Now;
    private double jitter;
    private bool owesFinal, awaitsPlainPacket, hasFailed;

    public BfdSessionFact Fact => fact;

    public BfdSession Session { get; private set; } = start.Session;

    /// <summary>When a session that nobody wants is deleted.</summary>
    public Instant Ends { get; private set; } = Instant.Never;

    /// <summary>Until then an Up session goes on without its neighbor, whom a restarted PIM has yet to hear.</summary>
    public Instant KeptUntil { get; set; }

    public Instant Deadline =>
        Instant.Min(Instant.Min(SendAt, DetectAt), Instant.Min(Ends, KeptUntil > link.Now ? KeptUntil : Instant.Never));

    private Instant DetectAt => Session.DetectionTime is { } time ? heardAt + time : Instant.Never;

    private Instant SendAt => Session.TransmitInterval is { } interval ? sentAt + interval * (1 - jitter) : Instant.Never;

    public void OnPacket(ControlPacket packet)
    {
        // A peer that is taken out of service says nothing about the path (RFC 5882, 3.2).
        Become(Session.OnPacket(packet), isFailure: packet.State is not SessionState.AdminDown);
        (heardAt, owesFinal) = (link.Now, owesFinal || packet.Has(ControlBits.Poll));

        // More Finals of the last Poll Sequence may be on their way (RFC 5880, 6.8.3).
        awaitsPlainPacket = packet.Has(ControlBits.Final) && !packet.Has(ControlBits.Demand);
    }

    /// <summary>Runs the detection timer, and returns whether the session has failed since the last call.</summary>
    public bool TakeFailure()
    {
        if (link.Now >= DetectAt) Become(Session.OnDetectionTime(), isFailure: true);
        var failed = hasFailed;
        hasFailed = false;
        return failed;
    }

    /// <summary>
    /// A session that is no longer wanted tells the peer so for as long as the peer would wait for it (6.8.16).
    /// One that has failed stays Down instead, so that a peer that still hears this router learns of the failure.
    /// </summary>
    public void Tick(bool isWanted, BfdTimers timers)
    {
        if (isWanted) Session = Session.Enabled();
        else if (Session.State is not SessionState.Down) Session = Session.Disabled();
        if (!awaitsPlainPacket || Session.State is not SessionState.Up) Session = Session.Toward(timers);
        Ends = isWanted ? Instant.Never : Instant.Min(Ends, link.Now + Session.Advertised.Multiplier * Session.Advertised.Transmit);

        if (owesFinal) link.Send(Session.Final.Between(fact.Source, fact.Peer), Counter.BfdSent);
        owesFinal = false;
        if (link.Now >= SendAt || Session.Packet with { Bits = default } != lastSent) Send();
        Publish();
    }

    public void SayGoodbye()
    {
        Session = Session.Disabled();
        Send();
    }

    private void Become(BfdSession next, bool isFailure)
    {
        hasFailed |= isFailure && (Session.State, next.State) is (SessionState.Up, SessionState.Down);
        Session = next;
    }

    private void Send()
    {
        link.Send(Session.Packet.Between(fact.Source, fact.Peer), Counter.BfdSent);
        (lastSent, sentAt, jitter) = (Session.Packet with { Bits = default }, link.Now, link.Random.NextDouble() * 0.25);
    }

    private void Publish()
    {
        if (Session == fact.Session) return;
        var before = fact.Session.State;
        link.Publish(fact = fact with { Session = Session, Since = Session.State == before ? fact.Since : link.Now });
        if (Session.State == before || (before is not SessionState.Up && Session.State is not SessionState.Up)) return;
        var name = before is SessionState.Up ? "bfdSessDown" : "bfdSessUp";
        link.Notify(name, $"{fact.Peer} on {link.Name}: {BfdDisplay.Describe(Session.Diagnostic)}");
    }
}
