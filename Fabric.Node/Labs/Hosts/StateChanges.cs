using Fabric.Protocols.Membership.Wire;

namespace Fabric.Node.Labs.Hosts;

/// <summary>The changes of filter that a host has still to report, merged as RFC 9776, 5.1 has it.</summary>
internal sealed class StateChanges
{
    private readonly SortedDictionary<Address, Change> pending = [];

    public bool IsEmpty => pending.Count == 0;

    public void Add(Address group, SourceFilter old, SourceFilter filter, int times)
    {
        var change = pending.GetValueOrDefault(group) ?? (pending[group] = new());
        change.Filter = filter;
        if (old.IsExclude != filter.IsExclude)
        {
            change.ModeTimes = times;
            change.SourceTimes.Clear();
            return;
        }

        foreach (var source in old.Sources.SymmetricExcept(filter.Sources)) change.SourceTimes[source] = times;
    }

    /// <summary>The records of the next report.</summary>
    public List<GroupRecord> Take()
    {
        var records = new List<GroupRecord>();
        foreach (var (group, change) in pending.ToList())
        {
            var (filter, sources) = (change.Filter, change.SourceTimes.Keys.ToList());
            if (change.ModeTimes > 0)
            {
                change.ModeTimes--;
                records.Add(new(filter.IsExclude ? RecordType.ToExclude : RecordType.ToInclude, group, [.. filter.Sources]));
            }
            else
            {
                records.AddRange(sources.GroupBy(filter.Admits).OrderByDescending(some => some.Key)
                    .Select(some => new GroupRecord(some.Key ? RecordType.Allow : RecordType.Block, group, [.. some])));
            }

            foreach (var source in sources.Where(source => --change.SourceTimes[source] == 0)) change.SourceTimes.Remove(source);
            if (change is { ModeTimes: 0, SourceTimes.Count: 0 }) pending.Remove(group);
        }

        return records;
    }

    public void Clear() => pending.Clear();

    private sealed class Change
    {
        public SourceFilter Filter { get; set; } = SourceFilter.Nothing;

        public int ModeTimes { get; set; }

        public SortedDictionary<Address, int> SourceTimes { get; } = [];
    }
}
