using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Pim;

/// <summary>The downstream state machines of one bridge (RFC 8220, 2.6.3 to 2.6.5).</summary>
internal sealed class SnoopedJoins
{
    private readonly BridgeContext bridge;
    private readonly TimedFacts<ItemKey, SnoopedJoinFact> joins;
    private readonly Dictionary<Address, HashSet<ItemKey>> byGroup = [];

    public SnoopedJoins(BridgeContext bridge, IEnumerable<SnoopedJoinFact> earlier)
    {
        (this.bridge, joins) = (bridge, new(bridge, fact => fact.Key));
        foreach (var fact in earlier) Set(fact);
    }

    public Instant Deadline => joins.Deadline;

    public IEnumerable<SnoopedJoinFact> All => joins.All;

    public IEnumerable<Attachment> PlacesOf(Address group) => Of(group).Select(fact => fact.At);

    public void Take(Attachment at, Attachment? upstreamAt, JoinPrune message, TimeSpan overrideInterval)
    {
        var (expires, pruneAt) = (bridge.Now + message.Holdtime, bridge.Now + overrideInterval);
        foreach (var (range, joined, pruned) in message.Groups)
        {
            var group = range.Address;
            if (!group.IsRoutableGroup || range != Prefix.Host(group)) continue;
            foreach (var (fact, known) in joined.Select(source => Named(group, source)))
            {
                if (fact.IsRptPrune) Remove(fact);
                else Set(fact with { Expires = Instant.Max(expires, known?.Expires ?? default) });

                // A Join(*,G) ends the prunes off the shared tree that do not come with it (RFC 7761, 4.5.3).
                if (!fact.Channel.Source.IsAny) continue;
                var repeated = pruned.Select(source => source.Address).ToHashSet();
                var earlier = Of(group).Where(old => old.IsRptPrune && (old.At, old.Upstream) == (at, message.Upstream));
                earlier.Where(old => !repeated.Contains(old.Channel.Source)).ToList().ForEach(Remove);
            }

            foreach (var (fact, known) in pruned.Select(source => Named(group, source)))
            {
                if (fact.IsRptPrune)
                    Set(fact with { Expires = Instant.Max(expires, known?.Expires ?? default), PruneAt = known?.PruneAt ?? pruneAt });
                else if (known is not null) Set(known with { PruneAt = Instant.Min(known.PruneAt, pruneAt) });
            }
        }

        (SnoopedJoinFact Fact, SnoopedJoinFact? Known) Named(Address group, TreeSource source)
        {
            var isShared = source.Flags.HasFlag(SourceBits.Wildcard);
            var channel = isShared ? Channel.Shared(group) : new(source.Address, group);
            var isRpt = !isShared && !source.IsSourceTree;
            var fact = new SnoopedJoinFact(bridge.Name, channel, at, message.Upstream, isRpt) { UpstreamAt = upstreamAt };
            return (fact, joins.Find(fact.Key));
        }
    }

    public void Set(SnoopedJoinFact fact)
    {
        if (!joins.Set(fact)) return;
        if (!byGroup.TryGetValue(fact.Channel.Group, out var keys)) byGroup[fact.Channel.Group] = keys = [];
        keys.Add(fact.Key);
    }

    public void RemoveWhere(Func<SnoopedJoinFact, bool> isOut) => All.Where(isOut).ToList().ForEach(Remove);

    public void Tick()
    {
        while (joins.TakeDue() is { } fact)
        {
            if (fact.IsRptPrune && fact.Expires > bridge.Now) Set(fact with { PruneAt = Instant.Never });
            else Remove(fact);
        }
    }

    private IEnumerable<SnoopedJoinFact> Of(Address group) =>
        byGroup.GetValueOrDefault(group)?.Select(joins.Find).OfType<SnoopedJoinFact>() ?? [];

    private void Remove(SnoopedJoinFact fact)
    {
        joins.Remove(fact.Key);
        if (byGroup.TryGetValue(fact.Channel.Group, out var keys) && keys.Remove(fact.Key) && keys.Count == 0)
            byGroup.Remove(fact.Channel.Group);
    }
}
