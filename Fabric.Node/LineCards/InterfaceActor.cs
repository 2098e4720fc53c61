using System.Collections.Frozen;
using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Captures;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim;

namespace Fabric.Node.LineCards;

/// <summary>An interface's link and settings. A bridge is given the link of its Vlan-interface.</summary>
internal sealed record SetLink(Link? Link, RouterSettings Settings)
{
    /// <summary>For a bridge, the chassis' ports and aggregates without carrier.</summary>
    public IReadOnlySet<InterfaceName> Down { get; init; } = FrozenSet<InterfaceName>.Empty;
}

/// <summary>The first message to an interface actor that has started: all that its parent holds for it.</summary>
internal sealed record Restore(SetLink Link, Fact[] Facts, Order[] Orders, int Term);

/// <summary>Starts these protocols afresh, in a new term. Their facts from earlier terms no longer count.</summary>
internal sealed record RestartProtocols(ProtocolSet Protocols, int Term);

/// <summary>Changes to an interface's facts, from a turn that began at that time.</summary>
internal sealed record Published(InterfaceName Interface, int Term, Change[] Changes, DateTimeOffset Began, Cause Cause);

/// <summary>One interface: a shell around its <see cref="LinkStack"/>, and the parent of its neighbors' actors.</summary>
internal sealed class InterfaceActor(CardContext card, InterfaceName name, CardPorts ports) : CardActor(card)
{
    private readonly Inbox inbox = ports.InboxOf(name);
    private readonly LinkStack stack = new(card.Random, ports.InboxOf(name).Counters);
    private readonly Dictionary<Address, (IActorRef Actor, NeighborFact Fact)> neighbors = [];
    private readonly TurnTrace? trace = TurnTrace.Of(card.Tracer, name);
    private int? term;
    private Cause obeyed;
    private DateTimeOffset began;

    protected override int Waiting => inbox.Count;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        // Whatever was sent before the Restore is in it.
        if (term is null && message is not Restore) return;
        Begin();
        switch (message)
        {
            case Restore restore:
                term = restore.Term;
                foreach (var order in restore.Orders) stack.Obey(new(order));
                stack.Configure(restore.Link.Link, restore.Link.Settings, restore.Facts);
                trace?.Adopt(restore.Facts);
                trace?.After(TurnTrace.Start, stack.Changes);
                inbox.Open(Self);
                break;
            case Inbox:
                foreach (var datagram in inbox.Take())
                {
                    Card.Logbook.Debug(name, datagram, isSent: false);
                    stack.Receive(datagram);
                    trace?.After(datagram, stack.Changes);
                }

                break;
            case Parcel orders:
                foreach (var order in orders.Changes) stack.Obey(order);
                trace?.After(orders.Cause, stack.Changes);
                obeyed = obeyed.And(new([], orders.Cause.Joined));

                // Orders that have queued up share their packets.
                FlushSoon();
                return;
            case SetLink link:
                stack.Configure(link.Link, link.Settings, []);
                trace?.After(TurnTrace.Settings, stack.Changes);
                break;
            case RestartProtocols restart:
                term = restart.Term;
                trace?.Forget(restart.Protocols);
                stack.Restart(restart.Protocols);
                trace?.After("restarted without NSR", stack.Changes);
                var restarted = neighbors.Values.Where(each => restart.Protocols.Contains(each.Fact.Protocol)).ToArray();
                foreach (var (_, gone) in restarted) Forget(gone);
                break;
            case NeighborLost lost:
                stack.Lose(lost.Neighbor);
                trace?.After("neighbor's holdtime expired", stack.Changes);
                break;
            case Started:
                foreach (var (actor, fact) in neighbors.Values.Where(each => each.Actor.Equals(Sender))) actor.Tell(fact);
                break;
        }

        Finish();
    }

    protected override void PostStop()
    {
        inbox.Close(Self);
        base.PostStop();
    }

    protected override void OnAlarm() => OnFlush();

    protected override void OnFlush()
    {
        if (term is null) return;
        Begin();
        Finish();
    }

    private void Begin()
    {
        began = Card.Time.GetUtcNow();
        stack.Now = new(began.ToUnixTimeMilliseconds());
        trace?.Begin();
    }

    private void Finish()
    {
        var wasDue = trace is not null && stack.Deadline <= stack.Now;
        stack.Tick();
        trace?.AfterTick(wasDue, stack.Changes);
        foreach (var packet in stack.Carried) Context.Parent.Tell(packet);
        if (stack.Changes.Count > 0)
            Context.Parent.Tell(new Published(name, term.GetValueOrDefault(), [.. stack.Changes], began, trace?.Cause ?? default));
        if (trace is { ComesBeforeSending: true }) trace.Sending(stack);
        foreach (var (protocol, counter, frame) in stack.Frames)
        {
            Card.Logbook.DebugSent(name, frame);
            if (!ports.Send(name, frame, stack.Mtu)) inbox.Counters.Add(protocol, Counter.SendFailed, counter);
        }

        foreach (var (protocol, counter, datagram) in stack.Unicasts)
        {
            Card.Logbook.Debug(name, datagram, isSent: true);
            if (!ports.Send(name, datagram)) inbox.Counters.Add(protocol, Counter.SendFailed, counter);
        }

        if (obeyed.Joined is not null && stack.Frames.Exists(sent => sent.Counter is Counter.JoinPruneSent or Counter.GraftSent))
            Signals.JoinReached("upstream", obeyed, Card.Time);
        if (trace is { ComesBeforeSending: false }) trace.Sending(stack);
        foreach (var frame in stack.Data) ports.AddData(name, frame, wasForwarded: false);
        foreach (var notification in stack.Notifications)
        {
            using (LogTrace.Within(trace?.OriginOf())) Card.Notify(notification, stack.Settings);
        }

        foreach (var change in stack.Changes)
        {
            if (change.Item is not NeighborFact neighbor) continue;
            using var lines = LogTrace.Within(trace?.OriginOf(neighbor));
            if (change.Removed) Forget(neighbor);
            else Watch(neighbor);
        }

        obeyed = default;
        trace?.End();
        stack.Changes.Clear();
        stack.Frames.Clear();
        stack.Unicasts.Clear();
        stack.Data.Clear();
        stack.Carried.Clear();
        stack.Notifications.Clear();
        WakeBy(stack.Deadline);
    }

    private void Watch(NeighborFact neighbor)
    {
        if (!neighbors.TryGetValue(neighbor.Address, out var known))
        {
            known.Actor = Context.ActorOf(Card.PropsOf(() => new NeighborActor(Card)));
            Card.Log.NeighborChanged(Card.Id, neighbor.Address, name, "up");
        }

        neighbors[neighbor.Address] = (known.Actor, neighbor);
        known.Actor.Tell(neighbor);
    }

    private void Forget(NeighborFact neighbor)
    {
        if (!neighbors.Remove(neighbor.Address, out var known)) return;
        Context.Stop(known.Actor);
        Card.Log.NeighborChanged(Card.Id, neighbor.Address, name, "down");
    }
}
