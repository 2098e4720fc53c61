using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>What the settings make of a host's record before the router's tables see it.</summary>
internal static class RecordFilter
{
    /// <summary>The sources that an older host gets when it joins a source-specific group: on one link, or on any.</summary>
    public static ValueList<Address> MappedSources(this RouterSettings settings, Address group, InterfaceName? link)
    {
        var all = settings.Membership[group.Family];
        var ranges = link is not { } name || all.Interfaces.GetValueOrDefault(name) is { MapsRanges: true } ? all.RangeMappings : [];
        return
        [
            .. all.SsmMappings.Where(mapping => settings.Permits(mapping.GroupPolicy, group)).Select(mapping => mapping.Source)
                .Union(ranges.Where(mapping => mapping.Groups.Contains(group)).Select(mapping => mapping.Source)).Order(),
        ];
    }

    /// <summary>
    /// In the source-specific range a host must name its sources (RFC 4604, section 3), or have them mapped. Null if neither.
    /// </summary>
    public static GroupRecord? Mapped(RouterSettings settings, InterfaceName link, MembershipVersion version, GroupRecord record)
    {
        if (!settings.IsSourceSpecific(record.Group)) return record;
        if (version is MembershipVersion.V3) return record.Type is RecordType.IsExclude or RecordType.ToExclude ? null : record;
        return settings.MappedSources(record.Group, link) is not { Count: > 0 } sources ? null
            : record.Type is RecordType.IsExclude ? new(RecordType.IsInclude, record.Group, sources)
            : record;
    }

    /// <summary>
    /// The part of a record that a group policy permits; null if it permits none. A join of every source counts as from source zero.
    /// What takes away is always heard.
    /// </summary>
    public static GroupRecord? Permitted(RouterSettings settings, GroupPolicy? policy, MembershipVersion version, GroupRecord record)
    {
        if (policy is not var (acl, only) || (only ?? version) != version || record.Type is RecordType.Block) return record;
        if (record.Type is RecordType.IsExclude or RecordType.ToExclude) return Permits(Address.Any(record.Group.Family)) ? record : null;
        ValueList<Address> sources = [.. record.Sources.Where(Permits)];
        return sources.Count > 0 || record.Type is RecordType.ToInclude ? record with { Sources = sources } : null;

        bool Permits(Address source) =>
            acl < GroupPolicy.FirstAdvancedAcl ? settings.Permits(acl, record.Group) : settings.Permits(acl, source, record.Group);
    }
}
