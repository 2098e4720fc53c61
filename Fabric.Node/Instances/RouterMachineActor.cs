using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Instances;

/// <summary>The first message to a router machine's actor that has started.</summary>
internal sealed record Resume(Topology Topology, IReadOnlyList<Fact> Facts);

/// <summary>A shell around one <see cref="IRouterMachine"/>, on the active MPU.</summary>
internal sealed class RouterMachineActor(CardContext card, RouterProtocol protocol, LinkCounters counters) : CardActor(card)
{
    private readonly RouterContext router = new(protocol.Protocol, protocol.Family, card.Random, counters);
    private IRouterMachine? machine;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        router.Now = Card.Now;
        switch (message)
        {
            case Resume resume:
                router.Topology = resume.Topology;
                machine = protocol.Start(router, resume.Facts);
                break;
            case Topology topology:
                router.Topology = topology;
                machine?.Reconfigure();
                break;
            case Packet packet:
                machine?.Receive(packet);
                break;
        }

        OnAlarm();
    }

    protected override void OnAlarm()
    {
        if (machine is null) return;
        router.Now = Card.Now;
        machine.Tick();
        if (router.Output.Count > 0) Context.Parent.Tell(new Parcel([.. router.Output]));
        foreach (var (from, name, detail) in router.Notifications) Card.Log.Notified(Card.Id, from, name, detail);
        router.Output.Clear();
        router.Notifications.Clear();
        WakeBy(machine.Deadline);
    }
}
