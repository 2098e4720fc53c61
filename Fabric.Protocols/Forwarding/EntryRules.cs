using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>All that one entry is derived from.</summary>
/// <param name="Channel">The entry's source and group.</param>
/// <param name="Facts">The facts about that channel.</param>
/// <param name="GroupFacts">For an (S,G), the facts about its (*,G).</param>
/// <param name="Topology">The rest of the router.</param>
internal readonly record struct EntryInput(Channel Channel, TreeFact[] Facts, TreeFact[] GroupFacts, Topology Topology);

/// <summary>The macros of RFC 7761, 4.1.5: an entry as a function of its facts, whatever order they came in.</summary>
internal static class EntryRules
{
    /// <summary>The entry, or null if nobody wants the channel. The one <paramref name="before"/> lends only its age.</summary>
    public static RouteEntry? Derive(EntryInput input, RouteEntry? before)
    {
        var (channel, facts, groupFacts, topology) = input;
        var links = topology.Multicast[channel.Family];
        var pim = channel.Group.IsSourceSpecific ? TreeProtocol.PimSsm : TreeProtocol.PimSm;
        var members = channel.Family.Pick(TreeProtocol.Igmp, TreeProtocol.Mld);

        // immediate_olist: joins(S,G) (+) pim_include(S,G), or pim_include(*,G).
        var wanted = new List<Downstream>(facts.Length);
        var (wantedSince, knownSince) = (Instant.Never, before?.Since ?? Instant.Never);
        foreach (var fact in facts)
        {
            if (fact is EntryAgeFact age) knownSince = Instant.Min(knownSince, age.Since);
            Downstream? downstream = fact switch
            {
                JoinFact join when links.GetValueOrDefault(join.Interface) is { RunsPim: true } => new(join.Interface, pim, join.Since),
                SourceFact { IsExcluded: false } source when Serves(source.Interface) => new(source.Interface, members, source.Since),
                GroupFact group when Serves(group.Interface) => new(group.Interface, members, group.Since),
                _ => null,
            };
            if (downstream is not { } found) continue;
            wanted.Add(found);
            wantedSince = Instant.Min(wantedSince, found.Since);
        }

        if (wanted.Count == 0) return null;

        // inherited_olist adds pim_include(*,G) (-) pim_exclude(S,G).
        foreach (var fact in groupFacts)
        {
            if (fact is GroupFact group && Serves(group.Interface) && !Excludes(facts, group.Interface))
            {
                wanted.Add(new(group.Interface, members, group.Since));
            }
        }

        var upstream = channel.Source.IsAny ? null : topology.ReversePathTo(channel.Source);
        var since = Instant.Min(knownSince, wantedSince);
        return new(channel, pim, since, upstream, Outgoing(wanted, upstream?.Interface)) { OutlivesItsFacts = since < wantedSince };

        bool Serves(InterfaceName name) => links.GetValueOrDefault(name) is { ServesMembers: true };
    }

    private static bool Excludes(TreeFact[] facts, InterfaceName name) =>
        facts.Any(fact => fact is SourceFact { IsExcluded: true } source && source.Interface == name);

    /// <summary>Each interface once, by its oldest reason, and never the one that the channel comes in by.</summary>
    private static ValueList<Downstream> Outgoing(List<Downstream> wanted, InterfaceName? incoming)
    {
        wanted.Sort(static (a, b) => (a.Interface, a.Since, a.Protocol).CompareTo((b.Interface, b.Since, b.Protocol)));
        var kept = 0;
        for (var i = 0; i < wanted.Count; i++)
        {
            if (wanted[i].Interface != incoming && (kept == 0 || wanted[i].Interface != wanted[kept - 1].Interface)) wanted[kept++] = wanted[i];
        }

        wanted.RemoveRange(kept, wanted.Count - kept);
        return new([.. wanted]);
    }
}
