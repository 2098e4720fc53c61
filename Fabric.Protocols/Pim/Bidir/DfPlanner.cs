using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim.Bidir;

/// <summary>The MPU's half of the DF election: it tells each link what to offer, and puts the winners in the topology.</summary>
internal sealed class DfPlanner
{
    private readonly ItemTable<DfFact> results = new();
    private readonly Dictionary<(Family, InterfaceName), ItemTable<DfOrder>> given = [];
    private PerFamily<ValueList<Way>> ways = new([], []);

    public IEnumerable<Order> Orders => given.Values.SelectMany(orders => orders);

    public void Apply(Change change)
    {
        if (change.Item is DfFact) results.Apply(change);
    }

    /// <summary>
    /// Revisits the <paramref name="dirty"/> links, or all if the way to an RP has changed. Adds the orders and the links that differ.
    /// </summary>
    public Topology Plan(Topology topology, IEnumerable<InterfaceName> dirty, List<Change> orders, List<(Family, InterfaceName)> changed)
    {
        var multicast = topology.Multicast;
        foreach (var family in Families.Both)
        {
            var before = ways[family];
            ways = ways.With(family, [.. topology.Rps[family].BidirRps.Select(rp => WayTo(rp, topology))]);
            if (before.Count == 0 && ways[family].Count == 0) continue;
            foreach (var name in before == ways[family] ? dirty : dirty.Union(multicast[family].Keys).Order())
            {
                var link = multicast[family].GetValueOrDefault(name);
                var options = topology.Settings.PimOn(name, family);
                var holdsElections = options is { IsPassive: false, IsDense: false };

                // The RP link has no DF (RFC 5015, 3.5).
                var offers = ways[family].Where(way => link is not null && !topology.Links[name].IsOnLink(way.Rp))
                    .Select(way => way.OfferOn(name)).ToList();
                Give((family, name), new(holdsElections ? offers : []), orders);
                if (link is null) continue;

                ValueList<(Address Rp, Address Router)> forwarders =
                [
                    .. from offer in offers
                       let winner = holdsElections ? results.Find(DfFact.KeyOf(name, offer.Rp))?.Forwarder?.Address
                           : options is { IsPassive: true } || link is { RunsPim: false, ServesMembers: true } ? link.Address
                           : null
                       // The line card has yet to hear that the path is lost.
                       where winner is not null && !(winner == link.Address && offer.Metric.IsInfinite)
                       select (offer.Rp, winner.Value),
                ];
                if (forwarders == link.Forwarders) continue;
                multicast = multicast.With(family, multicast[family].SetItem(name, link with { Forwarders = forwarders }));
                changed.Add((family, name));
            }
        }

        return topology with { Multicast = multicast };
    }

    private static Way WayTo(Address rp, Topology topology) =>
        topology.OwnAddresses.Contains(rp) ? new(rp, new(0, 0))
        : topology.ReversePathTo(rp) is { } path
            ? new(rp, new((uint)path.Route.Preference, path.Route.Metric), path.Interface, path.Gateway)
        : new(rp, DfMetric.Infinite);

    private void Give((Family, InterfaceName) link, ItemTable<DfOrder> next, List<Change> orders)
    {
        given.Remove(link, out var before);
        orders.AddRange((before ?? new()).ChangesTo(next));
        if (next.Count > 0) given[link] = next;
    }

    private sealed record Way(Address Rp, DfMetric Metric, InterfaceName Interface = default, Address? Gateway = null)
    {
        public DfOrder OfferOn(InterfaceName name) => name == Interface ? new(name, Rp, DfMetric.Infinite, Gateway) : new(name, Rp, Metric);
    }
}
