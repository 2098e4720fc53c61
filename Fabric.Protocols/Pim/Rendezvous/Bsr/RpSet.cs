using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>One zone's group-to-RP mappings, as its Bootstrap messages give them (RFC 5059, 3.1.5 and 4.1.1).</summary>
internal sealed class RpSet(RouterContext router, ScopeZone zone, IReadOnlyList<Fact> earlier)
{
    private readonly HeldFacts<MappingFact> mappings =
        new(router, earlier.OfType<MappingFact>().Where(fact => fact.Mapping.Origin is RpOrigin.Bootstrap && fact.Mapping.Zone == zone));

    // The ranges of one message whose RPs have come only in part.
    private readonly Dictionary<Prefix, Dictionary<Address, BootstrapRp>> partial = [];
    private (Address Bsr, int Tag) partialOf;

    public Instant Deadline => mappings.Deadline;

    /// <summary>The mappings of a range that are fit to be used. The others are counted.</summary>
    public static IEnumerable<(LearnedRp Mapping, TimeSpan Holdtime)> Usable(RouterContext router, ScopeZone zone, BootstrapRange range)
    {
        foreach (var (rp, holdtime, priority) in range.Rps.AsEnumerable())
        {
            if (!LearnedRp.IsReachable(rp) || !zone.Contains(range.Groups.Prefix)) router.Count(Counter.Malformed);
            else if (holdtime > TimeSpan.Zero)
            {
                yield return (new(range.Groups.Prefix.Network, rp, priority, 0, range.Groups.IsBidir) { Zone = zone }, holdtime);
            }
        }
    }

    public void Store(Bootstrap message)
    {
        if (partialOf != (message.Bsr, message.Tag)) partial.Clear();
        partialOf = (message.Bsr, message.Tag);
        var whole = message.Ranges.Select(Complete).OfType<BootstrapRange>().ToList();
        var listed = whole.SelectMany(range => Usable(router, zone, range)).ToList();
        var replaced = whole.Select(range => range.Groups.Prefix.Network).ToHashSet();
        var kept = listed.Select(each => (each.Mapping.Groups, each.Mapping.Rp)).ToHashSet();
        mappings.Remove(fact => replaced.Contains(fact.Mapping.Groups) && !kept.Contains((fact.Mapping.Groups, fact.Mapping.Rp)));
        foreach (var (mapping, holdtime) in listed)
        {
            var since = mappings.Find(mapping.KeyAs(ItemKind.RpMapping))?.Since ?? router.Now;
            mappings.Put(new(mapping with { HashLength = message.HashLength }, holdtime, since, router.Now + holdtime, message.Tag));
        }

        foreach (var fact in mappings.All.Where(fact => fact.Mapping.HashLength != message.HashLength).ToList())
        {
            mappings.Put(fact with { Mapping = fact.Mapping with { HashLength = message.HashLength } });
        }
    }

    /// <summary>What the message with this tag listed.</summary>
    public IEnumerable<(LearnedRp, TimeSpan)> ListedIn(int tag) =>
        mappings.All.Where(fact => fact.Tag == tag).Select(fact => (fact.Mapping, fact.Holdtime));

    /// <summary>As if the message with this tag had just come again.</summary>
    public void Refresh(int tag)
    {
        foreach (var fact in mappings.All.Where(fact => fact.Tag == tag).ToList())
        {
            mappings.Put(fact with { Expires = router.Now + fact.Holdtime });
        }
    }

    public void Tick() => mappings.RemoveExpired();

    public void Clear() => mappings.Remove(_ => true);

    /// <summary>The range with all its RPs, once the last of them has come.</summary>
    private BootstrapRange? Complete(BootstrapRange range)
    {
        if (range.Rps.Count == range.RpCount) return range;
        if (range.Rps.Count == 0) return null;
        if (partial.Values.Sum(rps => rps.Count) + range.Rps.Count > RendezvousLimits.Mappings)
        {
            router.Count(Counter.OverLimit);
            return null;
        }

        var groups = range.Groups.Prefix.Network;
        if (!partial.TryGetValue(groups, out var heard)) partial[groups] = heard = [];
        foreach (var rp in range.Rps) heard[rp.Address] = rp;
        return heard.Count >= range.RpCount && partial.Remove(groups) ? range with { Rps = [.. heard.Values] } : null;
    }
}
