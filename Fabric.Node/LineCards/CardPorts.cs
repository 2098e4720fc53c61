using System.Collections.Concurrent;
using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Node.LineCards.Bridges;
using Fabric.Node.LineCards.Flows;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Registers;

namespace Fabric.Node.LineCards;

internal sealed record RoutesReported(IReadOnlyList<HostRoute> Routes, bool IsComplete);

/// <summary>Where a platform's threads meet a card's actors: packets go to each interface's inbox, all else to the root.</summary>
internal sealed class CardPorts(IPlatform platform, IReadOnlyCollection<InterfaceName> names, IActorRef root, LinkFragments fragments)
    : IPlatformListener
{
    private readonly ConcurrentDictionary<InterfaceName, Inbox> inboxes = new();

    public IReadOnlyCollection<InterfaceName> Names => names;

    public ITcp Tcp => platform.Tcp;

    public DataQueue Data { get; } = new();

    public BridgePorts Bridges => field ?? LazyInitializer.EnsureInitialized(ref field, () => new(platform, this));

    public LinkCounters CountersOf(InterfaceName name) => InboxOf(name).Counters;

    public Inbox InboxOf(InterfaceName name) => inboxes.GetOrAdd(name, static _ => new());

    /// <summary>A loopback's frames go nowhere, and that is no failure.</summary>
    public bool Send(InterfaceName name, byte[] frame, int mtu) =>
        !name.HasDevice || Bridges.TakesFromGateway(name, frame) || fragments.Split(frame, mtu).All(part => platform.Send(name, part));

    /// <summary>Unicast, by that link; or from the register tunnel, by the routes.</summary>
    public bool Send(InterfaceName name, Datagram datagram) =>
        platform.SendUnicast(new(datagram.Source, datagram.Destination, (byte)datagram.Protocol, datagram.Payload.ToArray())
        {
            HopLimit = datagram.Ttl,
            Dscp = datagram.Dscp,
            Interface = name.HasDevice ? name : InterfaceName.None,
        });

    public IEnumerable<Reading> ReadCounters(int slot) => inboxes.SelectMany(each => each.Value.Counters.Read(slot, each.Key));

    public void AddData(InterfaceName domain, byte[] frame, bool wasForwarded)
    {
        if (!Data.TryAdd(new(domain, new(frame), wasForwarded))) InboxOf(domain).Counters.Add(Protocol.None, Counter.QueueFull);
    }

    public void OnPort(PortStatus port) => root.Tell(port, ActorRefs.NoSender);

    public void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete) =>
        root.Tell(new RoutesReported(routes, complete), ActorRefs.NoSender);

    public void OnPunt(InterfaceName port, PuntReason reason, byte[] frame)
    {
        if (reason is not PuntReason.Protocol) AddData(port, frame, wasForwarded: reason is PuntReason.Entry);
        else if (fragments.Join(frame) is { } whole) InboxOf(port).Add(whole);
    }

    public void OnSnooped(InterfaceName bridge, InterfaceName port, int vlan, byte[] frame) => Bridges.OnSnooped(bridge, port, vlan, frame);

    /// <summary>Every card hears it, and the one that runs its interface takes it.</summary>
    public void OnUnicast(HostPacket packet)
    {
        var datagram = new Datagram(packet.Source, packet.Destination, (IpProtocol)packet.Protocol, packet.Payload)
        {
            Ttl = packet.HopLimit,
            Dscp = packet.Dscp,
        };
        var name = RegisterTunnel.Carries(datagram) ? InterfaceName.RegisterTunnel : packet.Interface;
        if (inboxes.GetValueOrDefault(name) is { IsOpen: true } inbox) inbox.Add(datagram);
    }
}
