using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Msdp;

/// <summary>Which peers hear of an entry's source, and which are asked for its group (RFC 3618, 6, 7 and 10.2).</summary>
internal static class MsdpRules
{
    /// <summary>Whether the RP announces a source that is registered with it.</summary>
    public static bool Originates(EntryDraft draft) =>
        draft.Channel.Family is Family.IPv4 && draft.Topology.Msdp is { Peers.Count: > 0 } plan
        && SaPolicy.Permits(plan.CreationPolicy, draft.Settings, draft.Channel.Source, draft.Channel.Group);

    /// <summary>A router passes SAs on whatever its own mode for their group is. Its own source comes before any peer's word.</summary>
    public static void Derive(EntryDraft draft)
    {
        if (draft.Channel.Family is not Family.IPv4 || draft.Topology.Msdp is not { Peers.Count: > 0 } plan) return;
        if (draft.Channel.Source.IsAny) Request(draft, plan);
        else if (draft.Flags.HasFlag(EntryFlags.ToMsdp) && (plan.Originator ?? draft.Rp) is { } rp) Announce(draft, plan, rp, from: null);
        else if (CachedSaFact.Best(draft.Facts) is { } sa) Announce(draft, plan, sa.Rp, sa.Peer);
    }

    private static void Request(EntryDraft draft, MsdpPlan plan)
    {
        if (draft.Upstream?.Interface != InterfaceName.RegisterTunnel || draft.Downstreams.IsEmpty) return;
        foreach (var peer in plan.Peers)
        {
            if (peer.Settings.SendsRequests && !IsBeyondBoundary(draft, peer))
                draft.Give(new SaRequestOrder(peer.Address, draft.Channel.Group));
        }
    }

    private static void Announce(EntryDraft draft, MsdpPlan plan, Address rp, Address? from)
    {
        var (source, group) = draft.Channel;
        var mesh = from is { } sender ? draft.Settings.Msdp.Peers.GetValueOrDefault(sender)?.MeshGroup : null;
        foreach (var peer in plan.Peers)
        {
            var (address, settings, _) = peer;
            if (address == from || (mesh is not null && settings.MeshGroup == mesh) || IsBeyondBoundary(draft, peer)) continue;
            if (!SaPolicy.Permits(settings.ExportPolicy, draft.Settings, source, group)) continue;
            draft.Give(new SaOrder(address, draft.Channel, rp, from, SaPolicy.Permits(settings.RequestPolicy, draft.Settings, group)));
        }
    }

    private static bool IsBeyondBoundary(EntryDraft draft, MsdpTarget peer) =>
        peer.Boundaries.Count > 0 && peer.Boundaries.Any(name => draft.Settings.Routing.IPv4.IsBoundary(name, draft.Channel.Group));
}
