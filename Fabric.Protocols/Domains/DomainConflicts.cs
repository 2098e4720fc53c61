namespace Fabric.Protocols.Domains;

/// <summary>What the multicast domains of one PE need of each other. A group is all that tells their packets apart.</summary>
internal static class DomainConflicts
{
    public static IEnumerable<string> In(RouterSettings settings) =>
        settings.Domains.SelectMany(each => Within(each.Key, each.Value, settings)).Concat(SharedGroups(settings)).Concat(
            from each in settings.Domains
            group each.Key by each.Value.Tunnel into same
            where same.Count() > 1
            select $"The multicast domains of {string.Join(" and ", same.Take(2))} both have {same.Key}.");

    private static IEnumerable<string> Within(string name, DomainSettings domain, RouterSettings settings)
    {
        if (domain.Families is ({ } ipv4, { } ipv6)
            && ((ipv4.DefaultGroup ?? ipv6.DefaultGroup) != (ipv6.DefaultGroup ?? ipv4.DefaultGroup)
                || (ipv4.Source ?? ipv6.Source) != (ipv6.Source ?? ipv4.Source)))
        {
            yield return $"The families of the multicast domain of {name} share a tunnel, so they need the same default-group and source.";
        }

        if (settings.Interfaces.GetValueOrDefault(domain.SourceInterface)?.Vpn is { } vpn)
            yield return $"The source of a multicast domain is a public interface, but {domain.SourceInterface} is in {vpn}.";
        if (domain.DefaultGroup is { } group && domain.Pools.Any(pool => pool.Contains(group)))
            yield return $"The default-group {group} of {name} is one of its own data groups.";
    }

    private static IEnumerable<string> SharedGroups(RouterSettings settings)
    {
        var all = settings.Domains.SelectMany(
            each => each.Value.Pools.Select(pool => (Groups: pool, What: $"the data-group range {pool}"))
                .Concat(each.Value.DefaultGroup is { } group ? [(Prefix.Host(group), $"the default-group {group}")] : []),
            (each, range) => (range.Groups, Text: $"{range.What} of {each.Key}", Vpn: each.Key));

        // In this order a range comes before all that it contains, so the widest so far is the only one to compare with.
        (Prefix Groups, string Text, string Vpn)? widest = null;
        foreach (var next in all.OrderBy(each => each.Groups))
        {
            if (widest is not { } outer || !outer.Groups.Contains(next.Groups.Address)) widest = next;
            else if (outer.Vpn != next.Vpn) yield return $"Two multicast domains cannot share a group: {next.Text} meets {outer.Text}.";
        }
    }
}
