using Fabric.Node.Simulation;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Hosts;

/// <summary>The host side of IGMP or MLD on one interface (RFC 9776, 5 and 7.2; RFC 2236, 6), with Linux's timers.</summary>
internal sealed class GroupMember(Simulator clock, Family family, MembershipVersion newest, Action<Report> send)
{
    private const int DefaultRobustness = 2;

    /// <summary>Linux reports a change a few ticks after it, which gathers the changes of one burst.</summary>
    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(8);
    private static readonly TimeSpan RepeatInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan OlderRepeatInterval = TimeSpan.FromSeconds(10);

    private readonly SortedDictionary<Address, Group> groups = [];
    private readonly StateChanges changes = new();
    private readonly Alarm changeAlarm = new(clock);
    private readonly Alarm generalAlarm = new(clock);
    private int robustness = DefaultRobustness;
    private TimeSpan queryInterval = TimeSpan.FromSeconds(125);
    private TimeSpan responseInterval = TimeSpan.FromSeconds(10);
    private TimeSpan v1QuerierUntil;
    private TimeSpan v2QuerierUntil;

    private MembershipVersion Version => newest is MembershipVersion.V1 || clock.Elapsed < v1QuerierUntil ? MembershipVersion.V1
        : clock.Elapsed < v2QuerierUntil ? MembershipVersion.V2
        : newest;

    public void SetFilter(Address address, SourceFilter filter)
    {
        if (address == WellKnown.AllHosts[family]) return;
        var group = groups.GetValueOrDefault(address) ?? new(address, new(clock));
        var old = group.Filter;
        group.Filter = filter;
        if (filter.IsNothing) groups.Remove(address);
        else groups[address] = group;
        Announce(group, old);
    }

    public void AnnounceAll()
    {
        foreach (var group in groups.Values) Announce(group, SourceFilter.Nothing);
    }

    public void OnQuery(Query query)
    {
        // An older query does not carry the querier's timers, so those of the last newer one say how long to remember it.
        var olderUntil = clock.Elapsed + robustness * queryInterval + responseInterval;
        if (query.Version is MembershipVersion.V1) v1QuerierUntil = olderUntil;
        if (query.Version is MembershipVersion.V2) v2QuerierUntil = olderUntil;
        if (query.Robustness > 0) robustness = query.Robustness;
        if (query.Interval > TimeSpan.Zero) (queryInterval, responseInterval) = (query.Interval, query.MaxResponseTime);

        if (Version is not MembershipVersion.V3)
        {
            changes.Clear();
            generalAlarm.Cancel();
            var asked = groups.Values.Where(group => query.Group.IsAny || Version is MembershipVersion.V1 || group.Address == query.Group);
            var limit = Version is MembershipVersion.V1 ? OlderRepeatInterval : query.MaxResponseTime;
            foreach (var group in asked.Where(group => !(group.Alarm.Left <= limit))) group.Alarm.Set(Within(limit), () => Answer(group));
        }
        else if (query.Group.IsAny)
        {
            generalAlarm.SetUnlessSooner(Within(query.MaxResponseTime), () => Send(groups.Values.Select(group => group.CurrentState)));
        }
        else if (groups.TryGetValue(query.Group, out var group) && (query.Sources.Count == 0 || query.Sources.Any(group.Filter.Admits)))
        {
            // A pending answer for the whole group covers any sources. In exclude mode Linux always gives that answer,
            // where RFC 9776, 5.2 would have it list the sources that it wants among those asked.
            var isWhole = query.Sources.Count == 0 || group.Filter.IsExclude || (group.Alarm.Left is not null && group.Asked is null);
            group.Asked = isWhole ? null : [.. group.Asked ?? [], .. query.Sources];
            group.Alarm.SetUnlessSooner(Within(query.MaxResponseTime), () => Answer(group));
        }
    }

    /// <summary>Before source filters, one member's answer stands for all.</summary>
    public void OnReport(Report report)
    {
        if (Version is MembershipVersion.V3 || report.Version is MembershipVersion.V3 || report.IsLeave) return;
        if (!groups.TryGetValue(report.Records[0].Group, out var group)) return;
        group.Alarm.Cancel();
        (group.WasLastToReport, group.Repeats) = (false, 0);
    }

    private void Announce(Group group, SourceFilter old)
    {
        if (group.Filter.IsNothing) group.Alarm.Cancel();
        if (Version is MembershipVersion.V3)
        {
            changes.Add(group.Address, old, group.Filter, robustness);
            changeAlarm.SetUnlessSooner(FirstDelay, SendChanges);
        }
        else if (group.Filter.IsNothing)
        {
            if (Version is MembershipVersion.V2 && group.WasLastToReport) send(Report.Leave(group.Address));
        }
        else if (old.IsNothing)
        {
            group.Repeats = DefaultRobustness - 1;
            group.Alarm.Set(FirstDelay, () => Answer(group));
        }
    }

    private void SendChanges()
    {
        Send(changes.Take());
        if (!changes.IsEmpty) changeAlarm.Set(Within(RepeatInterval), SendChanges);
    }

    private void Answer(Group group)
    {
        var asked = group.Asked;
        (group.Asked, group.WasLastToReport) = (null, true);
        if (Version is not MembershipVersion.V3) send(Report.Join(Version, group.Address));
        else if (asked is null) Send([group.CurrentState]);
        else if (asked.Any(group.Filter.Admits)) Send([new(RecordType.IsInclude, group.Address, [.. asked.Where(group.Filter.Admits)])]);

        if (group.Repeats == 0) return;
        group.Repeats--;
        group.Alarm.Set(Within(OlderRepeatInterval), () => Answer(group));
    }

    private void Send(IEnumerable<GroupRecord> records) => ReportPacker.Pack(records, family, End.Mtu).ForEach(send);

    private TimeSpan Within(TimeSpan limit) => limit * clock.Random.NextDouble();

    private sealed class Group(Address address, Alarm alarm)
    {
        public Address Address => address;

        public Alarm Alarm => alarm;

        public SourceFilter Filter { get; set; } = SourceFilter.Nothing;

        /// <summary>The sources that the pending answer is about, or null for all.</summary>
        public SortedSet<Address>? Asked { get; set; }

        public bool WasLastToReport { get; set; }

        public int Repeats { get; set; }

        public GroupRecord CurrentState =>
            new(Filter.IsExclude ? RecordType.IsExclude : RecordType.IsInclude, address, [.. Filter.Sources]);
    }
}
