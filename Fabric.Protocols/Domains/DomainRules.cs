using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Domains;

/// <summary>What a multicast domain adds to an (S,G): a customer's in a VPN instance, or a provider's in the public one.</summary>
internal static class DomainRules
{
    public static void Derive(EntryDraft draft)
    {
        if (draft.Channel.Source.IsAny) return;
        if (draft.Settings.Domain is { } domain) DeriveCustomer(draft, domain);

        // The flow keeps a data MDT's entry while a stream is still leaving a group that is no longer configured.
        else if (draft.Upstream is { Interface: { IsProviderSide: true } side }) draft.Track(order => order.Incoming == side);
    }

    /// <summary>What this PE sends into a domain comes from that domain's provider side, wherever its address is configured.</summary>
    public static ReversePath? PathToOwnSource(EntryDraft draft)
    {
        var (source, group) = draft.Channel;
        if (draft.Settings.Domains.IsEmpty || !draft.Topology.OwnAddresses.Contains(source)) return null;
        var side = draft.Settings.Domains.Values.FirstOrDefault(each => each.Source == source && each.Uses(group))?.Tunnel.ProviderSide
            ?? draft.Facts.OfType<FlowFact>().FirstOrDefault(flow => flow.Interface.IsProviderSide)?.Interface;
        return side is { } name && draft.LinkOf(name) is not null ? ReversePath.By(name, source) : null;
    }

    /// <summary>
    /// The way by an RPF vector (RFC 5496, 3.3). One that names another router is followed and passed on. The border router that it
    /// names, and the PE where the Join begins, use the next hop of BGP's MDT route to the source.
    /// </summary>
    public static ReversePath? PathByVector(EntryDraft draft)
    {
        if (!MayHaveVector(draft.Facts)) return null;
        var (topology, source) = (draft.Topology, draft.Channel.Source);
        var heard = draft.Facts.OfType<JoinFact>().Where(join => join.Vector is not null).MinBy(join => join.Interface)?.Vector;
        var beginsHere = draft.Facts.OfType<MemberFact>().Any(member =>
            draft.Settings.Domains.Values.Any(domain => domain.UsesVector && domain.Tunnel.ProviderSide == member.Interface));
        var vector = heard is { } other && !topology.OwnAddresses.Contains(other) ? heard
            : heard is not null || beginsHere ? topology.MdtRoutes.Where(each => each.Source == source).Min(each => (Address?)each.NextHop)
            : null;
        return vector is { } router && router != source && topology.ReversePathToRouter(router, draft.Channel.Group) is { } path
            ? path with { Gateway = path.Gateway ?? router, Vector = router }
            : null;
    }

    /// <summary>Whether an entry with these facts may depend on the route to some other address than its source.</summary>
    public static bool MayHaveVector(TreeFact[] facts) =>
        Array.Exists(facts, fact => fact is JoinFact { Vector: not null } or MemberFact { Interface.IsProviderSide: true });

    private static void DeriveCustomer(EntryDraft draft, DomainSettings domain)
    {
        var channel = draft.Channel;
        foreach (var fact in draft.Facts)
        {
            if (fact is SentMdtFact { Group: { } group } sent) draft.Give(new DataGroupOrder(sent.Interface, channel, group));
            if (fact is HeardMdtFact heard && draft.WantsBy?.Invoke(heard.Interface) is true)
                draft.Give(new MdtWantOrder(heard.Interface, channel, heard.Mdt));
        }

        if (domain.Families[channel.Family] is not { Pool: not null } family) return;
        if (!draft.Settings.Permits(family.Policy, channel.Source, channel.Group)) return;
        var isFlowing = draft.Track(order => order.Outgoing.Contains(domain.Tunnel) && order.Incoming != InterfaceName.RegisterTunnel);
        if (isFlowing) draft.Give(new MdtStreamOrder(domain.Tunnel, channel));
    }
}
