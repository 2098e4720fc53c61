using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Captures;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.LineCards.Bridges;

/// <summary>Another MPU has become the active one.</summary>
internal sealed record SwitchedOver;

/// <summary>One snooped VLAN or VSI, on the steward: a shell around its <see cref="BridgeStack"/>. It is kept as an interface is.</summary>
internal sealed class BridgeActor(CardContext card, InterfaceName name, CardPorts ports) : CardActor(card)
{
    private readonly BridgeInbox inbox = ports.Bridges.InboxOf(name);
    private readonly BridgeStack stack = new(name, ports.Bridges, ports.Bridges.Budget, card.Random, ports.CountersOf(name));
    private readonly TurnTrace? trace = TurnTrace.Of(card.Tracer, name);
    private int? term;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        if (term is null && message is not Restore) return;
        var began = Card.Time.GetUtcNow();
        stack.Now = new(began.ToUnixTimeMilliseconds());
        trace?.Begin();
        switch (message)
        {
            case Restore restore:
                term = restore.Term;
                stack.Configure(ViewOf(restore.Link), restore.Facts);
                trace?.Adopt(restore.Facts);
                trace?.After(TurnTrace.Start, stack.Changes);
                inbox.Open(Self);
                break;
            case BridgeInbox:
                foreach (var heard in inbox.Take())
                {
                    Card.Logbook.Debug(name, heard.Datagram, isSent: false);
                    stack.Receive(heard);
                    trace?.After(heard.Datagram, stack.Changes, heard.From.Port);
                }

                break;
            case SetLink link:
                stack.Configure(ViewOf(link), []);
                trace?.After(TurnTrace.Settings, stack.Changes);
                break;
            case Parcel events:
                foreach (var reset in events.Changes.Select(change => change.Item).OfType<ResetSnooping>()) stack.Obey(reset);
                trace?.After(events.Cause, stack.Changes);
                break;
            case RestartProtocols restart:
                term = restart.Term;
                break;
            case SwitchedOver:
                stack.OnSwitchover();
                break;
        }

        var wasDue = trace is not null && stack.Deadline <= stack.Now;
        stack.Tick();
        trace?.AfterTick(wasDue, stack.Changes);
        if (stack.Changes.Count > 0)
            Context.Parent.Tell(new Published(name, term.GetValueOrDefault(), [.. stack.Changes], began, trace?.Cause ?? default));
        foreach (var (frame, to, priority) in stack.Frames)
        {
            trace?.Sending(null, frame);
            Card.Logbook.DebugSent(name, frame);
            ports.Bridges.Send(name, frame, to, priority);
        }

        using var lines = LogTrace.Within(trace?.OriginOf());
        foreach (var (protocol, what, detail, _) in stack.Notifications) Card.Log.Notified(Card.Id, protocol, what, detail);
        trace?.End();
        stack.Changes.Clear();
        stack.Frames.Clear();
        stack.Notifications.Clear();
        WakeBy(stack.Deadline);
    }

    protected override void OnAlarm() => OnReceive(Self);

    protected override void PostStop()
    {
        inbox.Close(Self);
        foreach (var family in Families.Both) ports.Bridges.Budget.Release(name, family);
        base.PostStop();
    }

    private static BridgeView ViewOf(SetLink link) => new(link.Settings, link.Link is { IsUp: true } ? link.Link : null, link.Down);
}
