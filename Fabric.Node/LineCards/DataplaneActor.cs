using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.LineCards.Flows;
using Fabric.Node.Mtrace;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.LineCards;

internal sealed record KeepEpoch(long Epoch);

/// <summary>All that is in the forwarder now is stale until it is ordered again.</summary>
internal sealed record MarkStale;

/// <summary>The dataplane actor no longer knows what is stale, so all orders must be given again.</summary>
internal sealed record DataplaneRestarted;

/// <summary>The flows that the sender knows of. It is told of all that there are, and from now on of each change.</summary>
internal sealed record FollowFlows(IReadOnlyList<FlowFact> Known);

/// <summary>
/// The one actor that programs an instance's entries and routes on a card. The public network's looks after every device too.
/// It restarts from the table and its flows' facts.
/// </summary>
internal sealed class DataplaneActor : CardActor
{
    private readonly CardPorts ports;
    private readonly DataQueue queue;
    private readonly EntryProgrammer entries;
    private readonly StackProgrammer stack;
    private readonly DomainProgrammer domains;
    private readonly DeviceProgrammer? devices;
    private readonly DataPath data;
    private readonly Readers readers = new();
    private IActorRef? follower;

    public DataplaneActor(CardContext card, CardPorts ports)
        : base(card)
    {
        (this.ports, queue, entries) = (ports, ports.Data, new(card.Id.Slot, ports.Table));
        (stack, domains) = (new(ports.Stack, Try), new(ports.Platform, Try));
        devices = ports.Vpn is null ? new(ports.Platform, Try) : null;
        data = new(card.Id.Slot, ports, entries);
        if (devices is not null) Observe(Gauge.Drops, () => CounterPoints.Drops(null, Enum.GetValues<ForwarderDrop>().Select(DropsFor)));
    }

    protected override int Waiting => queue.Count;

    protected override void PostRestart(Exception reason) => Context.Parent.Tell(new DataplaneRestarted());

    protected override void OnReceive(object message)
    {
        data.Now = Card.Now;
        switch (message)
        {
            case DataQueue:
                foreach (var packet in queue.Take()) data.Receive(packet);
                break;
            case FollowFlows follow:
                follower = Sender;
                foreach (var fact in follow.Known) data.Flows.Adopt(fact, data.Now);
                data.Flows.Changes.AddRange(data.Flows.All.Select(fact => new Change(fact)));
                queue.Open(Self);
                break;
            case Parcel orders:
                Obey(orders.Changes, orders.Cause);
                break;
            case SetUpDevices setup:
                stack.Configure(setup.Settings, setup.IsSteward);
                if (devices is null) domains.Configure(setup.Settings, setup.IsSteward);
                else devices.SetUp(setup, () => domains.Configure(setup.Settings, setup.IsSteward));
                data.Configure(setup.Settings);
                break;
            case Reclaim:
                devices?.Vlans.Forget();
                devices?.Tunnels.Forget();
                domains.Forget();
                break;
            case KeepEpoch epoch:
                ports.Platform.Forwarder.Epoch = epoch.Epoch;
                break;
            case MarkStale:
                entries.MarkStale();
                stack.MarkStale();
                domains.MarkStale();
                devices?.MarkStale();
                break;
            case Sweep:
                data.Sweep();
                devices?.Sweep();
                stack.Sweep();
                domains.Sweep();
                break;
            case CountTraffic count:
                Sender.Tell(count.AnswerFrom(ports.Table, entries.Meter));
                break;
            case Measure measure:
                readers.Begin(Sender, Read(measure.Parts), measure.IsPaced, Card.Now);
                break;
            case Echo:
                readers.GoOn(Sender, Card.Now);
                break;
        }

        OnAlarm();
    }

    protected override void OnAlarm()
    {
        data.Now = Card.Now;
        data.Tick();
        WakeBy(readers.Expire(Card.Now));
        if (data.Flows.Changes.Count > 0) follower?.Tell(new HostChanged([.. data.Flows.Changes]));
        data.Flows.Changes.Clear();
        WakeBy(data.Deadline);
    }

    private void Obey(Change[] orders, Cause cause)
    {
        using var lines = LogTrace.Within(cause.IsTraced ? cause.Origins[0] : null);
        var began = Card.Tracer?.Now;
        devices?.Obey([.. orders.Where(change => change.Item is PortOrder or StewardOrder)]);
        domains.Obey(orders);
        stack.Obey(orders);
        if (data.Obey(orders) is > 0 and var refused) Card.Log.TableFull(Card.Id, refused);
        Card.Tracer?.Carried("forwarder programmed", orders, cause, began);
        if (cause.Joined is not null && orders.Any(change => change is (ForwardingOrder { Outgoing.Count: > 0 } or BridgeOrder, false)))
            Signals.JoinReached("forwarder", cause, Card.Time);
    }

    private IEnumerable<Reading> Read(StateParts parts) =>
        ReadAtOnce(parts).Concat(parts.HasFlag(StateParts.Forwarder) ? data.ReadEntries() : []);

    private IEnumerable<Reading> ReadAtOnce(StateParts parts) =>
    [
        .. devices is null ? [] : Enum.GetValues<ForwarderDrop>().Select(DropsFor),
        .. parts.HasFlag(StateParts.Events) ? data.Events.Read(Card.Id.Slot) : [],
        .. parts.HasFlag(StateParts.MacAddresses) ? devices?.Vlans.ReadMacs() ?? [] : [],
        .. parts.HasFlag(StateParts.Tunnels) ? devices?.Tunnels.Read().Concat(domains.Read()) ?? [] : [],
    ];

    /// <summary>What the kernel refuses of one device or route is no reason to leave the others as they were.</summary>
    private void Try(Action change)
    {
        try
        {
            change();
        }
        catch (PlatformException refusal)
        {
            Card.Log.PlatformRefused(Card.Id, refusal.Message);
        }
    }

    private Reading DropsFor(ForwarderDrop reason) => new CounterReading(Card.Id.Slot, InterfaceName.None, Protocol.None, reason switch
    {
        ForwarderDrop.NoEntry => Counter.NoEntry,
        ForwarderDrop.TtlExpired => Counter.TtlExpired,
        ForwarderDrop.TooBig => Counter.TooBig,
        ForwarderDrop.PortFailed => Counter.SendFailed,
        ForwarderDrop.PuntLimited => Counter.PuntLimited,
        ForwarderDrop.NoTunnel => Counter.NoTunnel,
        ForwarderDrop.Unsupported => Counter.Unsupported,
        ForwarderDrop.UnknownVni => Counter.UnknownVni,
        ForwarderDrop.NotInVlan => Counter.NotInVlan,
        ForwarderDrop.SourceDenied => Counter.SourceDenied,
        _ => Counter.Malformed,
    }, ports.Platform.Forwarder.Dropped(reason));
}
