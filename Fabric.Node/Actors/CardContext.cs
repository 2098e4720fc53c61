using Akka.Actor;
using Fabric.Node.Snmp;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Metrics;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Machines;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Actors;

/// <summary>What every actor of one card shares. A real card and a simulated one differ only in these.</summary>
/// <param name="Id">The card.</param>
/// <param name="Time">Its only clock.</param>
/// <param name="Random">Its only source of chance, safe on every thread that its actors run on.</param>
/// <param name="Log">Its log.</param>
/// <param name="Dispatcher">What runs its actors.</param>
/// <param name="Announce">Makes its state and epoch known to <c>fabric status</c>.</param>
internal sealed record CardContext(
    CardId Id, TimeProvider Time, Random Random, ILogger Log, string Dispatcher, Action<CardState, long> Announce)
{
    public Logbook Logbook { get; private init; } = new(Id, Time, Log);

    public ILogger Log
    {
        get => Logbook;
        init => Logbook = new(Id, Time, value);
    }

    public Instant Now => new(Time.GetUtcNow().ToUnixTimeMilliseconds());

    /// <summary>What runs actors that wake by the thousand. They must not hold up Hellos or the cluster's heartbeats.</summary>
    public string BulkDispatcher { get; init; } = Dispatcher;

    /// <summary>What runs routed entries and their shards. Deriving them all takes seconds, which heartbeats cannot wait.</summary>
    public string EntryDispatcher { get; init; } = Dispatcher;

    /// <summary>0 in virtual time.</summary>
    public int ProcessId { get; init; }

    /// <summary>Null unless traces are exported.</summary>
    public Tracer? Tracer { get; init; }

    /// <summary>Null unless metrics are exported.</summary>
    public Gauges? Gauges { get; init; }

    /// <summary>The same card, for the actors of one VPN instance.</summary>
    public CardContext In(string? vpn) => vpn is null || Tracer is null ? this : this with { Tracer = Tracer with { Vpn = vpn } };

    /// <summary>Null in virtual time, where nothing may reach a real network.</summary>
    public TrapSender? Traps { get; init; }

    public void Notify(Notification notification, RouterSettings settings)
    {
        Log.Notified(Id, notification.Protocol, notification.Name, notification.Detail);
        if (notification.Trap is not { } trap || Traps is null) return;
        foreach (var (host, reason) in Traps.Send(trap, settings)) Log.TrapNotSent(Id, host, reason);
    }

    public Props PropsOf<TActor>(Func<TActor> create)
        where TActor : ActorBase => Props.CreateBy(new Producer<TActor>(create)).WithDeploy(Deploy.Local).WithDispatcher(Dispatcher);

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(TActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor)
        {
        }
    }
}
