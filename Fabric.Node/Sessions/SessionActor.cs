using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Captures;
using Fabric.Node.LineCards;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Sessions;

/// <summary>The first message to a session's actor that has started: all that its parent holds for it.</summary>
internal sealed record RestoreSession(Fact[] Facts, Order[] Orders)
{
    public required Calls Calls { get; init; }
}

/// <summary>What one turn has made of a peer's facts and of its reading.</summary>
internal sealed record SessionTurn(Protocol Protocol, Address Peer, Change[] Changes, Reading? Reading)
{
    /// <summary>For a dynamic peer that has no connection left: how many calls it has had. A later one may be on its way.</summary>
    public long? VacantAfter { get; init; }

    public Cause Cause { get; init; }
}

/// <summary>One peer on the steward: a shell around its <see cref="ISessionMachine"/>, while it has a <see cref="PeerOrder"/>.</summary>
internal sealed class SessionActor(CardContext card, SessionProtocol protocol, Address peer, CardPorts ports) : CardActor(card)
{
    // These wait here while there is no machine.
    private readonly ItemTable<Order> earlyOrders = new();
    private readonly TurnTrace? trace = TurnTrace.Of(card.Tracer, peer: peer);
    private Fact[]? earlyFacts;
    private (SessionContext Context, ISessionMachine Machine, PeerSockets Sockets)? running;
    private Calls calls = new();
    private Reading? reading;
    private int isWoken;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RestoreSession restore:
                (earlyFacts, calls) = (restore.Facts, restore.Calls);
                trace?.Adopt(restore.Facts);
                foreach (var order in restore.Orders.OrderBy(order => order is PeerOrder)) Obey(new(order));
                break;

            // Whatever was sent before the restore is in it.
            case Parcel orders when earlyFacts is not null:
                foreach (var change in orders.Changes) Obey(change);
                break;
            case CarriedPacket packet when running is var (context, machine, _):
                context.Now = Card.Now;
                machine.OnPacket(packet);
                break;
            case Woken:
                Volatile.Write(ref isWoken, 0);
                break;
        }

        FlushSoon();
    }

    protected override void OnAlarm() => OnFlush();

    protected override void OnFlush()
    {
        if (running is not var (context, machine, sockets)) return;
        context.Now = Card.Now;
        trace?.Begin();
        trace?.After(TurnTrace.Order, context.Output);
        var wasDue = trace is not null && sockets.Deadline <= context.Now;
        while (calls.Take() is var (endpoint, socket)) sockets.Adopt(endpoint, socket);
        sockets.Watcher = Card.Logbook.IsDebugging ? Debug : null;
        sockets.Run();
        trace?.After(wasDue ? TurnTrace.Timer : "news from the peer", context.Output);
        Report(context, machine.Reading);
        WakeBy(sockets.Deadline);
    }

    protected override void PostStop()
    {
        running?.Sockets.Dispose();
        base.PostStop();
    }

    private void Debug(ReadOnlySpan<byte> message, bool isSent) =>
        Card.Logbook.Debug(protocol.Protocol, SessionStreams.Read(protocol.Protocol, message), isSent,
            $"{(isSent ? "to" : "from")} {peer}");

    private void Obey(Change change)
    {
        if (running is not var (context, machine, sockets))
        {
            if (change is (PeerOrder first, false)) Start(first);
            else if (change.Item is Order and not PeerOrder) earlyOrders.Apply(change);
            return;
        }

        context.Now = Card.Now;
        if (change is (PeerOrder, true))
        {
            machine.Stop();
            sockets.Dispose();
            running = null;
            foreach (var order in context.Orders) earlyOrders.Put(order);
            foreach (var fact in context.Facts.ToArray()) context.Withdraw(fact.Key);
            trace?.Begin();
            trace?.After(TurnTrace.Order, context.Output);
            Report(context, null);
            return;
        }

        if (change.Item is PeerOrder next) context.Order = next;
        else if (change.Item is Order) context.Orders.Apply(change);
        machine.Obey(change);
    }

    private void Start(PeerOrder order)
    {
        var (context, self) = (new SessionContext(order, Card.Random) { Now = Card.Now }, Self);
        foreach (var fact in earlyFacts ?? []) context.Facts.Put(fact);
        foreach (var early in earlyOrders.ToArray()) context.Orders.Put(earlyOrders.Remove(early.Key) ?? early);
        earlyFacts = [];
        var machine = protocol.Start(context);
        running = (context, machine, new(ports.Tcp, Wake, protocol.Framing, context, machine));

        void Wake()
        {
            if (Interlocked.Exchange(ref isWoken, 1) == 0) self.Tell(new Woken(), ActorRefs.NoSender);
        }
    }

    private void Report(SessionContext context, Reading? next)
    {
        foreach (var packet in context.Relayed) Context.Parent.Tell(packet);
        foreach (var frame in context.Delivered) ports.AddData(InterfaceName.RegisterTunnel, frame, wasForwarded: false);
        var vacant = context.Connections is [] ? calls.Answered : null;
        if (context.Output.Count > 0 || next != reading || vacant is not null)
        {
            var cause = trace?.Cause ?? default;
            Context.Parent.Tell(
                new SessionTurn(protocol.Protocol, peer, [.. context.Output], reading = next) { VacantAfter = vacant, Cause = cause });
        }

        using var lines = LogTrace.Within(trace?.OriginOf());
        foreach (var notice in context.Notices) Card.Log.PeerNotice(Card.Id, protocol.Protocol, peer, notice);
        trace?.End();
        context.Output.Clear();
        context.Notices.Clear();
        context.Relayed.Clear();
        context.Delivered.Clear();
    }

    private sealed record Woken;
}
