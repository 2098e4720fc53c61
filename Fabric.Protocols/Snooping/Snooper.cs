using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Snooping.Members;
using Fabric.Protocols.Snooping.Pim;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>
/// IGMP or MLD snooping in one bridge (RFC 4541). The forwarder hands it every such message, and it decides where each goes on to.
/// What it learns becomes facts, from which <see cref="BridgeRules"/> derives where data goes.
/// </summary>
internal sealed class Snooper
{
    private readonly BridgeContext bridge;
    private readonly RouterPorts routers;
    private readonly BridgeMembers members;
    private readonly SnoopingQuerier querier;
    private readonly OwnHosts hosts;
    private readonly HostTracker tracker;
    private readonly PimSnooper pim;
    private SnooperFact? state;

    public Snooper(BridgeContext bridge, IReadOnlyList<BridgeFact> earlier)
    {
        // Messages may have been missed, so nothing expires before the next query has been answered.
        var soonest = bridge.Now + (bridge.Options.Membership.QueryInterval + bridge.Options.Membership.MaxResponseTime);
        this.bridge = bridge;
        querier = new(bridge, earlier.OfType<SnooperFact>().FirstOrDefault()?.Querier, OnQuerySent);
        routers = new(bridge, earlier.OfType<RouterPortFact>(), soonest);
        members = new(bridge, querier.AskAt);
        hosts = new(bridge, members, OnReport, routers);
        members.IsSimulated = hosts.HasJoined;
        tracker = new(bridge, earlier.OfType<TrackedHostFact>());
        pim = new(bridge, earlier);
        members.Restore(earlier.OfType<SnoopedMemberFact>(), soonest);
        Reconfigure(bridge.Options, []);
    }

    public Instant Deadline => Instant.Min(
        Instant.Min(Instant.Min(routers.Deadline, members.Deadline), Instant.Min(querier.Deadline, hosts.Deadline)),
        Instant.Min(tracker.Deadline, pim.Deadline));

    public IEnumerable<Fact> Facts => [.. routers.Facts, .. members.Facts, .. tracker.Facts, .. pim.Facts, State];

    private SnooperFact State => new(bridge.Name, bridge.Family, bridge.Options.DropsUnknown, querier.IsQuerying, querier.Address);

    public void Reconfigure(SnoopingOptions options, IReadOnlyList<InterfaceName> cameUp)
    {
        var isOlder = options.Own.Version < bridge.Options.Own.Version;
        bridge.Options = options;
        routers.Reconfigure();
        members.Reconfigure(forgetsAll: isOlder);
        querier.Reconfigure();
        hosts.Reconfigure();
        tracker.Reconfigure();
        pim.Reconfigure();
        if (cameUp.Count > 0) querier.Welcome(cameUp);
    }

    public void Receive(Heard heard)
    {
        // It may have waited while its port left the VLAN.
        if (!bridge.Exists(heard.From)) return;
        if (heard.Datagram.Protocol is IpProtocol.Pim)
        {
            OnPim(heard);
            return;
        }

        var message = MembershipMessage.Parse(heard.Datagram).Value;
        if (message is null || !IsFromLink(heard.Datagram, message))
        {
            bridge.Count(message is null ? Counter.Malformed : Counter.BadSender);
            return;
        }

        if (!heard.From.IsGateway && SnoopingCounters.Received(message) is { } counter) bridge.Count(counter);
        if (message is Query query) OnQuery(heard, query);
        else if (message is Report report && report.Version <= bridge.Options.Own.Version) OnReport(heard, report);
        else bridge.Flood(heard);
    }

    public void Reset(ResetSnooping reset)
    {
        if (reset.What is Resets.Groups)
        {
            members.Reset(reset);
            tracker.Reset(reset);
        }
        else if (reset.What is Resets.RouterPorts) routers.Reset();
        else bridge.ClearCounters(reset.What is Resets.Statistics ? bridge.Family.Snooping : bridge.Family.PimSnooping);
    }

    public void OnSwitchover() => pim.OnSwitchover();

    public void Tick()
    {
        routers.Tick();
        querier.Tick();
        hosts.TickSimulated();
        members.Tick();
        hosts.TickProxy();
        tracker.Tick();
        pim.Tick();
        if (state != State) bridge.Publish(state = State);
    }

    /// <summary>RFC 9777, 7.4. A host that has no address yet reports from none (RFC 3590).</summary>
    private static bool IsFromLink(Datagram datagram, MembershipMessage message) => datagram.Family is Family.IPv4
        ? datagram.Source.IsAny || datagram.Source.IsUnicast
        : datagram.Ttl == 1 && (datagram.Source.IsLinkLocal || (datagram.Source.IsAny && message is Report));

    private void OnPim(Heard heard)
    {
        var message = PimMessage.Parse(heard.Datagram).Value;
        if (message is Hello hello && !heard.From.IsGateway)
        {
            bridge.Count(Counter.HelloReceived);
            if (hello.Holdtime > TimeSpan.Zero && routers.Learn(heard.From, hello.Holdtime)) members.OnNewRound(null);
        }

        pim.Receive(heard, message);
    }

    private void OnQuery(Heard heard, Query query)
    {
        if (!routers.Admits(heard.From))
        {
            bridge.Count(Counter.Filtered);
            return;
        }

        if (query.Group.IsAny) querier.OnGeneralQuery(heard, query);
        if (query.Group.IsAny && !heard.Datagram.Source.IsAny) routers.Learn(heard.From, bridge.Options.RouterAging);

        // The forwarder has given the Vlan-interface this query, and floods those that come from it.
        var isSnooped = query.Group.IsRoutableGroup && query.Version <= bridge.Options.Own.Version;
        var asked =
            !isSnooped ? bridge.Everywhere : bridge.Options.Own.IsProxy ? routers.All : routers.All.Concat(members.PortsOf(query.Group));
        Attachment[] places = [.. asked.Where(at => !at.IsGateway && at != heard.From)];
        if (!heard.From.IsGateway) bridge.Send(heard.Frame, places, heard.From);
        hosts.OnUpstreamQuery(query);
        members.OnNewRound(query.Group.IsAny ? null : query.Group);
        hosts.OnQueryAt(places, query);
    }

    private void OnQuerySent(Attachment[] places, Query query)
    {
        if (query.Group.IsAny) members.OnNewRound(null);
        hosts.OnQueryAt(places, query);
    }

    /// <summary>A report goes only toward routers, or the other ports' hosts would keep their own back (RFC 4541, 2.1.1).</summary>
    private void OnReport(Heard heard, Report report)
    {
        var isKept = !heard.From.IsGateway && !(bridge.Family is Family.IPv6 && heard.Datagram.Source.IsAny);
        var usable = report.Records.Where(record => record.IsWellFormed && Enum.IsDefined(record.Type)).ToList();
        if (usable.Count < report.Records.Count) bridge.Count(Counter.PartlyWrongReport);
        ValueList<GroupRecord> passed =
        [
            .. usable.Select(record => isKept && record.Group.IsRoutableGroup ? OnRecord(heard, report.Version, record) : record)
                .OfType<GroupRecord>(),
        ];
        if (passed.Count == 0) return;
        var frame = passed == report.Records ? heard.Frame : heard.Instead((report with { Records = passed }).From(heard.Datagram.Source));
        bridge.Send(frame, routers.All, heard.From);
    }

    /// <summary>Returns what routers are to hear of it.</summary>
    private GroupRecord? OnRecord(Heard heard, MembershipVersion version, GroupRecord said)
    {
        var (at, host) = (heard.From, heard.Datagram.Source);
        var policy = bridge.Options.PolicyAt(at, policies => policies.GroupPolicy) is { } acl ? new GroupPolicy((int)acl, null)
            : default(GroupPolicy?);
        if (RecordFilter.Permitted(bridge.Settings, policy, version, said) is not { } permitted)
        {
            bridge.Count(Counter.Filtered);
            return null;
        }

        if (members.Take(at, host, version, permitted) is not { } record) return null;
        tracker.OnRecord(at, host, record);

        // What comes by a router port does not go back there, so it cannot stand in for the reports of the other ports.
        if (routers.Contains(at)) return record;

        // What came by a tunnel does not reach the routers behind the others, so it cannot stand in for a report of this site's.
        var passesAll = version is MembershipVersion.V3 || at.Port.IsTunnel;
        return !bridge.Options.Own.IsProxy && (passesAll || members.IsNews(record)) ? record : null;
    }
}
