using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.LineCards.Bridges;
using Fabric.Node.Mtrace;
using Fabric.Node.Ping;
using Fabric.Node.Sessions;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Node.Telemetry.Traces;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.LineCards;

/// <summary>To the card's root: the MPU of that epoch has accepted this card's side of an instance.</summary>
internal sealed record Attached(string? Vpn, long? Epoch);

/// <summary>
/// One VPN instance on a line card: the supervisor of its interfaces, and the card's end of the session with the active MPU.
/// Facts go up that session and orders come down it. Only the present session is listened to, and so only the newest epoch.
/// </summary>
internal sealed class CardInstanceActor : CardActor
{
    private readonly CardPorts ports;
    private readonly IActorRef dataplane;
    private readonly long incarnation;
    private readonly Outbox outbox = new();
    private readonly CardInterfaces interfaces;
    private readonly CardRanges ranges;
    private readonly CardSessions peers;
    private readonly TurnTrace? hostTrace;
    private volatile Reading[] peerReadings = [];
    private Allegiance? allegiance;
    private Session? session;
    private ItemTable<Fact> recalled = new();
    private bool isAttached;

    // One trunk takes many Vlan-interfaces up or down, so the reports that have queued up are acted on together.
    private bool havePortsChanged;

    // Null until the first session, and no interface runs before it.
    private long? attachedEpoch;
    private TimeSpan relearnTime;

    // From a switchover without NSR until the sweep. A chassis that has never run has nothing to relearn.
    private bool isRelearning;
    private bool followsFlows;

    /// <summary>The public network's dataplane actor is the card's, and is given. Any other instance supervises its own.</summary>
    public CardInstanceActor(CardContext card, CardPorts ports, IActorRef? dataplane = null)
        : base(card)
    {
        (this.ports, incarnation) = (ports, card.Random.NextInt64());
        this.dataplane = dataplane ?? Context.ActorOf(card.PropsOf(() => new DataplaneActor(card, ports)), "dataplane");
        interfaces = new(ports.Names, outbox, StartInterface, Context.Stop);
        var self = Self;
        ranges = new(ports.Tcp, () => self.Tell(new Called(), ActorRefs.NoSender), () => card.Now,
            (protocol, peer, notice) => card.Log.PeerNotice(card.Id, protocol, peer, notice));
        peers = new(outbox, ranges, (protocol, peer) =>
            Context.ActorOf(card.PropsOf(() => new SessionActor(card, protocol, peer, ports))));
        hostTrace = TurnTrace.Of(card.Tracer);
        Observe(Gauge.Messages, () => CounterPoints.Messages(ports.Vpn, ports.ReadCounters(card.Id.Slot).Concat(peerReadings)));
        Observe(Gauge.Drops, () => CounterPoints.Drops(ports.Vpn, ports.ReadCounters(card.Id.Slot).Concat(peerReadings)));
        Observe(Gauge.Traffic, () => CounterPoints.Traffic(ports, card.Id.Slot, Settings));
        Observe(Gauge.Outbox, () => [new(outbox.Count)]);
        Context.Parent.Tell(Started.Instance);
        WakeBy(card.Now + Beat);
    }

    private RouterSettings Settings => allegiance?.Settings ?? RouterSettings.Default;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Briefing briefing:
                interfaces.OnHostChange(briefing.HostFacts.Select(fact => new Change(fact)));
                hostTrace?.Adopt(briefing.HostFacts);
                OnAllegiance(briefing.Allegiance);
                break;
            case not null when allegiance is null:
                break;
            case Allegiance next:
                OnAllegiance(next);
                break;
            case HostChanged host:
                interfaces.OnHostChange(host.Changes);
                outbox.Explain(hostTrace?.OfHost(host.Changes, interfaces.IsSteward) ?? default);
                havePortsChanged |= host.Changes.Any(change => change.Item is PortFact);
                FlushSoon();
                break;
            case Published published:
                interfaces.OnPublished(published, Sender);
                FlushSoon();
                break;
            case SessionTurn turn:
                peers.OnTurn(turn, Sender);
                FlushSoon();
                break;
            case Called:
                peers.OnCalled();
                break;
            case CarriedPacket packet:
                peers.Offer(packet);
                break;
            case Started:
                interfaces.OnStarted(Sender);
                peers.OnStarted(Sender);
                break;
            case Numbered numbered when numbered.Session == session?.Id:
                if (session.Accept(numbered, Sender)) OnSessionMessage(session, numbered.Body);
                else Follow();
                break;
            case Closed closed when closed.Session == session?.Id:
                Follow();
                break;
            case DataplaneRestarted:
                followsFlows = false;
                Follow();
                break;
            case SendEcho echo:
                ports.Echoes.Send(echo, Sender);
                break;
            case CountTraffic:
                dataplane.Forward(message);
                break;
            case Measure measure:
                var readings = ports.ReadCounters(Card.Id.Slot).Concat(measure.Parts.HasFlag(StateParts.Sessions) ? peers.Readings : []);
                foreach (var parcel in Parcel.Split(readings)) Sender.Tell(new Measured(parcel, IsLast: false));
                dataplane.Forward(measure);
                break;
        }
    }

    protected override void OnAlarm()
    {
        if (session?.Beat() is false) Follow();
        ranges.Listen();
        if (Card.Gauges is not null) peerReadings = [.. peers.Readings];
        WakeBy(Card.Now + Beat);
    }

    protected override void PostStop()
    {
        peers.HangUp();
        base.PostStop();
    }

    protected override void OnFlush()
    {
        if (havePortsChanged) Configure();
        if (isAttached && outbox.ResumeFrom is null) Follow();
        while (isAttached && outbox.Next(evenIfEmpty: false) is { } report) session?.Send(report);
    }

    private IActorRef StartInterface(InterfaceName name) => Context.ActorOf(
        name.IsBridge
            ? Card.PropsOf(() => new BridgeActor(Card, name, ports)).WithDispatcher(Card.BulkDispatcher)
            : Card.PropsOf(() => new InterfaceActor(Card, name, ports)),
        name.IsPort ? name.Brief.Replace('/', '-') : $"{name.Brief}-{Card.Random.Next():x}");

    private void OnAllegiance(Allegiance next)
    {
        var before = allegiance ?? next with { Mpu = null, Epoch = next.FirstEpoch };

        // A card that has run before may have started again while the MPU is relearning, in the same epoch.
        isRelearning |= allegiance is null && next.FirstEpoch > 0;
        allegiance = next;
        if (!ReferenceEquals(next.Settings, before.Settings)) Configure();
        if (next.Epoch != before.Epoch)
        {
            // A card that has just started cannot tell what a new MPU lacks, so it allows for every protocol.
            var relearning = ProtocolSet.Where(protocol => attachedEpoch is null || !Settings.IsNonStop(protocol));
            relearnTime = LinkProtocol.RelearnTime(Settings, relearning);
            isRelearning = before.Epoch > 0;
            interfaces.OnSwitchover();
            if (attachedEpoch is not null && relearnTime > TimeSpan.Zero) interfaces.Restart(relearning);
            if (attachedEpoch is not null) peers.Restart(relearning);
        }

        // Orders for an interface that has moved here may have come before these settings, and were refused.
        var hasGained = next.Settings.Interfaces.Keys.Concat(before.Settings.Interfaces.Keys)
            .Any(name => next.Settings.Owns(name) && !before.Settings.Owns(name));
        if (next.Epoch != before.Epoch || !Equals(next.Mpu, before.Mpu) || hasGained) Follow();
    }

    private void Configure()
    {
        havePortsChanged = false;
        if (attachedEpoch is null) return;
        if (ports.Vpn is null) ports.Bridges.Configure(Settings);
        interfaces.Configure(Settings);
        var links = interfaces.Names.Where(name => name != InterfaceName.RegisterTunnel && !name.IsBridge).Select(name =>
            new DeviceSetup(name, Settings.WholeInterface(name), interfaces.PortOf(name), Settings.Bridge.PortOf(name).Pvid));
        dataplane.Tell(new SetUpDevices([.. links], interfaces.IsSteward, Settings));
        FlushSoon();
    }

    private void Follow()
    {
        session?.Close();
        (session, recalled, isAttached) = (null, new(), false);
        if (allegiance is not { Mpu: { } mpu, Epoch: var epoch }) return;

        // Cursors cover only stored facts. That is all there is at the start of an epoch, and later it is not.
        session = new(Card.Random.NextInt64(), Self);
        var resumeFrom = attachedEpoch == epoch ? null : outbox.ResumeFrom;
        var instance = VpnInstance.Of(ports.Vpn);
        mpu.Tell(new Follow(session.Id, instance, Card.Id.Slot, epoch, incarnation, resumeFrom, interfaces.IsSteward, relearnTime));
    }

    private void OnSessionMessage(Session from, ICardMessage? message)
    {
        switch (message)
        {
            case Orders orders:
                OnOrders(orders.Changes);
                break;
            case Safe safe:
                outbox.Confirm(safe);
                OnFlush();
                break;
            case Recall recall:
                foreach (var change in recall.Facts.Changes) recalled.Apply(change);
                break;
            case Attach attach:
                OnAttach(from, attach);
                break;
            case Echo:
                from.Send(message);
                break;
            case Reclaim:
                dataplane.Tell(message);
                Configure();
                break;
            case Sweep:
                isRelearning = false;
                foreach (var each in interfaces.All) each.Sweep();
                peers.Sweep();
                FlushSoon();
                dataplane.Tell(message);
                break;
        }
    }

    private void OnAttach(Session from, Attach attach)
    {
        if (attach.Cursor is not { } cursor) interfaces.Reconcile(recalled, attach.IsSteward, Settings, peers);
        else foreach (var report in outbox.Replay(cursor)) from.Send(report);
        from.Send(outbox.Next(evenIfEmpty: true));

        (isAttached, attachedEpoch, relearnTime, recalled) = (true, allegiance?.Epoch, TimeSpan.Zero, new());
        isRelearning &= LinkProtocol.RelearnTime(Settings, ProtocolSet.Where(protocol => !Settings.IsNonStop(protocol))) > TimeSpan.Zero;
        foreach (var each in interfaces.All) each.MarkStale(isRelearning);
        peers.MarkStale(isRelearning);
        dataplane.Tell(new MarkStale());
        Configure();
        if (!followsFlows) dataplane.Tell(new FollowFlows([.. interfaces.Flows]));
        followsFlows = true;
        Context.Parent.Tell(new Attached(ports.Vpn, attachedEpoch));
    }

    private void OnOrders(Parcel orders)
    {
        // The forwarder is told first, so that a stream finds its entry when the Join brings it.
        Change[] forDataplane = [.. orders.Changes.Where(change => change.Item.Protocol is Protocol.None)];
        foreach (var port in forDataplane.Where(change => change.Item is PortOrder)) havePortsChanged |= interfaces.OnOtherPort(port);
        if (havePortsChanged) FlushSoon();
        if (forDataplane.Length > 0) dataplane.Tell(orders with { Changes = forDataplane });
        Card.Tracer?.Carried("queued for the peer", orders.Changes.Where(change => change.Item is IPeerItem), orders.Cause);
        peers.Obey(orders.Changes);
        FlushSoon();
        var forLinks = orders.Changes.Where(change => change.Item.Protocol is not Protocol.None);
        foreach (var changes in forLinks.GroupBy(change => change.Item.Key.Interface))
        {
            interfaces.Find(changes.Key)?.Obey(changes, orders.Cause);
        }
    }
}
