using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Bidir;

/// <summary>One link's elections: one for each RP that it has a <see cref="DfOrder"/> for.</summary>
internal sealed class DfElections : IPimPart
{
    /// <summary>How long a restored election waits for its order, which may have been taken back while no machine ran.</summary>
    private static readonly TimeSpan OrderPatience = TimeSpan.FromSeconds(60);

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly SortedDictionary<Address, DfElection> elections = [];
    private readonly SortedSet<Address> unordered = [];
    private readonly Instant ordersDue;

    public DfElections(LinkContext link, Neighborhood neighbors, IEnumerable<DfFact> earlier)
    {
        (this.link, this.neighbors, ordersDue) = (link, neighbors, link.Now + OrderPatience);
        foreach (var fact in earlier.OrderBy(fact => fact.Rp)) elections[fact.Rp] = new(link, neighbors, fact);
        unordered.UnionWith(elections.Keys);
    }

    public Instant Deadline => elections.Count == 0
        ? Instant.Never
        : Instant.Min(elections.Values.Min(election => election.Deadline), unordered.Count > 0 ? ordersDue : Instant.Never);

    public IEnumerable<Fact> Facts => elections.Values.Select(election => election.Fact);

    public bool IsBidirectional(Address rp) => elections.ContainsKey(rp);

    /// <summary>A message about an RP that this router does not know changes nothing.</summary>
    public void Receive(Address sender, DfMessage message) => elections.GetValueOrDefault(message.Rp)?.Receive(sender, message);

    public void Obey(Change order)
    {
        if (order.Item is not DfOrder offer) return;
        if (order.Removed)
        {
            End(offer.Rp);
            return;
        }

        unordered.Remove(offer.Rp);
        if (!elections.TryGetValue(offer.Rp, out var election))
        {
            var start = new DfFact(link.Name, offer.Rp, DfState.Offer, offer.Metric, link.Now, link.Now, Forwarder: null);
            elections[offer.Rp] = election = new(link, neighbors, start);
        }

        election.OnRoute(offer);
    }

    public void OnNewNeighbor(Address neighbor)
    {
        foreach (var election in elections.Values) election.OnNewNeighbor(neighbor);
    }

    public void Tick()
    {
        if (elections.Count == 0) return;
        while (unordered.Count > 0 && link.Now >= ordersDue) End(unordered.Min);
        foreach (var election in elections.Values) election.Tick();
    }

    private void End(Address rp)
    {
        unordered.Remove(rp);
        if (elections.Remove(rp, out var election)) election.Resign();
    }
}
