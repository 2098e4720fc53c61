namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>Which groups a C-RP offers to serve, and to which zone's BSR (RFC 5059, 3.2).</summary>
internal static class OfferedRanges
{
    /// <summary>
    /// A message cannot deny, so a permit rule's range is cut around those of the deny rules before it.
    /// A rule whose wildcard is no prefix is passed over.
    /// </summary>
    public static List<Prefix> Of(CandidateRp candidate, RouterSettings settings)
    {
        var family = candidate.Address.Family;
        var all = GroupRanges.All[family];
        if (candidate.Scope is { } scope) return [.. ScopeZone.OfScope(scope).Groups];
        if (candidate.GroupPolicy is not { } policy) return [all];

        var (offered, denied) = (new List<Prefix>(), new List<Prefix>());
        foreach (var rule in settings.Acls[family].GetValueOrDefault(policy)?.Rules ?? [])
        {
            if ((rule.Source is { } pattern ? pattern.Prefix : all) is not { } range) continue;
            if (!rule.Permits) denied.Add(range);
            else if (range.Covers(all) || all.Covers(range))
            {
                List<Prefix> whole = [range.Covers(all) ? all : range];
                offered.AddRange(denied.Aggregate(whole, (rest, hole) => [.. rest.SelectMany(part => part.Without(hole))]));
            }
        }

        return [.. offered.Distinct().Take(RendezvousLimits.Mappings)];
    }

    /// <summary>A range goes to the narrowest zone that has it, and each zone that lies within it is offered all its own groups.</summary>
    public static IEnumerable<Prefix> For(ScopeZone zone, List<Prefix> ranges, IEnumerable<ScopeZone> known)
    {
        var narrower = known.Where(other => other.Range.Length > zone.Range.Length).ToList();
        var own = ranges.Where(range => zone.Contains(range) && !narrower.Exists(other => other.Contains(range)));
        var enclosed = zone.Groups.Where(groups => !zone.IsGlobal && ranges.Exists(range => range.Covers(groups)));
        return own.Union(enclosed).Order();
    }
}
