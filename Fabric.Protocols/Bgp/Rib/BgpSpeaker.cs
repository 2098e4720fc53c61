using Fabric.Protocols.Domains;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>
/// BGP on an MPU (RFC 4271, 3.2): the peers' routes come up as facts, the best are chosen, and what each peer is to be told goes
/// down as orders. It has no timer and no state of its own, so the standby derives the same.
/// </summary>
internal sealed class BgpSpeaker(RouteSelector routes)
{
    private readonly BgpRib rib = new(routes);
    private readonly SortedDictionary<Address, AdjRibOut> peers = [];
    private readonly SortedDictionary<Nlri, MdtRoute> mdtRoutes = [];
    private ItemTable<Order> ranges = new();

    public bool IsDirty => rib.IsDirty;

    public IEnumerable<Order> Orders => peers.Values.SelectMany(peer => peer.Orders).Concat(ranges).Concat(rib.Labels.Orders);

    public IEnumerable<CrossingFact> Crossings => rib.Crossings;

    public void Apply(Change change) => rib.Apply(change);

    /// <inheritdoc cref="Labels.TakeUnstored"/>
    public List<Change> TakeUnstored() => rib.Labels.TakeUnstored();

    /// <summary>Gives the topology BGP's tables, and the route selector its best unicast routes.</summary>
    /// <param name="topology">With its links and addresses up to date.</param>
    /// <param name="settings">The router's.</param>
    /// <param name="isReconfigured">Whether the settings or the links may have changed.</param>
    /// <param name="prefixes">Gains those whose MBGP routes have changed.</param>
    /// <param name="orders">Gains the changes to the peers' orders, and to <see cref="Crossings"/>.</param>
    public Topology Decide(Topology topology, RouterSettings settings, bool isReconfigured, List<Prefix> prefixes, List<Change> orders)
    {
        isReconfigured |= rib.HaveCallersChanged;
        if (isReconfigured) rib.Configure(settings);
        var changed = rib.Decide(routes.SettleOwn(), topology.OwnAddresses, prefixes, orders);
        topology = topology with { Bgp = rib.Table, MbgpRoutes = rib.MbgpRoutes };
        orders.AddRange(rib.Labels.TakeOrders());
        if (!isReconfigured && changed is []) return topology;
        if (changed.FindAll(nlri => nlri.Safi is Safi.Mdt) is [_, ..] domains) topology = topology with { MdtRoutes = OtherPes(domains) };

        foreach (var peer in isReconfigured ? rib.Table.Plan.Peers : []) peers.TryAdd(peer.Address, new(peer.Address));
        foreach (var (address, peer) in peers.ToList())
        {
            peer.Follow(topology, changed, isReconfigured, orders);
            if (peer.IsGone) peers.Remove(address);
        }

        if (!isReconfigured) return topology;
        var wanted = new ItemTable<Order>(rib.Table.Plan.Ranges.Select(range => AdjRibOut.RangeOf(topology, range)));
        orders.AddRange(ranges.ChangesTo(wanted));
        ranges = wanted;
        return topology;
    }

    private ValueList<MdtRoute> OtherPes(List<Nlri> changed)
    {
        foreach (var nlri in changed)
        {
            if (rib.Table.Best(nlri) is not { From: not null } best) mdtRoutes.Remove(nlri);
            else mdtRoutes[nlri] = new(nlri.Prefix.Address, nlri.Group, best.Attributes.NextHop);
        }

        return [.. mdtRoutes.Values.Distinct()];
    }
}
