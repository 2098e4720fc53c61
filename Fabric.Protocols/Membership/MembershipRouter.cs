using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership;

/// <summary>
/// The router side of IGMP (RFC 9776, sections 6 and 7) and of MLD (RFC 9777, sections 7 and 8) on one link.
/// It decides which messages count. <see cref="Querier"/> holds the election, and <see cref="GroupState"/> each group's tables.
/// </summary>
internal sealed class MembershipRouter : ILinkMachine
{
    private readonly LinkContext link;
    private readonly Querier querier;
    private readonly GroupTable groups;
    private readonly StaticMembers statics;
    private readonly LinkHosts hosts;

    public MembershipRouter(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        this.link = link;
        querier = new(link, earlier.OfType<QuerierFact>().FirstOrDefault());
        groups = new(link, querier);
        statics = new(link, earlier.OfType<StaticMemberFact>());
        statics.Configure(querier.Options.StaticGroups);

        // The interface may have been a proxy's upstream one when those facts were made.
        foreach (var fact in earlier.Where(fact => fact is not (QuerierFact or MemberFact or LinkHostFact))) link.Withdraw(fact);

        // Reports may have been missed, so nothing expires before the hosts have been asked again.
        var options = querier.Options;
        var soonest = link.Now + (querier.IsLocal ? options.RelearnTime : options.QueryInterval + options.MaxResponseTime);
        groups.Restore(earlier, soonest);
        hosts = new(link, querier, earlier.OfType<LinkHostFact>(), soonest);
    }

    public Instant Deadline => Instant.Min(querier.Fact.Due, Instant.Min(groups.Agenda.Next, hosts.Deadline));

    public IEnumerable<Fact> Facts => groups.Facts.Concat(statics.Facts).Concat(hosts.Facts).Append(querier.Fact);

    /// <summary>RFC 9776, 9.2 and RFC 9777, 7.4 and 7.6. Snooping switches send from 0.0.0.0.</summary>
    public static bool IsFromLink(LinkContext link, Datagram datagram, bool isReport) =>
        (datagram.HasRouterAlert || !RequiresRouterAlert(link)) && (link.Family is Family.IPv6
            ? datagram is { Source.IsLinkLocal: true, Ttl: 1 }
            : datagram.Source.IsAny || (isReport ? link.Link.IsOnLink(datagram.Source) : datagram.Source.IsUnicast));

    public void Reconfigure()
    {
        querier.Reconfigure();
        hosts.Reconfigure();
        statics.Configure(querier.Options.StaticGroups);
    }

    public void Obey(Change order)
    {
        if (order.Item is not ResetGroups reset) return;
        groups.Reset(reset.Groups, reset.Sources);
        if (reset.Sources is null) hosts.Reset(reset.Groups);
    }

    public void Receive(Datagram datagram)
    {
        switch (MembershipMessage.Parse(datagram).Value)
        {
            case null:
                link.Count(Counter.Malformed);
                break;
            case Query query when IsFromLink(link, datagram, isReport: false):
                OnQuery(datagram.Source, query);
                break;
            case Report report when IsFromLink(link, datagram, isReport: true):
                OnReport(datagram.Source, report);
                break;
            case Query or Report:
                link.Count(Counter.BadSender);
                break;
            default:
                link.Count(Counter.Unsupported);
                break;
        }
    }

    public void Tick()
    {
        querier.Tick();
        while (groups.Agenda.TakeDue(link.Now) is { } group) group.Tick();
        hosts.Tick();
    }

    private static bool RequiresRouterAlert(LinkContext link) =>
        link.Settings.Membership[link.Family].ChoicesOn(link.Name).RequiresRouterAlert ?? link.Family is Family.IPv6;

    private void OnQuery(Address sender, Query query)
    {
        link.Count(Counter.QueryReceived);
        querier.OnQuery(sender, query);

        // Every router heeds a specific query (RFC 9776, 6.6.1), but before IGMPv3 the querier does not (RFC 2236, section 3).
        if (query.SuppressesRouters || (querier.IsLocal && query.Version < MembershipVersion.V3)) return;
        groups.Find(query.Group)?.OnQuery(query);
    }

    private void OnReport(Address sender, Report report)
    {
        if (report.Version > querier.Options.Version)
        {
            link.Count(Counter.Unsupported);
            return;
        }

        link.Count(Counter.ReportReceived);
        foreach (var record in report.Records)
        {
            if (!record.IsWellFormed) link.Count(Counter.Malformed);
            else if (!record.Group.IsRoutableGroup) continue;
            else if (!Enum.IsDefined(record.Type)) link.Count(Counter.Unsupported);
            else OnRecord(sender, report.Version, record);
        }
    }

    private void OnRecord(Address sender, MembershipVersion version, GroupRecord heard)
    {
        if (RecordFilter.Permitted(link.Settings, querier.Options.Policy, version, heard) is not { } permitted)
            link.Count(Counter.Filtered);
        else if (RecordFilter.Mapped(link.Settings, link.Name, version, permitted) is not { } record) link.Count(Counter.Unsupported);
        else if (groups.Open(record.Group) is { } group)
        {
            group.OnRecord(sender, version, record);
            hosts.OnRecord(sender, record);
        }
    }
}
