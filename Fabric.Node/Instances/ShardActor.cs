using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Mtrace;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Surveys;

namespace Fabric.Node.Instances;

/// <summary>Changes to the facts of a shard's groups, and to the topology.</summary>
internal sealed record ShardWork(IReadOnlyList<Change> Facts, TopologyChange? Topology, Cause Cause);

/// <summary>
/// Answered with <see cref="Settled"/> once all earlier work has been derived; if asked, with all that the entries now give.
/// </summary>
internal sealed record Settle(long Session, bool WithItems);

internal sealed record Settled(long Session, IReadOnlyList<Change> Items);

/// <summary>Answered with an array of the shard's entries.</summary>
internal sealed record ListEntries;

/// <summary>
/// The supervisor of the entries of some groups. It works in waves: it asks each entry that a change has touched to derive itself,
/// waits for them all, and sends its parent the orders that differ as one parcel. What changes meanwhile makes the next wave,
/// so an entry's mailbox never holds more than one message.
/// </summary>
internal sealed class ShardActor(CardContext card, Props entryProps, bool isBridged = false, Census? census = null) : CardActor(card)
{
    private readonly IEntryIndex<Slot> index =
        isBridged ? new BridgeIndex<Slot>(channel => new(channel)) : new EntryIndex<Slot>(channel => new(channel));
    private readonly Dictionary<ItemKey, Item> before = [];
    private readonly List<Origin> traced = [];
    private readonly EntryHistory history = new();
    private List<Change> changes = [];
    private List<Settle> settleAfterThis = [];
    private List<Settle> settleAfterNext = [];
    private Cause cause;
    private Cause nextCause;
    private int unanswered;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Derived derived:
                OnDerived((Slot)derived.Slot, derived.Entry);
                break;
            case ShardWork work:
                if (work.Topology is { } topology) index.Apply(topology);
                foreach (var change in work.Facts) index.Apply(change);
                nextCause = nextCause.And(work.Cause);
                if (unanswered == 0) BeginWave();
                break;
            case DeriveFailed { Request: { Slot: Slot slot } request }:
                // An entry that its facts crash twice stays as it was until they change.
                if (slot.HasFailed) OnDerived(slot, slot.Entry);
                else slot.Actor?.Tell(request);
                slot.HasFailed = !slot.HasFailed;
                break;
            case Settle settle:
                settleAfterNext.Add(settle);
                if (unanswered == 0) BeginWave();
                break;
            case ResetEntries reset:
                var events = index.Slots.SelectMany(reset.EventsFor).Select(clear => new Change(clear));
                Context.Parent.Tell(new Parcel([.. events]));
                break;
            case Inspect { Channel: var channel }:
                Sender.Tell(TracedState.Of(index.Find(channel), index.Find(Channel.Shared(channel.Group))));
                break;
            case Survey survey:
                Sender.Tell(survey.Pick(index, history));
                break;
            case ListEntries:
                Sender.Tell(index.Slots.Select(slot => slot.Entry).OfType<RouteEntry>().ToArray());
                break;
        }
    }

    protected override Directive OnChildCrash(Exception error) => Directive.Restart;

    private static bool IsListed(RouteEntry? entry) => entry?.Flags.HasFlag(EntryFlags.Unlisted) is false;

    private void BeginWave()
    {
        var dirty = index.TakeDirty();
        (unanswered, cause, nextCause) = (dirty.Count, nextCause, default);
        (settleAfterThis, settleAfterNext) = (settleAfterNext, settleAfterThis);
        foreach (var slot in dirty)
        {
            slot.Actor ??= Context.ActorOf(entryProps);
            slot.Actor.Tell(new Derive(slot, index.InputOf(slot)));
        }

        if (unanswered == 0) AnswerSettles();
    }

    private void OnDerived(Slot slot, RouteEntry? entry)
    {
        var first = changes.Count;
        foreach (var item in slot.Entry?.Items ?? []) before[item.Key] = item;
        foreach (var item in entry?.Items ?? [])
        {
            if (before.Count == 0 || !before.Remove(item.Key, out var earlier) || earlier != item) changes.Add(new(item));
        }

        foreach (var item in before.Values) changes.Add(new(item, Removed: true));
        before.Clear();
        if (IsListed(entry) != IsListed(slot.Entry)) census?.AddEntries(slot.Channel.Family, IsListed(entry) ? 1 : -1);
        if (cause.IsTraced && Card.Tracer?.Derived(slot.Channel, slot.Entry, entry, changes, first, cause) is { } origin)
            traced.Add(origin);
        history.Add(Card.Now, slot.Entry, entry, hasNewOrders: changes.Count > first);
        slot.Entry = entry;
        if (slot is { Facts: [], Entry: null, IsDirty: false })
        {
            index.Remove(slot);
            Context.Stop(slot.Actor);
        }

        if (--unanswered > 0) return;
        if (changes.Count > 0) Context.Parent.Tell(new Parcel([.. changes], new([.. traced.Take(Cause.MaxOrigins)], cause.Joined)));
        changes = [];
        traced.Clear();
        AnswerSettles();
        BeginWave();
    }

    private void AnswerSettles()
    {
        foreach (var settle in settleAfterThis) Context.Parent.Tell(new Settled(settle.Session, settle.WithItems ? AllItems() : []));
        settleAfterThis.Clear();
    }

    private List<Change> AllItems()
    {
        // An MPU that died between a change to an entry and the removal of that entry's own facts has left those behind.
        var orphans = index.Slots.SelectMany(slot =>
            slot.Facts.OfType<EntryFact>().Where(fact => slot.Entry?.Items.Any(item => item.Key == fact.Key) is not true));
        return
        [
            .. index.Slots.SelectMany(slot => slot.Entry?.Items ?? []).Select(item => new Change(item)),
            .. orphans.Select(fact => new Change(fact, Removed: true)),
        ];
    }

    private sealed class Slot(Channel channel) : EntrySlot(channel)
    {
        public IActorRef? Actor { get; set; }

        public bool HasFailed { get; set; }
    }
}
