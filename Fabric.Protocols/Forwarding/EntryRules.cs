using Fabric.Protocols.Domains;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snooping;

namespace Fabric.Protocols.Forwarding;

/// <summary>All that one entry is derived from.</summary>
/// <param name="Channel">The entry's source and group.</param>
/// <param name="Mapping">The group's mode and RP.</param>
/// <param name="Facts">The facts about that channel.</param>
/// <param name="GroupFacts">For an (S,G), the facts about its (*,G). For a bidirectional or proxied (*,G), those of its sources.</param>
/// <param name="Topology">The rest of the router.</param>
internal readonly record struct EntryInput(
    Channel Channel, GroupMapping Mapping, TreeFact[] Facts, TreeFact[] GroupFacts, Topology Topology);

/// <summary>An entry as a function of its facts, whatever order they came in. Each mode has its rules in its own folder.</summary>
internal static class EntryRules
{
    /// <summary>The entry, or null if the facts call for none. The one <paramref name="before"/> lends its age and own facts.</summary>
    public static RouteEntry? Derive(EntryInput input, RouteEntry? before)
    {
        if (input.Mapping.Mode is TreeMode.Bridged) return BridgeRules.Derive(input.Channel, input.Facts);
        var draft = new EntryDraft(input, before);
        switch (input.Mapping.Mode, IsShared: input.Channel.Source.IsAny)
        {
            case (TreeMode.Bidir, IsShared: true):
                BidirRules.Derive(draft);
                break;
            case (TreeMode.Sparse, IsShared: true):
                new SharedTree(draft, input.Facts).Derive();
                break;
            case (TreeMode.Dense, IsShared: true):
                DenseRules.DeriveGroup(draft);
                break;
            case (TreeMode.Dense, IsShared: false):
                DenseRules.Derive(draft);
                break;
            case (TreeMode.Sparse, IsShared: false):
                new SparseRules(draft).Derive();
                break;
            case (TreeMode.Proxied, IsShared: true):
                ProxyRules.DeriveGroup(draft);
                break;
            case (TreeMode.Proxied, IsShared: false):
                ProxyRules.Derive(draft);
                break;
            case (TreeMode.SourceSpecific, IsShared: false):
                new SourceTree(draft, TreeProtocol.PimSsm).DeriveAlone();
                break;
        }

        MsdpRules.Derive(draft);
        DomainRules.Derive(draft);
        return draft.Finish();
    }
}
