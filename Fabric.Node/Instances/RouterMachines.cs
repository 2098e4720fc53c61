using Akka.Actor;
using Fabric.Node.Mtrace;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Instances;

/// <summary>The actors of an instance's router machines, and of its mtrace. There are none until its MPU is active.</summary>
internal sealed class RouterMachines(InstanceFacts facts)
{
    private List<(RouterProtocol Protocol, IActorRef Actor)> running = [];
    private IActorRef? mtrace;
    private Topology? told;

    public LinkCounters Counters { get; } = new();

    public void Start(Func<RouterProtocol, IActorRef> start, Func<Topology, IActorRef> startMtrace) =>
        (running, mtrace) = ([.. RouterProtocol.All.Select(each => (each, start(each)))], startMtrace(facts.Topology));

    public bool Contains(IActorRef actor) => actor.Equals(mtrace) || running.Exists(each => each.Actor.Equals(actor));

    public void OnStarted(IActorRef actor)
    {
        if (actor.Equals(mtrace)) actor.Tell(facts.Topology);
        foreach (var (protocol, _) in running.Where(each => each.Actor.Equals(actor)))
        {
            actor.Tell(new Resume(facts.Topology, [.. facts.OfMpu.Where(fact => fact.Protocol == protocol.Protocol)]));
        }
    }

    /// <summary>An instance that is not yet active has the terminal ask again.</summary>
    public void Pass(TraceJob job)
    {
        if (mtrace is null) job.Call.Answer(null);
        else mtrace.Tell(job);
    }

    public void Pass(Packet packet)
    {
        if (packet.Protocol == packet.Datagram.Family.Mtrace) mtrace?.Tell(packet);
        foreach (var (_, actor) in running.Where(each => each.Protocol.Protocol == packet.Protocol)) actor.Tell(packet);
    }

    public void Flush()
    {
        if (ReferenceEquals(told, facts.Topology)) return;
        told = facts.Topology;
        mtrace?.Tell(told);
        foreach (var (_, actor) in running) actor.Tell(told);
    }
}
