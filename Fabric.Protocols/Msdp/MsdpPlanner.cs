using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Msdp;

/// <summary>All that an entry needs to know of MSDP.</summary>
/// <param name="Peers">Those that are not shut down.</param>
/// <param name="Originator">The address of <c>originating-rp</c>, if it has one.</param>
/// <param name="CreationPolicy">Which local sources are announced.</param>
/// <param name="EncapsulatesData">Whether their first packets are.</param>
internal sealed record MsdpPlan(
    ValueList<MsdpTarget> Peers = default, Address? Originator = null, SaPolicy? CreationPolicy = null, bool EncapsulatesData = false);

/// <summary>A peer, and those interfaces on the way to it that are a boundary for some group.</summary>
internal sealed record MsdpTarget(Address Address, MsdpPeerSettings Settings, ValueList<InterfaceName> Boundaries);

/// <summary>Derives MSDP's part of the topology, and the order for each peer's session.</summary>
internal sealed class MsdpPlanner
{
    private readonly SortedSet<Address> established = [];
    private ItemTable<Order> orders = new();

    public bool IsDirty { get; private set; }

    public IEnumerable<Order> Orders => orders;

    public void Apply(Change change)
    {
        if (change.Item is not MsdpSessionFact { Peer: var peer, State: var state }) return;
        IsDirty |= state is MsdpState.Established && !change.Removed ? established.Add(peer) : established.Remove(peer);
    }

    /// <summary>Adds the orders that differ, and the groups whose entries must be derived again.</summary>
    public Topology Plan(Topology topology, List<Change> changed, List<Prefix> groups)
    {
        var (msdp, peers) = (topology.Settings.Msdp, topology.Settings.MsdpPeers);
        IsDirty = false;
        if (peers.IsEmpty && orders.Count == 0) return topology;

        var next = new ItemTable<Order>(peers.Select(peer => OrderFor(topology, peer.Key, peer.Value)));
        changed.AddRange(orders.ChangesTo(next));
        orders = next;
        var plan = new MsdpPlan(
            [.. peers.Where(peer => !peer.Value.IsShutdown).Select(peer => TargetOf(topology, peer.Key, peer.Value))],
            AddressOf(topology, msdp.OriginatingRp), msdp.CreationPolicy, msdp.EncapsulatesData);
        if (plan != topology.Msdp) groups.Add(new(Address.Any(Family.IPv4), 0));
        return topology with { Msdp = plan, EstablishedMsdpPeers = [.. established.Where(peers.ContainsKey)] };
    }

    /// <summary>The primary address of an interface that is up.</summary>
    public static Address? AddressOf(Topology topology, InterfaceName name) => topology.Links.GetValueOrDefault(name)?.Speaker(Family.IPv4);

    private static MsdpPeerOrder OrderFor(Topology topology, Address address, MsdpPeerSettings peer)
    {
        var msdp = topology.Settings.Msdp;
        var local = peer.IsShutdown || topology.OwnAddresses.Contains(address) ? null : AddressOf(topology, peer.Interface);
        return new(address, local is { } own ? new(own, address, MsdpMessage.Port) { Password = peer.Password } : null, msdp.Timers)
        {
            IsShutdown = peer.IsShutdown,
            IsReachable = topology.Routes.IPv4.Find(address) is not null,
            Caches = msdp.Caches,
            MinimumTtl = msdp.EncapsulatesData ? peer.MinimumTtl : null,
            Limit = HeardSas.LimitFor(peer.CacheLimit),
        };
    }

    private static MsdpTarget TargetOf(Topology topology, Address address, MsdpPeerSettings peer) => new(
        address,
        peer with { Description = "", Password = null },
        [.. (topology.RpfRouteTo(address)?.Hops ?? []).Select(hop => hop.Interface)
            .Where(topology.Settings.Routing.IPv4.Boundaries.ContainsKey)]);
}
