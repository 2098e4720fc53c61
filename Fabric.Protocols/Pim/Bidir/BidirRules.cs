using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Sparse;

namespace Fabric.Protocols.Pim.Bidir;

/// <summary>A bidirectional (*,G): the macros and the forwarding rule of RFC 5015, 3.1.4 and 3.3. Its sources have no state.</summary>
internal static class BidirRules
{
    public static void Derive(EntryDraft draft)
    {
        if (draft.Rp is not { } rp) return;
        var wanted = new List<Downstream>();
        foreach (var fact in draft.Facts.Concat(draft.GroupFacts).Where(fact => IsDf(fact.Key.Interface)))
        {
            // The tree cannot tell sources apart, so a member that names some gets all.
            var name = fact.Key.Interface;
            if (fact is MemberFact { IsExcluded: false } member) wanted.Add(new(name, draft.Members, member.Since));
            else if (fact is JoinFact join && join.Rp == rp) wanted.Add(new(name, TreeProtocol.PimBidir, join.Since));
        }

        var path = draft.Topology.ReversePathTo(rp);
        var upstream = path is null || path.Interface.Kind is InterfaceKind.LoopBack ? null : draft.LinkOf(path.Interface);
        var downstreams = Olist.Of(wanted).Without(path?.Interface);
        var olist = downstreams;
        if (path is not null && upstream is not null)
        {
            olist += Olist.Of([new(path.Interface, TreeProtocol.PimBidir, Instant.Never)]);

            // The RP's own link has no DF, and Joins end there.
            path = path with { Neighbor = upstream.ForwarderFor(rp) is { } df && df != upstream.Address ? df : null };
            if (!downstreams.IsEmpty && path.Neighbor is { } neighbor)
            {
                draft.Give(new UpstreamJoinOrder(path.Interface, draft.Channel, neighbor) { Rp = rp });
            }
        }

        draft.List(downstreams.Since);
        (draft.Upstream, draft.Downstreams) = (path, downstreams);

        // A branch with no receivers has an entry only where data comes in.
        foreach (var (name, _) in draft.Links.Where(each => each.Name.Kind is not InterfaceKind.LoopBack))
        {
            if ((name != path?.Interface && !IsDf(name)) || (downstreams.IsEmpty && !draft.HasFlowOn(name))) continue;
            draft.Give(new ForwardingOrder(name, draft.Channel, olist.Without(name).Names) { Tracking = Tracking.Keepalive });
        }

        bool IsDf(InterfaceName name) => draft.LinkOf(name) is { } link && link.ForwarderFor(rp) == link.Address;
    }
}
