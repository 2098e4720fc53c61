using Fabric.Protocols.Membership;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Domains;

/// <summary>
/// In the public instance, makes each domain's provider side a member of the trees that its VPN instance is on.
/// The members are derived on both MPUs, from facts that the VPN instances store.
/// </summary>
internal sealed class DomainMembers
{
    private readonly SortedDictionary<string, IReadOnlyList<JoinedMdtFact>> lent = new(StringComparer.Ordinal);
    private ItemTable<StaticMemberFact> members = new();
    private (RouterSettings? Settings, ValueList<MdtRoute> Routes) planned;

    public void Lend(string vpn, IReadOnlyList<JoinedMdtFact> facts)
    {
        if (facts.Count > 0) lent[vpn] = facts;
        else lent.Remove(vpn);
        planned = default;
    }

    /// <summary>The changes to the members since the last call.</summary>
    public List<Change> Plan(Topology topology)
    {
        if (lent.Count + members.Count == 0) return [];
        if (ReferenceEquals(planned.Settings, topology.Settings) && planned.Routes == topology.MdtRoutes) return [];
        planned = (topology.Settings, topology.MdtRoutes);
        var remotes = topology.MdtRoutes.ToLookup(route => route.Group, route => new Channel(route.Source, route.Group));
        var before = members;

        // A source-specific default MDT is a tree from each of the other PEs, which only BGP knows (RFC 6037, 4.4).
        members = new(
            from fact in lent.Values.SelectMany(facts => facts)
            orderby fact.Since descending
            from tree in fact.Mdt.Source.IsAny && topology.Settings.IsSourceSpecific(fact.Mdt.Group) ? remotes[fact.Mdt.Group] : [fact.Mdt]
            select new StaticMemberFact(fact.Interface.ProviderSide, tree, fact.Since));
        return [.. before.ChangesTo(members)];
    }
}
