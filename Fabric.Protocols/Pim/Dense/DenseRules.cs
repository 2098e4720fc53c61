using Fabric.Protocols.Domains;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>A dense-mode entry: the macros of RFC 3973, 4.1.3, and what its links are to prune, graft, assert and refresh.</summary>
internal static class DenseRules
{
    /// <summary>A (*,G) only shows who the members are.</summary>
    public static void DeriveGroup(EntryDraft draft)
    {
        draft.Downstreams = MembersIn(draft, draft.Facts);
        draft.List(draft.Downstreams.Since);
    }

    public static void Derive(EntryDraft draft)
    {
        var (channel, facts) = (draft.Channel, draft.Facts);
        if (!draft.IsSourcePermitted || draft.PathToSource() is not { } path) return;
        var refresh = facts.OfType<RefreshFact>().FirstOrDefault(fact => fact.Interface == path.Interface);
        var reason = Instant.Min(draft.FlowingSince, refresh?.Refresh.At ?? Instant.Never);

        // A stream on a data MDT is flooded only to the PEs that have joined that.
        foreach (var moved in facts.OfType<HeardMdtFact>().Where(fact => fact.Interface == path.Interface))
            reason = Instant.Min(reason, moved.Since);
        if (!reason.IsNever) draft.List(reason);
        else if (facts.Any(fact => fact is UpstreamFact pruned && pruned.Interface == path.Interface)) draft.List();
        else return;
        var since = draft.Since;

        var members = MembersIn(draft, draft.GroupFacts).Except(draft.Excludes) + MembersIn(draft, facts);
        var others = draft.Links.Where(each => each.Name != path.Interface && each.Link.Neighbors.Count > 0).ToList();
        var flooded = Olist.Of([.. others.Select(each => new Downstream(each.Name, TreeProtocol.PimDm, since))])
            .Except<PruneFact>(facts, _ => true);
        var olist = (flooded + members.As(TreeProtocol.PimDm)).Without(path.Interface);
        foreach (var (name, link) in others)
        {
            var own = AssertMetric.Of(path.Route, isRpTree: false, link.Address);
            if (EntryDraft.AssertOn(facts, name)?.Rival is { } winner && winner.Beats(own))
            {
                // The loser prunes the winner, and shows its own metric to a router that still turns to it (4.6.4).
                olist = olist.Without(name);
                draft.Give(new DenseUpstreamOrder(name, channel, winner.Address, IsWanted: false, draft.FlowOn(name)) { HasLost = true });
                draft.Give(new AssertOrder(name, channel, own));
                continue;
            }

            draft.Claim(name, path.Route, isRpTree: false);
            if (RefreshFor(draft, path, refresh) is { } next
                && draft.Settings.PimOn(name, channel.Family) is { IsStateRefreshCapable: true })
            {
                draft.Give(new RefreshOrder(name, channel, next, own, path.Route.Prefix.Length));
            }
        }

        var flowSince = draft.FlowOn(path.Interface);
        (draft.Upstream, draft.Downstreams) = (path, olist);
        draft.Flags = (path.Gateway is null ? EntryFlags.Loc : 0) | (flowSince.IsNever ? 0 : EntryFlags.Act);
        draft.Give(new ForwardingOrder(path.Interface, channel, olist.Names) { Tracking = Tracking.Keepalive });
        var isWanted = !olist.IsEmpty || members.Contains(path.Interface) || draft.Settings.Pim[channel.Family].ListensTo(channel.Group);
        draft.WantsBy = name => name == path.Interface && !olist.IsEmpty;
        if (path.Prime is { } neighbor) draft.Give(new DenseUpstreamOrder(path.Interface, channel, neighbor, isWanted, flowSince));
    }

    /// <summary>Dense mode has no DR: every PIM router serves the members, and an Assert leaves one.</summary>
    private static Olist MembersIn(EntryDraft draft, TreeFact[] facts) =>
        draft.MembersIn(facts, name => draft.LinkOf(name) is { RunsPim: true } or { ServesMembers: true });

    /// <summary>The source's own router originates State Refresh while data comes; any other passes on its RPF neighbor's (4.5).</summary>
    private static Refresh? RefreshFor(EntryDraft draft, ReversePath path, RefreshFact? heard)
    {
        if (path.Gateway is not null)
        {
            return heard is { Refresh: { Ttl: > 1 } last } && heard.Sender == path.Prime ? last with { Ttl = last.Ttl - 1 } : null;
        }

        var pim = draft.Settings.Pim[draft.Channel.Family];
        var own = draft.Topology.Links[path.Interface].Addresses.Where(each => each.Family == draft.Channel.Family)
            .OrderBy(each => !each.Contains(draft.Channel.Source)).First().Address;
        return draft.HasFlowOn(path.Interface)
            ? new(own, pim.StateRefreshTtl, pim.StateRefreshInterval, PrunesNow: false, Instant.Never)
            : null;
    }
}
