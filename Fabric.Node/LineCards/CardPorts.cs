using System.Collections.Concurrent;
using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Node.LineCards.Bridges;
using Fabric.Node.LineCards.Flows;
using Fabric.Node.Ping;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Registers;

namespace Fabric.Node.LineCards;

internal sealed record RoutesReported(CardPorts Of, IReadOnlyList<HostRoute> Routes, bool IsComplete);

/// <summary>
/// What one instance has of a line card: its unicast stack, its part of the table, and queues that no other instance can fill.
/// Here the platform's threads meet the actors: packets go to each interface's inbox, and routes to the root.
/// </summary>
internal sealed class CardPorts(Switchboard card, string? vpn, IHostStack stack) : IStackListener
{
    private readonly ConcurrentDictionary<InterfaceName, Inbox> inboxes = new();
    private readonly LinkFragments fragments = new(card.Time);

    /// <summary>Null for the public network.</summary>
    public string? Vpn => vpn;

    /// <summary>Every port of the card.</summary>
    public IReadOnlyCollection<InterfaceName> Names => card.Names;

    public IPlatform Platform => card.Platform;

    public IHostStack Stack => stack;

    public ITcp Tcp => stack.Tcp;

    public InstanceTable Table { get; } = new(card.Table, vpn);

    public DataQueue Data { get; } = new();

    public Echoes Echoes { get; } = new(stack, card.Time);

    public BridgePorts Bridges => card.Bridges;

    public LinkCounters CountersOf(InterfaceName name) => InboxOf(name).Counters;

    public Inbox InboxOf(InterfaceName name) => inboxes.GetOrAdd(name, static _ => new());

    /// <summary>A loopback's frames go nowhere, and that is no failure.</summary>
    public bool Send(InterfaceName name, byte[] frame, int mtu) => !name.HasDevice || (card.OwnerOf(name) == this
        && (Bridges.TakesFromGateway(name, frame) || fragments.Split(frame, mtu).All(part => Platform.Send(name, part))));

    /// <summary>Unicast, by that link; or from the register tunnel, by the routes.</summary>
    public bool Send(InterfaceName name, Datagram datagram) =>
        stack.SendUnicast(new(datagram.Source, datagram.Destination, (byte)datagram.Protocol, datagram.Payload.ToArray())
        {
            HopLimit = datagram.Ttl,
            Dscp = datagram.Dscp,
            Interface = name.HasDevice ? name : InterfaceName.None,
        });

    public IEnumerable<Reading> ReadCounters(int slot) => inboxes.SelectMany(each => each.Value.Counters.Read(slot, each.Key));

    public void Reset(ResetPimCounters reset)
    {
        foreach (var (_, inbox) in inboxes.Where(each => reset.Interface.IsNone || each.Key == reset.Interface))
            inbox.Counters.Clear(reset.Family.Pim);
    }

    public void AddData(InterfaceName domain, byte[] frame, bool wasForwarded)
    {
        if (!Data.TryAdd(new(domain, new(frame), wasForwarded))) InboxOf(domain).Counters.Add(Protocol.None, Counter.QueueFull);
    }

    public void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete) =>
        card.Root.Tell(new RoutesReported(this, routes, complete), ActorRefs.NoSender);

    public void OnPunt(InterfaceName port, PuntReason reason, byte[] frame)
    {
        if (reason is not PuntReason.Protocol) AddData(port, frame, wasForwarded: reason is PuntReason.Entry);
        else if (fragments.Join(frame) is { } whole) InboxOf(port).Add(whole);
    }

    /// <summary>Every card hears it, and the one that runs its interface takes it.</summary>
    public void OnUnicast(HostPacket packet)
    {
        if (UnicastFilter.ClassOf(packet) is UnicastClass.Echo)
        {
            Echoes.Receive(packet);
            return;
        }

        var datagram = new Datagram(packet.Source, packet.Destination, (IpProtocol)packet.Protocol, packet.Payload)
        {
            Ttl = packet.HopLimit,
            Dscp = packet.Dscp,
        };
        var name = RegisterTunnel.Carries(datagram) ? InterfaceName.RegisterTunnel : packet.Interface;
        if (inboxes.GetValueOrDefault(name) is { IsOpen: true } inbox) inbox.Add(datagram);
    }
}
