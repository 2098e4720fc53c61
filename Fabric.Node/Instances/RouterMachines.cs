using Akka.Actor;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Instances;

/// <summary>The actors of an instance's router machines. There are none until its MPU is active.</summary>
internal sealed class RouterMachines(InstanceFacts facts)
{
    private List<(RouterProtocol Protocol, IActorRef Actor)> running = [];
    private Topology? told;

    public LinkCounters Counters { get; } = new();

    public void Start(Func<RouterProtocol, IActorRef> start) => running = [.. RouterProtocol.All.Select(each => (each, start(each)))];

    public bool Contains(IActorRef actor) => running.Exists(each => each.Actor.Equals(actor));

    public void OnStarted(IActorRef actor)
    {
        foreach (var (protocol, _) in running.Where(each => each.Actor.Equals(actor)))
        {
            actor.Tell(new Resume(facts.Topology, [.. facts.OfMpu.Where(fact => fact.Protocol == protocol.Protocol)]));
        }
    }

    public void Pass(Packet packet)
    {
        foreach (var (_, actor) in running.Where(each => each.Protocol.Protocol == packet.Protocol)) actor.Tell(packet);
    }

    public void Flush()
    {
        if (ReferenceEquals(told, facts.Topology)) return;
        told = facts.Topology;
        foreach (var (_, actor) in running) actor.Tell(told);
    }
}
