using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>One host's own filter for a group, as its reports tell it.</summary>
internal readonly record struct HostFilter(FilterMode Mode, ValueList<Address> Sources)
{
    public bool IsEmpty => Mode is FilterMode.Include && Sources.Count == 0;

    /// <summary>Null if the record answers a query for some sources, and so says nothing of the rest of the filter.</summary>
    public HostFilter? After(GroupRecord record)
    {
        if (record.Type is RecordType.IsInclude && Mode is FilterMode.Exclude) return null;
        var (mode, sources) = (record.Type, Mode) switch
        {
            (RecordType.IsExclude or RecordType.ToExclude, _) => (FilterMode.Exclude, record.Sources),
            (RecordType.ToInclude, _) => (FilterMode.Include, record.Sources),
            (RecordType.Block, FilterMode.Include) or (not RecordType.Block, FilterMode.Exclude) => (Mode, Sources.Except(record.Sources)),
            _ => (Mode, Sources.Union(record.Sources)),
        };
        return new(mode, [.. sources.Order().Take(GroupTable.MaxSourcesOfGroup)]);
    }
}
