using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.CommandLine;
using Fabric.Node.Instances;
using Fabric.Node.Persistence;
using Fabric.Node.Ssh;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Logging;

namespace Fabric.Node.Mpus;

/// <summary>What an MPU is built from.</summary>
/// <param name="Cards">Lists the cards that its chassis has now.</param>
/// <param name="Journal">The actor that writes its journal.</param>
/// <param name="Startup">The configuration to begin with if the journal has none.</param>
/// <param name="Save">Writes what <c>save</c> saves to where a user finds it.</param>
internal sealed record MpuSetup(Func<IReadOnlyList<CardId>> Cards, Props Journal, string Startup, Action<string> Save)
{
    /// <summary>Whether it runs by a chassis file, from which cards may be taken out.</summary>
    public bool IsAcrossHosts { get; init; }

    public RunningCopy? Copy { get; init; }

    /// <summary>Told, again and again, what its SSH server is to do; with null, nothing.</summary>
    public Action<SshPlan?> ServeSsh { get; init; } = _ => { };

    /// <summary>Whether it is a process of its own, which gains by a <see cref="RehearsalActor"/>.</summary>
    public bool Rehearses { get; init; }

    /// <summary>Why this chassis cannot run by some settings; null if it can.</summary>
    public Func<RouterSettings, string?> WhyNot { get; init; } = _ => null;
}

/// <summary>
/// The root of an MPU. It takes part in the election, holds the configuration, and supervises the store and each VPN instance.
/// Active and standby run the same actors.
/// </summary>
internal sealed class MpuActor : CardActor
{
    /// <summary>How long an MPU that starts alone waits for the other, whose journal may be the newer.</summary>
    private static readonly TimeSpan PeerPatience = TimeSpan.FromSeconds(5);

    private readonly MpuSetup setup;
    private readonly Peers peers;
    private readonly CommandLineDesk desk;
    private readonly Handover handover;
    private readonly IActorRef store;
    private readonly ItemTable<Fact> facts = new();
    private readonly MpuInstances instances;
    private readonly SwitchoverTrace switchover;
    private Phase phase;
    private Mirror mirror = new(null, 0);
    private StoreStatus storeStatus = new(IsInStep: false, IsJournaling: true);
    private (CardState, long)? announced;
    private Instant awaitPeerUntil;
    private long newestEpoch;
    private long appliedRevision;
    private IActorRef? rehearsal;

    public MpuActor(CardContext card, MpuSetup setup)
        : base(card)
    {
        (this.setup, peers) = (setup, new(card, Self));
        store = Context.ActorOf(card.PropsOf(() => new StoreActor(card, setup.Journal)), "store");
        store.Tell(new Load(VpnInstance.None));
        instances = new(card, Context, store);
        handover = new(card, peers, store);
        desk = new(card, peers, setup, facts, store, handover);
        awaitPeerUntil = setup.Cards().Count(other => other.Role is CardRole.Mpu) > 1 ? Instant.Never : default;
        switchover = new(card);
        Observe(Gauge.Switchover, () => switchover.Seconds is { } seconds ? [new(seconds)] : []);
        Observe(Gauge.JournalFailed, () => [new(storeStatus.IsJournaling ? 0 : 1)]);
        card.Announce(CardState.Syncing, 0);
        WakeBy(card.Now + Beat);
    }

    private enum Phase
    {
        Recovering,
        Following,
        TakingOver,
        Active,
    }

    private LeadershipFact? Leadership => facts.Find(new(ItemKind.Leadership)) as LeadershipFact;

    private long Epoch => Leadership?.Epoch ?? 0;

    private CardState State => phase is Phase.Active ? CardState.Active
        : storeStatus.IsInStep && rehearsal is null ? CardState.Standby : CardState.Syncing;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Follow follow when phase is Phase.Active && follow.Epoch == Epoch:
                instances[VpnInstance.VpnOf(follow.Instance)]?.Forward(follow);
                return;
            case Subscribe subscribe when phase is Phase.Active && subscribe.Epoch == Epoch:
                store.Forward(subscribe);
                return;
            case Started:
                instances.OnStarted(Sender);
                return;
            case Crossing crossing:
                instances.Pass(crossing, Sender);
                return;
            case MdtsJoined joined:
                instances.OnMdts(joined, Sender);
                return;
            case StewardChosen chosen:
                instances.OnSteward(chosen, Sender);
                return;
            case Logged logged:
                Card.Logbook.Add(logged.Records.Changes.Select(change => change.Item).OfType<LogRecord>());
                return;
            case CardSeen seen:
                peers.See(seen);
                break;
            case CardLost lost:
                peers.Lose(lost.Card);
                if (lost.Card.Role is CardRole.Mpu) store.Tell(lost);
                else instances.Tell(lost);
                break;
            case Greeting greeting:
                peers.Hear(greeting, Sender);
                newestEpoch = Math.Max(newestEpoch, greeting.Epoch);
                var isKnownMpu = greeting.Card.Role is CardRole.Mpu && peers.Greetings.Any(other => other.Card == greeting.Card);
                if (isKnownMpu) awaitPeerUntil = default;
                break;
            case Stored stored:
                OnStored(stored);
                break;
            case StoreStatus status:
                if (status.IsInStep != storeStatus.IsInStep) Rehearse(status.IsInStep && setup.Rehearses);
                storeStatus = status;
                break;
            case Terminated ended when ended.ActorRef.Equals(rehearsal):
                rehearsal = null;
                break;
            case ConfigurationFact journaled:
                peers.Offer(journaled);
                break;
            case CardsApart apart:
                peers.Apart = apart.Releases;
                break;
            case TakeOver when phase is Phase.Following && storeStatus.IsInStep:
                Claim();
                break;
            case ShellCall call when phase is Phase.Active && !handover.IsUnderWay:
                desk.Serve(call, Context, instances);
                break;
            case ShellCall call:
                call.Answer(null);
                break;
            case CommandKept kept:
                desk.OnKept(kept);
                break;
        }

        Review();
    }

    protected override void OnAlarm()
    {
        Review();
        peers.Repeat();
        instances.Vpns.Tick();
        if (setup.IsAcrossHosts && phase is Phase.Active) instances.Tell(new Fitted(setup.Cards()));
        WakeBy(Card.Now + Beat);
    }

    /// <summary>The store is what the others restart from, so its own crash ends the card.</summary>
    protected override Directive OnChildCrash(Exception error) =>
        Sender.Equals(store) ? Directive.Escalate : instances.Vpns.OnCrash(Sender, error) ?? base.OnChildCrash(error);

    private void OnStored(Stored stored)
    {
        foreach (var change in stored.Changes) facts.Apply(change);
        if (phase is Phase.Recovering)
        {
            peers.Offer(facts.Find(new(ItemKind.Configuration)) as ConfigurationFact ?? new(1, setup.Startup));
            if (setup.Copy?.Read() is { } copy) peers.Offer(copy);
            if (setup.WhyNot(peers.Configuration.Settings) is { } reason)
                throw new RefusedException($"The stored configuration cannot be used. {reason} Undo it before adding the link.");
            phase = Phase.Following;
        }

        if (phase is not Phase.TakingOver || !stored.IsActive) return;

        // Each host has a file of its own to begin with, and they may differ. The first active MPU's is the chassis'.
        if (setup.IsAcrossHosts) peers.Offer(peers.Stored with { Revision = 2 }, peers.Configuration);
        var leadership = new LeadershipFact(Election.NextEpoch(Card.Id.Slot, Math.Max(newestEpoch, Epoch)), Leadership?.Since ?? Card.Now);
        Keep(leadership, peers.Stored, facts.Find(new(ItemKind.SavedConfiguration)) ?? new SavedConfigurationFact(setup.Startup));
        instances.Configure(peers.Configuration.Settings);
        phase = Phase.Active;
        Signals.Promotions.Add(1);
    }

    /// <summary>Works out afresh what this MPU should be doing, from all that it knows.</summary>
    private void Review()
    {
        if (phase is Phase.Recovering) return;
        if (phase is Phase.Active && newestEpoch > Epoch) StepDown();
        desk.Review(phase is Phase.Active);
        if (appliedRevision != peers.Stored.Revision)
        {
            appliedRevision = peers.Stored.Revision;
            if (appliedRevision > 1) setup.Copy?.Write(peers.Stored);
            instances.Configure(peers.Configuration.Settings);
            if (phase is Phase.Active) Keep(peers.Stored);
        }

        if (phase is Phase.Following) FollowOrTakeOver();
        desk.AnswerWhatIsDone(storeStatus.IsJournaling);
        handover.Review();
        peers.Say(Epoch, State, hasJournalFailed: !storeStatus.IsJournaling);
        switchover.Review(hasClaimed: phase > Phase.Following, State, Epoch, peers.Greetings);
        if (announced == (State, Epoch)) return;
        announced = (State, Epoch);
        Card.Announce(State, Epoch);
        using (LogTrace.Within(switchover.Origin)) Card.Log.StateChanged(Card.Id, State, Epoch);
    }

    private void FollowOrTakeOver()
    {
        // The wait begins when this MPU could first have claimed, since the other takes as long to get that far.
        if (peers.Greetings.Any()) awaitPeerUntil = Instant.Min(awaitPeerUntil, Card.Now + PeerPatience);
        if (Election.ShouldClaim(new(Card.Id, Epoch, State, peers.Stored.Revision), [.. peers.Greetings], Card.Now < awaitPeerUntil))
        {
            Claim();
            return;
        }

        var active = peers.Greetings.FirstOrDefault(other => other.State is CardState.Active && other.Epoch >= Epoch);
        var next = active is null ? new(null, 0) : new Mirror(peers.ActorOf(active.Card), active.Epoch);
        if (next != mirror) store.Tell(mirror = next);
    }

    private void Rehearse(bool isDue)
    {
        if (rehearsal is not null) Context.Stop(rehearsal);
        var props = RehearsalActor.Props(Card, peers.Configuration.Settings, instances[null]!);
        rehearsal = isDue ? Context.Watch(Context.ActorOf(props)) : null;
    }

    private void Claim()
    {
        (phase, mirror) = (Phase.TakingOver, new(null, 0));
        store.Tell(new Lead());
    }

    /// <summary>The instances hold facts that were never stored and are now out of date, so new ones start from the store.</summary>
    private void StepDown()
    {
        phase = Phase.Following;
        desk.Abandon();
        store.Tell(mirror);
        instances.Renew();
    }

    private void Keep(params Fact[] some) =>
        store.Tell(new Keep(new(VpnInstance.None, [.. facts.Update(some.Select(fact => new Change(fact)))])));
}
