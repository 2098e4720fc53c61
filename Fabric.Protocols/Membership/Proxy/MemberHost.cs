using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>The host side of IGMP and MLD (RFC 9776, sections 5 and 7.2), for a proxy or a simulated host.</summary>
internal sealed class MemberHost
{
    /// <summary>A query for more sources than this is answered for the whole group.</summary>
    private const int MaxQueriedSources = 1024;

    /// <summary>Two default query intervals and a response time, since an older query does not state its own.</summary>
    private static readonly TimeSpan OlderQuerierPresent = TimeSpan.FromSeconds(260);

    /// <summary>An IGMPv1 query has no field for it.</summary>
    private static readonly TimeSpan V1ResponseTime = TimeSpan.FromSeconds(10);

    private readonly IMachineLink link;
    private readonly Dictionary<Address, HostOrder> groups = [];
    private readonly TimedFacts<OwedReportFact> owed;
    private readonly ReportSender reports;
    private readonly ChangeReports changes;
    private HostFact queriers;
    private MembershipVersion configured;
    private MembershipVersion version;

    public MemberHost(IMachineLink link, Action<Report> send, HostFact? earlier = null)
    {
        (this.link, owed, reports) = (link, new(link), new(link, send));
        changes = new(link, reports);
        link.Publish(queriers = earlier ?? new(link.Name, link.Family, default, default));
    }

    public Instant Deadline => Instant.Min(owed.Deadline, changes.Deadline);

    public IEnumerable<Fact> Facts => owed.All.Append<Fact>(queriers);

    public IReadOnlyCollection<Address> Groups => groups.Keys;

    /// <summary>The newest version that it may speak.</summary>
    public void Configure(MembershipVersion newest)
    {
        configured = newest;
        SettleVersion();
    }

    /// <summary>A query, or another host's report.</summary>
    public void Hear(MembershipMessage message)
    {
        SettleVersion();
        if (message is Query query) OnQuery(query);
        else if (message is Report report) OnOtherHost(report);
    }

    /// <summary>Joins a group as the order says, or with null leaves it.</summary>
    public void Set(Address group, HostOrder? now)
    {
        SettleVersion();
        groups.Remove(group, out var old);
        if (now is null) owed.Remove(Channel.Shared(group));
        else groups[group] = now;

        if (version is MembershipVersion.V3) changes.Add(group, old, now);
        else if (old is null && now is not null) JoinAsOlderHost(group);
        else if (old is not null && now is null && version is MembershipVersion.V2) reports.Send(Report.Leave(group));
    }

    public void Tick()
    {
        SettleVersion();
        changes.Tick();
        while (owed.TakeDue() is { Channel: var channel, Sources: var asked })
        {
            owed.Remove(channel);
            var member = groups[channel.Group];
            if (version < MembershipVersion.V3) reports.Send(Report.Join(version, channel.Group));
            else if (asked.Count == 0) reports.Add(member, RecordType.IsInclude, RecordType.IsExclude);
            else reports.AddIfAny(RecordType.IsInclude, channel.Group, asked.Where(member.Wants));
        }

        reports.Flush();
    }

    public void LeaveAll()
    {
        foreach (var group in groups.Keys.ToList()) Set(group, null);
        Tick();
    }

    /// <summary>
    /// A host that changes version drops what it owed (7.2.1). An older querier must still learn of a change that it could not read.
    /// </summary>
    private void SettleVersion()
    {
        var next = queriers.VersionAt(link.Now, configured);
        if (next == version) return;
        var wasNewer = next < version;
        version = next;
        changes.Clear();
        foreach (var fact in owed.All.ToList()) owed.Remove(fact.Channel);
        foreach (var group in wasNewer ? groups.Keys : Enumerable.Empty<Address>()) Owe(group, link.RandomlyWithin(V1ResponseTime), []);
    }

    private void JoinAsOlderHost(Address group)
    {
        reports.Send(Report.Join(version, group));
        Owe(group, link.RandomlyWithin(V1ResponseTime), []);
    }

    private void OnQuery(Query query)
    {
        var until = link.Now + OlderQuerierPresent;
        if (query.Version is MembershipVersion.V1) link.Publish(queriers = queriers with { V1QuerierUntil = until });
        else if (query is { Version: MembershipVersion.V2, Group.IsAny: true })
            link.Publish(queriers = queriers with { V2QuerierUntil = until });
        SettleVersion();

        // The newest version's records share packets, so they share a moment. Older ones spread out, to let another host's do for them.
        var limit = query.Version is MembershipVersion.V1 ? V1ResponseTime : query.MaxResponseTime;
        var shared = link.RandomlyWithin(limit);
        foreach (var group in query.Group.IsAny ? groups.Keys : new[] { query.Group }.Where(groups.ContainsKey))
        {
            if (version is MembershipVersion.V3) Owe(group, shared, query.Sources);
            else if (!(owed.Find(Channel.Shared(group))?.Due <= link.Now + limit)) Owe(group, link.RandomlyWithin(limit), []);
        }
    }

    private void OnOtherHost(Report report)
    {
        if (version < MembershipVersion.V3 && report is { Version: < MembershipVersion.V3, IsLeave: false })
        {
            owed.Remove(Channel.Shared(report.Records[0].Group));
        }
    }

    /// <summary>Two answers that are owed become one, at the sooner time and for all that either was (5.2).</summary>
    private void Owe(Address group, Instant at, ValueList<Address> sources)
    {
        if (owed.Find(Channel.Shared(group)) is { } known)
        {
            at = Instant.Min(at, known.Due);
            sources = sources.Count > 0 && known.Sources.Count > 0 ? [.. known.Sources.Union(sources)] : [];
        }

        owed.Set(new(link.Name, Channel.Shared(group), at, sources.Count > MaxQueriedSources ? [] : sources));
    }
}
