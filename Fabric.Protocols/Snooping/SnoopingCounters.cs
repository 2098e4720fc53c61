using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Snooping;

/// <summary>The counter of each kind of message. Versions go by IGMP's numbers.</summary>
internal static class SnoopingCounters
{
    public static Counter? Received(MembershipMessage message) => message switch
    {
        Query { Group.IsAny: true } => Counter.QueryReceived,
        Query { Sources.Count: > 0 } => Counter.SourceQueryReceived,
        Query { Version: MembershipVersion.V3 } => Counter.GroupQueryReceived,
        Query => Counter.OlderGroupQueryReceived,
        Report { IsLeave: true } => Counter.LeaveReceived,
        Report { Version: MembershipVersion.V1 } => Counter.OldestReportReceived,
        Report { Version: MembershipVersion.V2 } => Counter.OlderReportReceived,
        Report => Counter.ReportReceived,
        _ => null,
    };

    public static Counter Sent(Query query) => query switch
    {
        { Group.IsAny: true } => Counter.QuerySent,
        { Sources.Count: > 0 } => Counter.SourceQuerySent,
        { Version: MembershipVersion.V3 } => Counter.GroupQuerySent,
        _ => Counter.OlderGroupQuerySent,
    };
}
