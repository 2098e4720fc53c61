using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>
/// A proxy's entries (RFC 4605): a (*,G) merges the group's members for the upstream link, and with each (S,G) it forwards.
/// </summary>
internal static class ProxyRules
{
    /// <summary>
    /// Section 4.1. A link's members are reported upstream even where another router forwards for them, ready to take over.
    /// </summary>
    public static void DeriveGroup(EntryDraft draft)
    {
        var excluding = draft.Facts.OfType<MemberFact>().Where(member => draft.LinkOf(member.Interface) is not null).ToList();
        var sources = draft.GroupFacts.OfType<MemberFact>().Where(member => draft.LinkOf(member.Interface) is not null).ToList();
        if ((excluding.Count == 0 && sources.TrueForAll(source => source.IsExcluded)) || UpstreamOf(draft) is not { } upstream) return;

        // In exclude mode a source stays out only if every link that takes the whole group keeps it out, and no link names it.
        var listed = sources.GroupBy(source => source.Channel.Source).Where(facts => excluding.Count == 0
            ? facts.Any(source => !source.IsExcluded)
            : facts.All(source => source.IsExcluded)
                && excluding.TrueForAll(group => group is GroupFact && facts.Any(source => source.Interface == group.Interface)));
        var mode = excluding.Count == 0 ? FilterMode.Include : FilterMode.Exclude;
        draft.Give(new HostOrder(upstream.Interface, draft.Channel.Group, mode, [.. listed.Select(facts => facts.Key).Order()]));
        if (excluding.Count == 0) return;

        (draft.Upstream, draft.Downstreams) = (upstream, draft.MembersIn(draft.Facts, Serves(draft)));
        draft.List(excluding.Min(member => member.Since));
        draft.Give(new ForwardingOrder(upstream.Interface, draft.Channel, draft.Downstreams.Names));
    }

    /// <summary>Section 4.2. What comes from a downstream link goes upstream, and to the other links that want it.</summary>
    public static void Derive(EntryDraft draft)
    {
        if (UpstreamOf(draft) is not { } upstream) return;
        var shared = draft.MembersIn(draft.GroupFacts, Serves(draft));
        var olist = shared.Except(draft.Excludes) + draft.MembersIn(draft.Facts, Serves(draft));
        var named = draft.Facts.OfType<MemberFact>().ToList();
        if (named.Count > 0 || (!shared.IsEmpty && draft.HasFlowOn(upstream.Interface)))
        {
            // Without a member that names the source, this only clears the way for the group's own entry.
            if (named.Count > 0) draft.List(named.Min(member => member.Since));
            (draft.Upstream, draft.Downstreams) = (upstream, olist);
            draft.Give(new ForwardingOrder(upstream.Interface, draft.Channel, olist.Names));
        }

        if (draft.Topology.ReversePathTo(draft.Channel.Source) is not { } path || !Serves(draft)(path.Interface)) return;
        if (!draft.HasFlowOn(path.Interface)) return;
        draft.List(draft.FlowOn(path.Interface));
        (draft.Upstream, draft.Flags) = (path, EntryFlags.Act);
        draft.Downstreams = olist.Without(path.Interface)
            + Olist.Of([new(upstream.Interface, draft.Members, draft.FlowOn(path.Interface))]);
        draft.Give(new ForwardingOrder(path.Interface, draft.Channel, draft.Downstreams.Names) { Tracking = Tracking.Keepalive });
    }

    private static Func<InterfaceName, bool> Serves(EntryDraft draft) => name => draft.LinkOf(name) is { ServesMembers: true };

    /// <summary>The proxy interface with the highest address; or the group's own choice, which moves only if that interface goes.</summary>
    public static ReversePath? UpstreamOf(EntryDraft draft)
    {
        var (group, splits) = (draft.Channel.Group, draft.Settings.Membership[draft.Channel.Family].SplitsProxyLoad);
        return draft.Links.Where(each => each.Link.IsProxy)
            .OrderByDescending(each => (splits ? Weight(group, each.Name) : 0, each.Link.Address))
            .Select(each => ReversePath.By(each.Name, Address.Any(group.Family))).FirstOrDefault();
    }

    private static ulong Weight(Address group, InterfaceName name)
    {
        var mixed = (group.High ^ group.Low ^ (ulong)name.Bits << 32) * 0x9E37_79B9_7F4A_7C15;
        return (mixed ^ mixed >> 32) * 0xD6E8_FEB8_6659_FD93;
    }
}
