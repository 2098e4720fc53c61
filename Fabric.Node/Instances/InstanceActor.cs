using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Msdp;
using Fabric.Node.Mtrace;
using Fabric.Node.Persistence;
using Fabric.Node.Ping;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Surveys;
using Fabric.Protocols.Vpns;

namespace Fabric.Node.Instances;

/// <summary>
/// One VPN instance on an MPU: the supervisor of its shards and so of its entries. Facts come from the line cards, or on the standby
/// from the store. The same entries are derived either way, and only the active MPU has sessions to send their orders down.
/// </summary>
internal sealed class InstanceActor : CardActor
{
    /// <summary>How long the steward may be away before another card takes its place.</summary>
    private static readonly TimeSpan StewardPatience = TimeSpan.FromSeconds(2);

    /// <summary>How long a sweep waits for a card that is away, and may have joins that no MPU has stored.</summary>
    private static readonly TimeSpan SweepPatience = TimeSpan.FromSeconds(70);

    private readonly string name;
    private readonly IActorRef store;
    private readonly Shards shards;
    private readonly InstanceFacts facts;
    private readonly RouterMachines machines;
    private readonly Followers followers;
    private readonly SortedDictionary<int, (Follow Follow, IActorRef Card)> early = [];
    private int? chosenSteward;
    private MsdpPeers? msdp;
    private Crossings? crossings;
    private HashSet<string> vpns = [];
    private Cause cause;
    private Cause saCause;
    private bool isConfigured;
    private bool isLoaded;
    private bool isActive;
    private Instant activeSince;
    private Instant stewardSeen;
    private Instant relearnedAt;

    public InstanceActor(CardContext card, string name, IActorRef store)
        : base(card)
    {
        (this.name, this.store) = (name, store);
        var (census, vpn) = (card.Gauges is null ? null : new Census(), VpnInstance.VpnOf(name));
        foreach (var gauge in census is null ? [] : Census.Gauges) Observe(gauge, () => census?.Read(gauge, vpn) ?? []);
        var entryProps = card.PropsOf(() => new EntryActor()).WithMailbox(SmallMailbox.Id).WithDispatcher(card.EntryDispatcher);
        var shardProps = card.PropsOf(() => new ShardActor(card, entryProps, census: census)).WithDispatcher(card.EntryDispatcher);
        var bulkProps = entryProps.WithDispatcher(card.BulkDispatcher);
        var bridgedProps = card.PropsOf(() => new ShardActor(card, bulkProps, isBridged: true)).WithDispatcher(card.BulkDispatcher);
        shards = new(number => Context.ActorOf(number < Shards.Routed ? shardProps : bridgedProps, $"shard-{number}"));
        facts = new(shards, census);
        machines = new(facts);
        followers = new(facts);
        Context.Parent.Tell(Started.Instance);
    }

    private bool IsPublic => name == VpnInstance.Public;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Parcel derived:
                OnDerived(derived.Changes, derived.Cause, only: null);
                break;
            case Imported imported when msdp?.Contains(Sender) is true:
                OnDerived(imported.Changes, Traced(imported.Changes, saCause), only: null);
                break;
            case Crossing crossing when crossings is not null && vpns.Contains(crossing.Vpn):
                OnDerived(crossings.Receive(crossing), crossing.Cause, only: null);
                break;
            case Numbered numbered:
                if (followers.Find(numbered.Session) is not { } from) Sender.Tell(new Closed(numbered.Session));
                else if (!from.Session.Accept(numbered, Sender)) followers.Close(from);
                else if (numbered.Body is Report report) OnReport(from, report);
                else if (numbered.Body is Echo) from.AskNextShard();
                break;
            case ReportKept kept:
                followers.Find(kept.Session)?.OnStored(kept.Sequence);
                break;
            case Stored stored:
                OnStored(stored);
                break;
            case RouterSettings settings:
                OnSettings(settings);
                break;
            case Follow follow:
                early[follow.Slot] = (follow, Sender);
                AdmitCards();
                break;
            case StewardChosen chosen:
                chosenSteward = chosen.Slot;
                AdmitCards();
                break;
            case Fitted fitted when isActive:
                foreach (var slot in facts.PortSlots.Where(slot => !fitted.Cards.Contains(CardId.LineCard(slot))).ToList()) Forget(slot);
                break;
            case MdtsJoined joined:
                facts.Domains.Lend(joined.Vpn, joined.Facts);
                if (isActive) cause = cause.And(joined.Cause);
                FlushSoon();
                break;
            case Settled settled when followers.Find(settled.Session) is { } card:
                OnDerived(settled.Items, default, card);
                card.OnSettled(settled.Items.Count > 0);
                break;
            case Closed closed:
                followers.Close(followers.Find(closed.Session));
                break;
            case CardLost { Card: { Role: CardRole.LineCard, Slot: var slot } }:
                followers.Close(followers.In(slot));
                break;
            case Started:
                OnFlush();
                machines.OnStarted(Sender);
                msdp?.OnStarted(Sender);
                break;
            case TraceJob job:
                OnFlush();
                machines.Pass(job);
                break;
            case Inspect inspect:
                OnFlush();
                Sender.Tell(new Vantage(facts.Topology, shards.Of(inspect.Channel.Group), followers.Actors, followers.IsEveryCardHere));
                break;
            case FindSteward:
                Sender.Tell(new StewardFound(facts.Topology, followers.Steward?.Session.Peer));
                break;
            case Survey survey:
                OnFlush();
                Sender.Tell(facts.Begin(survey, followers.Actors));
                break;
            case TakeSnapshot:
                OnFlush();
                var counters = machines.Counters.Read(Card.Id.Slot, InterfaceName.None);
                Sender.Tell(new InstanceSnapshot(facts.Topology, facts.ToArray(), [.. counters], [.. shards.All], followers.Actors));
                break;
        }
    }

    protected override void OnFlush()
    {
        foreach (var change in facts.Flush(cause)) Route(change, cause, only: null);
        if (isActive) Keep(facts.Commit());
        crossings?.Flush(cause);
        foreach (var card in followers.All) card.Flush();
        machines.Flush();
        LendMdts(anyway: false);
        if (facts.HeardSas.Count > 0 || cause.IsTraced) saCause = cause;
        msdp?.Flush(facts.HeardSas);
        facts.HeardSas.Clear();
        cause = default;
    }

    protected override void OnAlarm()
    {
        if (!isActive) return;
        followers.CloseEach(card => !card.Session.Beat());
        if (followers.Steward is not null) stewardSeen = Card.Now;
        else if (IsPublic && followers.All.Count > 0 && Card.Now - stewardSeen >= StewardPatience) Appoint(followers.All.First().Slot);

        // Once more, since a card reports before its dataplane actor has let go.
        foreach (var card in followers.All.Where(card => card is { MayHaveUsurped: true, HasCursor: true }))
            card.MayHaveUsurped = !followers.TryReclaim();

        OnFlush();
        if (Card.Now >= relearnedAt && (followers.IsEveryCardCaughtUp || Card.Now - activeSince >= SweepPatience))
        {
            foreach (var card in followers.All.Where(card => card.IsCaughtUp)) card.AllowSweep();
        }

        WakeBy(Card.Now + Beat);
    }

    /// <summary>A shard holds nothing but what this instance's facts give, so the instance restarts from those.</summary>
    protected override Directive OnChildCrash(Exception error) =>
        machines.Contains(Sender) || msdp?.Contains(Sender) is true ? base.OnChildCrash(error) : Directive.Escalate;

    protected override void PostStop()
    {
        foreach (var card in followers.All) card.Session.Close();
        base.PostStop();
    }

    private void LendMdts(bool anyway)
    {
        if (VpnInstance.VpnOf(name) is { } vpn && facts.TakeJoinedMdts(anyway) is { } all)
            Context.Parent.Tell(new MdtsJoined(vpn, all, cause.General));
    }

    private void OnSettings(RouterSettings settings)
    {
        var before = facts.Kept;
        var toStore = facts.Configure(settings);
        if (isActive) cause = cause.And(Card.Tracer?.Begin("configuration changed") ?? default);
        if (!isConfigured) store.Tell(new Load(name));
        isConfigured = true;
        FlushSoon();
        (var earlier, vpns) = (vpns, settings.Vpn is { } own ? [own] : [.. settings.Vpns.Keys]);
        if (crossings is not null && !vpns.IsSupersetOf(earlier)) OnDerived(crossings.Forget(vpns), default, only: null);
        if (!isActive || before == facts.Kept) return;

        // The cursors say which protocols they cover, so an MPU that gets only a part of this cannot be resumed from.
        Keep(toStore);
        foreach (var card in followers.All.Where(card => card.HasCursor)) Keep([Cursor(card, card.Received)]);
    }

    private void OnStored(Stored stored)
    {
        foreach (var change in stored.Changes) facts.Apply(change);
        LendMdts(anyway: !isLoaded);
        isLoaded = true;
        FlushSoon();
        if (isActive || !stored.IsActive) return;
        (isActive, activeSince, stewardSeen) = (true, Card.Now, Card.Now);
        var (card, counters) = (Card, machines.Counters);
        msdp = new(facts, Context, peer => card.PropsOf(() => new MsdpPeerActor(card, peer)));
        machines.Start(
            protocol => Context.ActorOf(card.PropsOf(() => new RouterMachineActor(card, protocol, counters))),
            topology => Context.ActorOf(card.PropsOf(() => new MtraceActor(card, topology, counters)), "mtrace"));
        WakeBy(Card.Now + Beat);
        OnFlush();
        crossings = new(facts, Context.Parent, Self);
        crossings.Greet(vpns.Order(StringComparer.Ordinal));
        OnDerived(crossings.Forget(vpns), default, only: null);
        if (IsPublic && facts.Steward is { } steward) Context.Parent.Tell(new StewardChosen(steward));
        AdmitCards();
    }

    /// <summary>A card may hear of an instance before that is ready here, and is not made to ask again.</summary>
    private void AdmitCards()
    {
        if (!isActive || (!IsPublic && chosenSteward is null)) return;
        if (chosenSteward is { } slot && slot != facts.Steward) Appoint(slot);
        foreach (var (follow, card) in early.Values) OnFollow(follow, card);
        early.Clear();
    }

    private void OnFollow(Follow follow, IActorRef from)
    {
        followers.Close(followers.In(follow.Slot));
        if (facts.Steward is null) Appoint(follow.Slot);
        OnFlush();
        var trace = Card.Tracer is { } tracer ? new ResyncTrace(tracer, follow.Slot) : null;
        var card = new CardSession(new(follow.Session, Self, from), follow.Slot, follow.Incarnation, shards) { Trace = trace };
        followers.Add(card);
        relearnedAt = Instant.Max(relearnedAt, Card.Now + follow.RelearnTime);

        var isSteward = facts.Steward == card.Slot;
        var cursor = facts.CursorOf(card.Slot);
        var resumes = cursor?.Incarnation == card.Incarnation && cursor.Kept == facts.Kept && cursor.Sequence >= follow.ResumeFrom
            && isSteward == follow.IsSteward;
        card.MayHaveUsurped = IsPublic && !isSteward && (follow.IsSteward || cursor?.Incarnation != card.Incarnation);
        foreach (var parcel in resumes ? [] : Parcel.Split(facts.OwnedBy(card.Slot))) card.Session.Send(new Recall(parcel));
        card.Session.Send(new Attach(resumes ? cursor?.Sequence : null, isSteward));
        foreach (var order in facts.Orders) Route(new(order), default, card);
        card.OnSettled(gaveOrders: false);
    }

    /// <summary>The new steward's session is ended, so that it comes back for the facts that it is to adopt. So is the old one's.</summary>
    private void Appoint(int slot)
    {
        followers.CloseEach(card => card.Slot == slot || card.Slot == facts.Steward);

        // What the last steward's cursor covered is no longer its own, so it must not resume from there.
        Change[] changes = facts.Steward is { } last && facts.CursorOf(last) is { } cursor
            ? [new(cursor, Removed: true), new(new StewardFact(slot))]
            : [new(new StewardFact(slot))];
        Keep([.. changes.Where(facts.Apply)]);
        stewardSeen = Card.Now;
        if (IsPublic) Context.Parent.Tell(new StewardChosen(slot));
    }

    private void Forget(int slot)
    {
        followers.Close(followers.In(slot));
        var own = facts.OwnedBy(slot).Where(fact => fact.Card == slot).Append(facts.CursorOf(slot)).OfType<Fact>();
        OnDerived([.. own.Select(fact => new Change(fact, Removed: true))], default, only: null);
    }

    /// <summary>The MPU acts first and stores afterwards: no disk lies between a report and its Join.</summary>
    private void OnReport(CardSession card, Report report)
    {
        var toStore = new List<Change>();
        var packets = new List<Packet>();
        foreach (var change in report.Facts.Changes)
        {
            if (change.Item is Packet packet) packets.Add(packet);
            else if (facts.Apply(change) && facts.Kept.Contains(change.Item.Protocol)) toStore.Add(change);
        }

        if (card is { MayHaveUsurped: true, HasCursor: false }) followers.TryReclaim();
        var isStored = toStore.Count > 0 || !card.HasCursor;
        if (isStored) Keep([.. toStore, Cursor(card, report.Sequence)], new(card.Session.Id, report.Sequence), report.Facts.Cause);
        card.OnReport(report, isStored);
        cause = cause.And(report.Facts.Cause);
        FlushSoon();

        // A machine must know of the neighbor that was heard just before its packet.
        if (packets.Count > 0) OnFlush();
        packets.ForEach(machines.Pass);
    }

    private void OnDerived(IReadOnlyList<Change> changes, Cause why, CardSession? only)
    {
        if (!isActive) return;
        var toStore = new List<Change>();
        foreach (var change in changes)
        {
            if (change.Item is ResetPimCounters { Interface.IsNone: true } reset) machines.Counters.Clear(reset.Family.Pim);
            if (change.Item is ResetEntries) shards.Tell(change.Item);
            else if (change.Item is not Fact) Route(change, why, only);
            else if (facts.Apply(change) && facts.Kept.Contains(change.Item.Protocol)) toStore.Add(change);
        }

        if (why.IsTraced && changes.Any(change => change.Item is Fact and not EntryFact)) cause = cause.And(new(why.Origins));
        Keep(toStore, why: why);
        FlushSoon();
    }

    /// <summary>The transitions that these changes are about to make.</summary>
    private Cause Traced(List<Change> changes, Cause why) => why.IsTraced && Card.Tracer is { } tracer
        ? new([.. changes.Take(Cause.MaxOrigins).Select(each => tracer.Derived(facts.Find(each.Item.Key), each, why)).OfType<Origin>()])
        : default;

    private void Route(Change order, Cause why, CardSession? only)
    {
        if (order.Item is CrossingFact) crossings?.Add(order);
        else followers.Order(order, why, only);
    }

    private Change Cursor(CardSession card, long sequence)
    {
        var change = new Change(new CursorFact(card.Slot, card.Incarnation, sequence, facts.Kept));
        facts.Apply(change);
        return change;
    }

    private void Keep(List<Change> changes, ReportKept? receipt = null, Cause why = default)
    {
        if (changes.Count > 0) store.Tell(new Keep(new(name, [.. changes]), receipt, why));
    }

    private sealed record ReportKept(long Session, long Sequence);
}
