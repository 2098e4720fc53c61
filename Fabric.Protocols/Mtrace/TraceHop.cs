using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Mtrace;

/// <summary>A Query or a Request, and how it came: by which interface, from and to which address, and when.</summary>
internal sealed record Arrival(TraceMessage Message, InterfaceName Interface, Address From, Address To, Instant At)
{
    /// <summary>The Query is this router's own, and names no destination.</summary>
    public bool EndsHere { get; init; }
}

/// <summary>A message to send: to a router on one link, or with no interface by the unicast routes.</summary>
internal sealed record Departure(TraceMessage Message, Address From, Address To, InterfaceName Interface = default);

/// <summary>This router's part in one trace (RFC 8487, 4.1 to 4.4). Version 1 follows the same steps.</summary>
internal sealed class TraceHop
{
    /// <summary>The forwarder routes any packet whose TTL is higher.</summary>
    private const byte TtlThreshold = 1;
    private const int IPv6Limit = 1280, DefaultMtu = 1500;

    private readonly Arrival arrival;
    private readonly Topology topology;
    private readonly TracedTree tree;

    // None if the path ends at this router itself.
    private readonly InterfaceName outgoing;

    public TraceHop(Arrival arrival, Topology topology, TracedState state)
    {
        (this.arrival, this.topology, tree) = (arrival, topology, new(topology, arrival.Message.Channel, state));
        (outgoing, var isLastHop) = Message.Kind is TraceKind.Query ? LastHop() : (arrival.Interface, true);
        (Code, Ends) = Judge(isLastHop);
    }

    public ForwardingCode Code { get; }

    /// <summary>What to ask of each line card's forwarder.</summary>
    public TrafficReading Question => new(Incoming, outgoing, Message.Channel);

    private bool Ends { get; }

    private TraceMessage Message => arrival.Message;

    private Family Family => Message.Family;

    private InterfaceName Incoming => tree.Path?.Interface ?? InterfaceName.None;

    /// <summary>What to send, given every line card's answer; or null for those, if a card has not answered.</summary>
    public IEnumerable<Departure> Finish(IReadOnlyList<TrafficReading>? counts)
    {
        // Of the routers that hear a Query to a group, only the proper one answers (4.1.1).
        if (Code is ForwardingCode.WrongLastHop && arrival.To.IsMulticast) yield break;
        var (block, isLast) = (BlockOf(counts), Ends || Message.HopsSoFar + 1 >= Message.MaxHops);
        var next = Message with { Kind = TraceKind.Request, Blocks = [.. Message.Blocks, block] };
        var limit = Math.Min(topology.Links.GetValueOrDefault(Incoming)?.Mtu ?? DefaultMtu, Family.Pick(int.MaxValue, IPv6Limit));
        if (next.Length > limit && Message.Blocks.Count > 0)
        {
            var full = Message.Blocks[^1] with { Code = ForwardingCode.NoSpace };
            yield return Reply(Message with { Blocks = [.. Message.Blocks.Span[..^1], full] });
            if (Message.Version is TraceVersion.V1) yield break;
            next = next with { Blocks = [block.After(Message.HopsSoFar)] };
        }

        var from = tree.Upstream.IsLinkLocal ? null : topology.GlobalOn(Incoming, tree.Upstream);
        yield return isLast ? Reply(next) : new(next, from ?? topology.Multicast[Family][Incoming].Address, tree.Upstream, Incoming);
    }

    /// <summary>
    /// The interface toward a Query's receiver. Version 2 names none, so that is the client if it is a host on the link of the address
    /// that it asked, and otherwise that address. An address of the router stands for its link, if data could leave by that.
    /// </summary>
    private (InterfaceName Outgoing, bool IsLastHop) LastHop()
    {
        if (arrival.EndsHere) return (InterfaceName.None, true);
        var asked = arrival.To.IsMulticast || arrival.To.IsLinkLocal ? arrival.Interface : topology.LinkWith(arrival.To);
        var isLocalHost = topology.LinkWith(Message.Client) == asked && !topology.IsPimNeighbor(asked, Message.Client)
            && !topology.OwnAddresses.Contains(Message.Client);
        var receiver = Message.Receiver ?? (isLocalHost ? Message.Client : arrival.To);
        var name = receiver.IsLinkLocal ? asked : topology.LinkWith(receiver);
        var runsMulticast = topology.Multicast[Family].ContainsKey(name);
        if (topology.OwnAddresses.Contains(receiver) || receiver.IsLinkLocal)
            return (runsMulticast && name.Kind is not InterfaceKind.LoopBack && name != Incoming ? name : InterfaceName.None, true);
        return (name, runsMulticast && name != Incoming && (topology.IsPimNeighbor(name, receiver) || tree.Serves(name)));
    }

    /// <summary>4.2.2, where the first code that applies is the one reported. A first-hop router also tells of step 11.</summary>
    private (ForwardingCode Code, bool Ends) Judge(bool isLastHop)
    {
        if (Message.ExtendedQueries.Any(query => !query.IsTransitive)) return (ForwardingCode.UnknownQuery, true);
        if (tree.Mode is TreeMode.Proxied && outgoing == Incoming && !outgoing.IsNone) return (ForwardingCode.WrongIf, true);
        if (!isLastHop) return (ForwardingCode.WrongLastHop, true);
        if (tree.Path is null) return (ForwardingCode.NoRoute, true);
        if (!outgoing.IsNone)
        {
            if (!topology.Multicast[Family].ContainsKey(outgoing)) return (ForwardingCode.NoMulticast, true);
            if (outgoing == Incoming) return (ForwardingCode.RpfIf, true);
            if (tree.IsLeftToAnother(outgoing)) return (ForwardingCode.WrongIf, true);
        }

        // The entry may be a moment older than the topology, and name an interface that has just gone.
        var ends = tree.IsRoot || tree.IsFirstHop;
        if (!ends && !topology.Multicast[Family].ContainsKey(Incoming)) return (ForwardingCode.NoRoute, true);
        return (tree.IsBoundary(outgoing) || tree.IsBoundary(Incoming) ? ForwardingCode.Scoped
            : tree.IsRoot ? ForwardingCode.ReachedRp
            : tree.HasPrunedUpstream ? ForwardingCode.PruneSent
            : outgoing.IsNone ? ForwardingCode.NoError
            : tree.StateOf(outgoing), ends);
    }

    private ResponseBlock BlockOf(IReadOnlyList<TrafficReading>? counts)
    {
        var (block, none) = (ResponseBlock.Zeroed(Family) with { Code = Code }, Address.Any(Family));
        if (Code is ForwardingCode.WrongLastHop or ForwardingCode.UnknownQuery) return block;
        block = block with
        {
            ArrivalTime = ResponseBlock.TimeOf(arrival.At),
            Outgoing = Family is Family.IPv6 ? none : OutgoingAddress ?? none,
            OutgoingId = Family.Pick(0u, outgoing.Bits),
            OutputPackets = outgoing.IsNone ? null : (ulong?)counts?.Sum(card => card.Sent),
            TtlThreshold = Family.Pick(TtlThreshold, default),
        };
        if (Code is ForwardingCode.NoRoute || tree.Path is not { } path) return block;

        var isRouted = path.Route.Hops.Count > 0;
        var upstream = tree.IsRoot || tree.IsFirstHop ? none : tree.Upstream;
        var toward = tree.IsFirstHop ? Message.Channel.Source : upstream;
        return block with
        {
            Incoming = Incoming == InterfaceName.RegisterTunnel ? path.Route.Prefix.Address
                : topology.GlobalOn(Incoming, toward) ?? topology.GlobalToward(Message.Client) ?? none,
            IncomingId = Family.Pick(0u, Incoming.Bits),
            Upstream = upstream,
            InputPackets = Incoming == InterfaceName.RegisterTunnel ? null : (ulong?)counts?.Sum(card => card.Received),
            ChannelPackets = counts?.Any(card => card.Matched is not null) is true ? (ulong?)counts.Sum(card => card.Matched) : null,
            CountsManySources = counts?.Any(card => card.IsShared) is true,
            UnicastProtocol = Message.Version is TraceVersion.V2 && isRouted ? ProtocolNumbers.Unicast(path.Route.Origin) : 0,
            MulticastProtocol = ProtocolNumbers.Multicast(Message.Version, tree.Mode, path),
            PrefixLength = tree.IsShared || !isRouted || counts?.Any(card => card.IsShared) is true ? null : path.Route.Prefix.Length,
        };
    }

    /// <summary>Where the path ends at the router itself, the address that it was asked at.</summary>
    private Address? OutgoingAddress => Message.Kind is TraceKind.Request ? topology.GlobalOn(outgoing, arrival.To)
        : (Message.Receiver ?? arrival.To) is var receiver && topology.OwnAddresses.Contains(receiver) && !receiver.IsLinkLocal ? receiver
        : topology.GlobalOn(outgoing, receiver);

    private Departure Reply(TraceMessage message) => new(
        message with { Kind = TraceKind.Reply },
        OutgoingAddress ?? topology.GlobalToward(Message.Client) ?? Address.Any(Family),
        Message.Client);
}
