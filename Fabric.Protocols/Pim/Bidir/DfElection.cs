using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Protocols.Pim.Bidir.DfState;

namespace Fabric.Protocols.Pim.Bidir;

/// <summary>The election of one link's designated forwarder for one RP (RFC 5015, 3.5.3.5, with the timers of 3.6).</summary>
internal sealed class DfElection
{
    private const int Robustness = 3;

    private static readonly TimeSpan OfferPeriod = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BackoffPeriod = TimeSpan.FromSeconds(1);

    /// <summary>Between the periodic Winners of 3.5.6, which end a disagreement that lost messages have left.</summary>
    private static readonly TimeSpan WinnerPeriod = TimeSpan.FromSeconds(60);

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private DfState state;
    private DfCandidate own;
    private DfCandidate? forwarder;
    private DfCandidate best;
    private Address? gateway;
    private int count;

    /// <summary>Messages may have been missed since the fact was published, so a DF says again that it is one, and others ask.</summary>
    public DfElection(LinkContext link, Neighborhood neighbors, DfFact start)
    {
        (this.link, this.neighbors, own, forwarder) = (link, neighbors, new(link.Address, start.Metric), start.Forwarder);
        link.Publish(Fact = start);
        Enter(start.IsActing ? Win : Offer, OfferLow);
    }

    public DfFact Fact { get; private set; }

    /// <summary>The DF election timer.</summary>
    public Instant Deadline { get; private set; }

    private bool IsActing => state is Win or Backoff;

    private Instant OfferLow => link.Now + OfferPeriod * (0.5 + link.Random.NextDouble() / 2);

    private Instant OfferHigh => link.Now + OfferPeriod * Robustness;

    public void Receive(Address from, DfMessage message)
    {
        var sender = new DfCandidate(from, new(message.Preference, message.Metric));
        var target = new DfCandidate(message.Target.Address, new(message.Target.Preference, message.Target.Metric));
        switch (message.Subtype)
        {
            case DfSubtype.Offer:
                OnOffer(sender);
                break;
            case DfSubtype.Backoff when state is Offer && (target.Address == own.Address || !own.Beats(target)):
                Enter(Offer, OfferLow + message.Interval);
                break;
            case DfSubtype.Pass when state is Offer && target.Address == own.Address && !own.Metric.IsInfinite:
                Enter(Win, link.Now + WinnerPeriod, Robustness);
                break;
            case DfSubtype.Backoff or DfSubtype.Pass when target.Address == own.Address:
                Contest(sender);
                break;
            default:
                var rival = message.Subtype is DfSubtype.Winner ? sender : target;
                var acting = message.Subtype is DfSubtype.Pass ? target : sender;
                if (own.Beats(rival)) Contest(acting);
                else Concede(acting);
                break;
        }
    }

    public void OnRoute(DfOrder order)
    {
        var (before, wasThroughForwarder) = (own, gateway is { } hop && neighbors.PrimaryAddressOf(hop) == forwarder?.Address);
        var hasMoved = gateway != order.Gateway;
        (own, gateway) = (own with { Metric = order.Metric }, order.Gateway);

        // A next hop that moves away from the DF may be the first sign of its death (3.5.2.6).
        if (state is Lose && (own.Beats(forwarder) || (wasThroughForwarder && hasMoved))) Enter(Offer, OfferLow);
        else if (own == before) return;
        else if (IsActing && own.Metric.IsInfinite) Contest(null);
        else if (state is Offer && before.Beats(own)) Contest(forwarder);
        else if (state is Win || (state is Backoff && own.Beats(best))) Enter(Win, OfferLow);
    }

    /// <summary>The router is new to the link, or has restarted, and does not know who won (3.5.1).</summary>
    public void OnNewNeighbor(Address router)
    {
        if (forwarder?.Address == router && !IsActing) Contest(null);
        else if (state is Win) Enter(Win, Instant.Min(Deadline, OfferLow));
    }

    public void Tick()
    {
        if (state is Backoff && !neighbors.Contains(best.Address)) Enter(Win, OfferLow);
        if (!IsActing && forwarder is { } acting && !neighbors.Contains(acting.Address)) Contest(null);
        if (link.Now >= Deadline) OnTimer();

        var now = IsActing ? own : forwarder;
        var since = now?.Address == Fact.Forwarder?.Address ? Fact.Since : link.Now;
        if (Fact.State == state && Fact.Metric == own.Metric && Fact.Forwarder == now) return;
        link.Publish(Fact = Fact with { State = state, Metric = own.Metric, Since = since, Forwarder = now });
    }

    /// <summary>A DF that leaves the election and stays a neighbor would otherwise never be missed.</summary>
    public void Resign()
    {
        own = own with { Metric = DfMetric.Infinite };
        if (IsActing) Send(DfSubtype.Offer);
        link.Withdraw(Fact);
    }

    private void OnOffer(DfCandidate sender)
    {
        // An acting DF never offers, so this one has stepped down.
        if (forwarder?.Address == sender.Address) forwarder = null;
        if (sender.Beats(own) && IsActing)
        {
            best = sender;
            Send(DfSubtype.Backoff);
            Enter(Backoff, link.Now + BackoffPeriod);
        }
        else if (sender.Beats(own)) Enter(Offer, OfferHigh);
        else if (IsActing)
        {
            Send(DfSubtype.Winner);
            if (state is Backoff) Enter(Win, link.Now + WinnerPeriod, Robustness);
        }

        // Two routers without a path would otherwise answer each other's Offers for ever.
        else if (!own.Metric.IsInfinite) Contest(forwarder);
    }

    private void OnTimer()
    {
        if (state is Backoff)
        {
            Send(DfSubtype.Pass);
            Concede(best);
        }
        else if (state is Offer && count < Robustness)
        {
            Send(DfSubtype.Offer);
            Enter(Offer, OfferLow, count + 1);
        }
        else if (own.Metric.IsInfinite) Concede(null);
        else
        {
            Send(DfSubtype.Winner);
            Enter(Win, count + 1 < Robustness ? OfferLow : link.Now + WinnerPeriod, Math.Min(count + 1, Robustness));
        }
    }

    /// <summary>Starts offering. If it is offering already, the timer is only ever lowered.</summary>
    private void Contest(DfCandidate? acting)
    {
        forwarder = acting;
        Enter(Offer, state is Offer ? Instant.Min(Deadline, OfferLow) : OfferLow);
    }

    private void Concede(DfCandidate? acting)
    {
        forwarder = acting;
        Enter(Lose, Instant.Never);
    }

    private void Enter(DfState next, Instant timer, int sent = 0)
    {
        (state, Deadline, count) = (next, timer, sent);
        if (IsActing) forwarder = null;
    }

    private void Send(DfSubtype subtype)
    {
        var message = new DfMessage(subtype, Fact.Rp, own.Metric.Preference, own.Metric.Cost)
        {
            Target = new(best.Address, best.Metric.Preference, best.Metric.Cost),
            Interval = BackoffPeriod,
        };
        neighbors.SendOwedHello();
        link.Send(message.From(link.Address), Counter.DfElectionSent);
    }
}
