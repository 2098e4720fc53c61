using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>
/// The host side of IGMP and MLD on a proxy's upstream link (RFC 4605, 4.1; RFC 9776, sections 5 and 7.2).
/// What it is a member of comes from the MPU, which merges the downstream links in <see cref="ProxyRules"/>.
/// </summary>
internal sealed class ProxyHost : ILinkMachine
{
    /// <summary>A query for more sources than this is answered for the whole group.</summary>
    private const int MaxQueriedSources = 1024;

    /// <summary>Two default query intervals and a response time, since an older query does not state its own.</summary>
    private static readonly TimeSpan OlderQuerierPresent = TimeSpan.FromSeconds(260);

    /// <summary>An IGMPv1 query has no field for it.</summary>
    private static readonly TimeSpan V1ResponseTime = TimeSpan.FromSeconds(10);

    private readonly LinkContext link;
    private readonly Dictionary<Address, HostOrder> groups = [];
    private readonly TimedFacts<OwedReportFact> owed;
    private readonly ReportSender reports;
    private readonly ChangeReports changes;
    private HostFact queriers;
    private MembershipVersion configured;
    private MembershipVersion version;

    public ProxyHost(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        (this.link, owed, reports) = (link, new(link), new(link));
        changes = new(link, reports);

        // Each group is reported afresh when its order comes, so no earlier report is still owed.
        foreach (var fact in earlier.Where(fact => fact is not HostFact)) link.Withdraw(fact);
        link.Publish(queriers = earlier.OfType<HostFact>().FirstOrDefault() ?? new(link.Name, link.Family, default, default));
        Reconfigure();
    }

    public Instant Deadline => Instant.Min(owed.Deadline, changes.Deadline);

    public IEnumerable<Fact> Facts => owed.All.Append<Fact>(queriers);

    public void Reconfigure()
    {
        configured = link.Settings.ProxyOn(link.Name, link.Family)?.Version ?? configured;
        SettleVersion();
    }

    public void Receive(Datagram datagram)
    {
        SettleVersion();
        var parsed = MembershipMessage.Parse(datagram);
        if (parsed.Value is not { } message) link.Count(parsed.Counter);
        else if (!MembershipRouter.IsFromLink(link, datagram, message is Report)) link.Count(Counter.BadSender);
        else if (message is Query query) OnQuery(query);
        else if (message is Report report) OnOtherHost(report);
        else link.Count(Counter.Unsupported);
    }

    public void Obey(Change order)
    {
        if (order.Item is not HostOrder next) return;
        SettleVersion();
        groups.Remove(next.Group, out var old);
        if (order.Removed) owed.Remove(Channel.Shared(next.Group));
        else groups[next.Group] = next;

        var now = order.Removed ? null : next;
        if (version is MembershipVersion.V3) changes.Add(next.Group, old, now);
        else if (old is null && now is not null) JoinAsOlderHost(next.Group);
        else if (old is not null && now is null && version is MembershipVersion.V2) reports.Send(Report.Leave(next.Group));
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

    public void SayGoodbye()
    {
        foreach (var member in groups.Values.ToList()) Obey(new(member, Removed: true));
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
        link.Count(Counter.QueryReceived);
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
        link.Count(Counter.ReportReceived);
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
