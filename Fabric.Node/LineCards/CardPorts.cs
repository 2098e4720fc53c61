using System.Collections.Concurrent;
using Akka.Actor;
using Fabric.Dataplane.Hosting;

namespace Fabric.Node.LineCards;

internal sealed record RoutesReported(IReadOnlyList<HostRoute> Routes, bool IsComplete);

/// <summary>Where a platform's threads meet a card's actors: packets go into each interface's inbox, and all else to the card's root.</summary>
internal sealed class CardPorts(IPlatform platform, IReadOnlyCollection<InterfaceName> names, IActorRef root, LinkFragments fragments)
    : IPlatformListener
{
    private readonly ConcurrentDictionary<InterfaceName, Inbox> inboxes = new();

    public IReadOnlyCollection<InterfaceName> Names => names;

    public Inbox InboxOf(InterfaceName name) => inboxes.GetOrAdd(name, static _ => new());

    /// <summary>A loopback's frames go nowhere, and that is no failure.</summary>
    public bool Send(InterfaceName name, byte[] frame, int mtu) =>
        !name.HasDevice || fragments.Split(frame, mtu).All(part => platform.Send(name, part));

    public void OnPort(PortStatus port) => root.Tell(port, ActorRefs.NoSender);

    public void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete) => root.Tell(new RoutesReported(routes, complete), ActorRefs.NoSender);

    /// <summary>Source-specific trees are built by joins alone, so data that matched no entry needs nothing more than the forwarder's count.</summary>
    public void OnPunt(InterfaceName port, PuntReason reason, byte[] frame)
    {
        if (reason is PuntReason.Protocol && fragments.Join(frame) is { } whole) InboxOf(port).Add(whole);
    }

    public void OnUnicast(HostPacket packet)
    {
    }
}
