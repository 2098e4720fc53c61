using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Node.Telemetry.Traces;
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
    private readonly TurnTrace? trace = TurnTrace.Of(card.Tracer);
    private IRouterMachine? machine;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        router.Now = Card.Now;
        trace?.Begin();
        switch (message)
        {
            case Resume resume:
                router.Topology = resume.Topology;
                machine = protocol.Start(router, resume.Facts);
                trace?.Adopt(resume.Facts);
                trace?.After(TurnTrace.Start, router.Output);
                break;
            case Topology topology:
                router.Topology = topology;
                machine?.Reconfigure();
                trace?.After("routes or settings changed", router.Output);
                break;
            case Packet packet:
                machine?.Receive(packet);
                trace?.After(packet.Datagram, router.Output, packet.Interface);
                break;
        }

        Finish();
    }

    protected override void OnAlarm()
    {
        trace?.Begin();
        Finish();
    }

    private void Finish()
    {
        if (machine is null) return;
        router.Now = Card.Now;
        var wasDue = trace is not null && machine.Deadline <= router.Now;
        machine.Tick();
        trace?.AfterTick(wasDue, router.Output);
        if (router.Output.Count > 0) Context.Parent.Tell(new Parcel([.. router.Output], trace?.Cause ?? default));
        using var lines = LogTrace.Within(trace?.OriginOf());
        foreach (var notification in router.Notifications) Card.Notify(notification, router.Settings);
        trace?.End();
        router.Output.Clear();
        router.Notifications.Clear();
        WakeBy(machine.Deadline);
    }
}
