using Fabric.Protocols.Commands;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Snmp;
using static Fabric.Protocols.Pim.Rendezvous.Bsr.BsrState;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>One zone's state machines, for a candidate BSR (RFC 5059, 3.1.1) and for any other router (3.1.2).</summary>
internal sealed class BsrElection
{
    private readonly RouterContext router;
    private readonly BootstrapSender sender;
    private readonly RpSet rps;
    private readonly CandidateRpSet candidates;
    private ZoneFact? published;

    public BsrElection(RouterContext router, ZoneFact fact, IReadOnlyList<Fact> earlier)
    {
        this.router = router;
        Fact = fact with { Timer = Instant.Max(fact.Timer, router.Now + RendezvousLimits.ResumeGrace) };
        (sender, rps, candidates) = (new(router, fact.Zone), new(router, fact.Zone, earlier), new(router, fact.Zone, earlier));
    }

    public ZoneFact Fact { get; private set; }

    /// <summary>It is back in the NoInfo state.</summary>
    public bool HasEnded { get; private set; }

    public Instant Deadline => Instant.Min(Timer, Instant.Min(rps.Deadline, candidates.Deadline));

    /// <summary>A new RP set does not wait for the period to end (3.3).</summary>
    private Instant Timer => Fact.State is Elected && candidates.HasChanged ? Soon : Fact.Timer;

    private Instant Soon => Instant.Min(Fact.Timer, Instant.Max(router.Now, Fact.Originated + BsrTimers.MinInterval));

    private PimSettings Settings => router.Settings.Pim[router.Family];

    private BsrTimers Timers => Settings.Rendezvous.Timers;

    /// <param name="own">This router as a candidate, or null if it is none.</param>
    public void Reconfigure(BsrIdentity? own)
    {
        if (own != Fact.Own) Stand(own);
        if (Fact.State is Elected) Fact = Fact with { Timer = Instant.Min(Fact.Timer, router.Now + Timers.Period) };
        candidates.ApplyPolicy();
        if (Fact is not { State: not Elected, Elected: { } bsr }) return;
        if (router.Settings.Permits(Settings.Rendezvous.BsrPolicy, bsr.Address)) return;
        rps.Clear();
        LoseBsr();
    }

    /// <summary>A copy that has had no RPF check is taken only while no BSR is known, with the other fragments of that copy.</summary>
    public bool TakesPriming(Bootstrap message) =>
        Fact.Elected is not { } bsr || (bsr == BsrIdentity.Of(message) && Fact.Tag == message.Tag);

    public void Receive(Bootstrap message, InterfaceName link)
    {
        var bsr = BsrIdentity.Of(message);
        var isFromElected = bsr.Address == Fact.Elected?.Address;
        var rival = isFromElected ? Fact.Own : Fact.Elected ?? Fact.Own;
        if (rival is not { } weight || bsr.WeighsAtLeast(weight))
        {
            if (Fact.State is Elected)
                Notify(PimNotifications.ElectedBsrLostElection, bsr, PimTraps.ElectedBsrLostElection(Fact.Zone, bsr));
            sender.Forward(message, link);
            candidates.Clear();
            Store(message);
            Fact = Fact with
            {
                State = Fact.Own is null ? AcceptPreferred : Candidate,
                Elected = bsr,
                Since = isFromElected ? Fact.Since : router.Now,
                Timer = router.Now + Timers.Timeout,
            };
        }
        else if (Fact.State is Elected) OriginateSoon();
        else if (Fact.State is Pending || isFromElected)
        {
            sender.Forward(message, link);
            if (isFromElected) LoseBsr();
        }
    }

    /// <summary>
    /// A BSR that has restarted is given its own last message. The C-RPs see no new BSR and are in no hurry, so it carries on from that.
    /// </summary>
    public void Recall(Bootstrap message)
    {
        if (Fact.State is (Pending or Elected) && message.Bsr == Fact.Own?.Address && candidates.Adopt(message)) Store(message);
    }

    /// <summary>Gives a new or restarted neighbor the last message (3.5).</summary>
    public void Prime(InterfaceName link)
    {
        if (Fact.Elected is { } bsr) sender.Prime(Message(bsr, Fact.Tag, rps.ListedIn(Fact.Tag)), link);
    }

    public void OnCandidate(LearnedRp mapping, TimeSpan holdtime) => candidates.Receive(mapping with { Zone = Fact.Zone }, holdtime);

    public void Tick()
    {
        if (HasEnded) return;
        candidates.Tick();
        Fact = Fact with { Timer = Timer };
        if (router.Now >= Fact.Timer) OnTimer();
        rps.Tick();
        if (!HasEnded && Fact != published) router.Publish(published = Fact);
    }

    public void End()
    {
        rps.Clear();
        candidates.Clear();
        router.Withdraw(Fact);
        HasEnded = true;
    }

    private void OnTimer()
    {
        switch (Fact)
        {
            case { State: AcceptAny }:
                End();
                break;

            // A candidate refreshes its RP set as the other routers do, so that all agree on the RPs during the election.
            case { State: AcceptPreferred or Candidate }:
                rps.Refresh(Fact.Tag);
                LoseBsr();
                break;
            case { State: Pending, Own: { } own }:
                Fact = Fact with { State = Elected, Elected = own, Since = router.Now };
                Notify(PimNotifications.CandidateBsrWinElection, own, PimTraps.CandidateBsrWinElection(Fact.Zone));
                Originate(own);
                break;
            case { State: Elected, Own: { } own }:
                Originate(own);
                break;
        }
    }

    /// <summary>This router has become a candidate, another one, or none.</summary>
    private void Stand(BsrIdentity? own)
    {
        var (state, before) = (Fact.State, Fact.Own);
        Fact = Fact with { Own = own };
        if (state is Elected && own?.Address == before?.Address)
        {
            Fact = Fact with { Elected = own };
            OriginateSoon();
        }
        else if (state is Elected && before is { } resigning)
        {
            // The lowest priority has the other candidates elect a new BSR at once (3.3).
            Originate(resigning with { Priority = 0 });
            candidates.Clear();
            Fact = Fact with { Elected = null };
            LoseBsr();
        }
        else if (Fact.Elected is { } bsr && (own is null || bsr.WeighsAtLeast(own.Value)))
        {
            // Its next message would end the Pending state anyway, and an election until then would split the zone.
            Fact = Fact with { State = own is null ? AcceptPreferred : Candidate };
        }
        else LoseBsr();
    }

    private void LoseBsr() => Fact = Fact.Own is { } own
        ? Fact with { State = Pending, Elected = null, Timer = router.Now + BsrTimers.Override(own, Fact.Elected) }
        : Fact with { State = AcceptAny, Elected = null, Timer = Fact.Zone.IsGlobal ? Instant.Never : router.Now + Timers.ZoneTimeout };

    private void OriginateSoon() => Fact = Fact with { Timer = Soon };

    private void Originate(BsrIdentity own)
    {
        // A tag that differs from the last keeps the fragments of two messages apart.
        var message = Message(own, (Fact.Tag + router.Random.Next(1, ushort.MaxValue)) & ushort.MaxValue, candidates.TakeRpSet());
        sender.Originate(message);
        Store(message);
        Fact = Fact with { Originated = router.Now, Timer = router.Now + Timers.Period };
    }

    private void Store(Bootstrap message)
    {
        if (message.Ranges is [] or [{ Groups.IsZone: true, RpCount: 0 }]) return;
        rps.Store(message);
        Fact = Fact with { Tag = message.Tag };
    }

    private Bootstrap Message(BsrIdentity bsr, int tag, IEnumerable<(LearnedRp, TimeSpan)> set) =>
        new(bsr.Address, bsr.Priority, bsr.HashLength, tag, BootstrapLayout.Ranges(Fact.Zone, set));

    private void Notify(PimNotifications kind, BsrIdentity bsr, Trap trap)
    {
        if (!Settings.Notifications.HasFlag(kind)) return;
        router.Notify(Page.Name(kind), $"scope {Fact.Zone}, BSR {bsr.Address}, priority {bsr.Priority}", trap);
    }
}
