using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Snooping.Pim;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>One state machine's step. The states are the same if only the detail has changed, such as who the DR is.</summary>
internal sealed record Transition(string Machine, Subject Subject, string Old, string New, string? Detail);

/// <summary>
/// A fact or an order is the whole state of its state machine, so every transition can be read from an item and the one before it,
/// and no protocol knows of traces. This gives the RFCs' names. A kind that it does not list is present or absent.
/// </summary>
internal static class States
{
    /// <summary>A membership whose timer a leave has lowered. The fact alone does not show it.</summary>
    public const string Checking = "Checking";

    private const string NoInfo = "NoInfo", PrunePending = "PrunePending";

    /// <summary>Null for a refresh, and for an event.</summary>
    public static Transition? Between(Item? earlier, Change change) => MachineThatMoves(earlier, change) is { } machine
        ? Between(machine, earlier, change)
        : null;

    /// <summary>The same question at less cost, for a storm.</summary>
    public static string? MachineThatMoves(Item? earlier, Change change)
    {
        if (change.Removed) return earlier is null ? null : Of(earlier)?.Machine;
        if (Of(change.Item) is not { } next) return null;
        return earlier is null || Of(earlier) != next ? next.Machine : null;
    }

    public static Transition Between(string machine, Item? earlier, Change change)
    {
        var (old, next) = (earlier is null ? null : Of(earlier), change.Removed ? null : Of(change.Item));
        var either = (next ?? old).GetValueOrDefault();
        var subject = Subject.Of(change.Removed ? earlier ?? change.Item : change.Item);
        return new(machine, subject, old?.Name ?? either.Absent, next?.Name ?? either.Absent, either.Detail);
    }

    /// <summary>Whether a timer ends this state, so that the next transition belongs to the same trace.</summary>
    public static bool IsPending(string state) => state is Checking or PrunePending;

    /// <summary>A membership's machine, if its timer is shorter than it was.</summary>
    public static string? MachineThatChecks(Item? earlier, Change change) =>
        !change.Removed && ExpiryOf(change.Item) < ExpiryOf(earlier) ? Of(change.Item)?.Machine : null;

    public static bool IsRefreshed(Item? earlier, Item later) => ExpiryOf(later) > ExpiryOf(earlier);

    /// <summary>Why a session has come up or gone down, as its own fact records.</summary>
    public static string? ReasonIn(Item? earlier, Item later) => (earlier, later) switch
    {
        (MsdpSessionFact old, MsdpSessionFact next) when next.Resets != old.Resets => next.LastReason,
        (BgpSessionFact old, BgpSessionFact { History: [.., var last] } next) when next.History != old.History => last.Event,
        _ => null,
    };

    /// <summary>An order that has been carried out.</summary>
    public static string? Describe(Change order) => order switch
    {
        (_, Removed: true) => "withdrawn",
        (ForwardingOrder entry, _) => $"from {entry.Incoming.Brief} to {Listed(entry.Outgoing.Select(name => name.Brief))}",
        _ => Of(order.Item)?.Detail,
    };

    public static string Listed(IEnumerable<string> names)
    {
        const int most = 16;
        List<string> some = [.. names.Take(most + 1)];
        return some.Count == 0 ? "none" : string.Join(", ", some.Take(most)) + (some.Count > most ? " and more" : "");
    }

    private static Instant? ExpiryOf(Item? item) => item switch
    {
        GroupFact group => group.Expires,
        SourceFact source => source.Expires,
        SnoopedMemberFact snooped => ExpiryOf(snooped.Member),
        _ => null,
    };

    private static State? Of(Item item) => item switch
    {
        SourceFact source => new("membership", NoInfo, source.IsExcluded ? "Excluded" : "Wanted"),
        GroupFact group => new("group", NoInfo, Name(group.Mode)),
        UpstreamJoinOrder join => new("upstream", "NotJoined", "Joined") { Toward = join.Neighbor },
        JoinFact join => new("downstream", NoInfo, join.PruneAt.IsNever ? "Join" : PrunePending),
        FlowFact => new("flow", "None", "Tracked"),

        // These only serve a refresh, or have a span of another kind.
        OwedReportFact or EntryAgeFact or ForwardingOrder or RefreshOrder or not (Fact or Order) => null,

        StaticMemberFact => new("static member", NoInfo, "Member"),
        QuerierFact querier => new("querier", "Off", querier.IsLocal ? "Querier" : "NonQuerier", $"the querier is {querier.Address}"),
        HostOrder host => new("proxy", "NonMember", Name(host.Mode), $"sources: {Listed(host.Sources.Select(each => $"{each}"))}"),
        PimInterfaceFact link =>
            new("PIM interface", "Off", link.IsDesignatedRouter ? "DR" : "NonDR", $"the DR is {link.DesignatedRouter}"),
        NeighborFact { Hello: var hello } =>
            new("neighbor", "Down", "Up", $"generation ID {hello.GenerationId:x8}, DR priority {hello.DrPriority}"),
        RptPruneFact prune => new("downstream rpt", NoInfo, prune.PendingUntil.IsNever ? "Prune" : PrunePending),
        RptPruneOrder => new("upstream rpt", "NotPruned", "Pruned"),
        SptFact => new("SPT bit", "Clear", "Set"),
        AssertFact contest => new("assert", NoInfo, contest.Rival is null ? "Winner" : "RivalHeard") { Toward = contest.Rival?.Address },
        AssertOrder assert => new("assert claim", "None", assert.Claim.IsInfinite ? "NotTracking" : "Claimed"),
        RegisterOrder register => new("register", NoInfo, "Join", $"to {Listed(register.Path.To.Select(each => $"{each}"))}"),
        SuppressionFact suppression => new("register suppression", "Off", suppression.IsProbing ? "JoinPending" : "Prune"),
        RegisteredFact registered => new("registered source", NoInfo, "Registered") { Toward = registered.Rp },
        RegisterStopOrder => new("register stop", "Off", "Stopping"),
        PruneFact prune => new("dense downstream", NoInfo, prune.PendingUntil.IsNever ? "Pruned" : PrunePending),
        UpstreamFact upstream => new("dense upstream", NoInfo, Name(upstream.State)) { Toward = upstream.Neighbor },
        DenseUpstreamOrder dense => new("dense olist", NoInfo, dense.IsWanted ? "NonEmpty" : "Empty") { Toward = dense.Neighbor },
        RefreshFact => new("state refresh", NoInfo, "Heard"),
        DfFact df =>
            new("DF election", NoInfo, Name(df.State), $"for the RP {df.Rp}, the DF is {df.Forwarder?.Address.ToString() ?? "none"}"),
        ZoneFact zone => new("BSR election", NoInfo, Name(zone.State), $"for {zone.Zone.Range}") { Toward = zone.Elected?.Address },
        LearnedRpFact { Mapping: var rp } => new("RP mapping", NoInfo, "Known", $"for {rp.Groups}, priority {rp.Priority}"),
        CandidateRpFact rp => new("C-RP", NoInfo, rp.IsWithdrawn ? "Withdrawn" : "Known", $"for {rp.Mapping.Groups}"),
        OfferFact offer => new("C-RP advertisement", "Off", "Advertising") { Toward = offer.Bsr },
        BfdSessionFact { Session: var bfd } => new("BFD session", "None", Name(bfd.State), $"diagnostic: {Page.Name(bfd.Diagnostic)}"),
        MsdpSessionFact session => new("MSDP session", "None", Name(session.State)),
        HeardSaFact sa => new("SA", NoInfo, "Heard") { Toward = sa.Rp },
        CachedSaFact sa => new("SA cache", NoInfo, "Cached") { Toward = sa.Rp },
        SaOrder => new("SA advertisement", "Off", "Advertising"),
        BgpSessionFact session => new("BGP session", "None", Name(session.State)),
        BgpPathFact path => new("BGP route", NoInfo, "Heard") { About = path.Nlri.Prefix, Version = path.Attributes },
        BgpRouteOrder route => new("BGP advertisement", "Off", "Advertising") { About = route.Nlri.Prefix },
        KernelRouteFact route => new("kernel route", "Absent", "Present") { About = route.Prefix, Version = route },
        PortFact port => new("port", "Absent", port.HasCarrier ? "Up" : "Down", $"MTU {port.Mtu}"),
        SentMdtFact sent => new("data MDT", NoInfo, sent.Group is null ? "Waiting" : sent.Switched.IsNever ? "Announced" : "Switched"),
        SnooperFact snooper => new("snooper", "Off", snooper.IsQuerying ? "Querier" : "NonQuerier"),
        RouterPortFact port => new("router port", NoInfo, port.IsStatic ? "Static" : "Learned") { Port = port.At.Port },
        SnoopedMemberFact member when Of(member.Member) is { } state => state with { Port = member.At.Port },
        SnoopedJoinFact join => new("snooped join", NoInfo, !join.PruneAt.IsNever ? PrunePending : join.IsRptPrune ? "Prune" : "Join")
        {
            Port = join.At.Port,
        },
        BridgeOrder order => new("bridge entry", "None", "Forwarding", $"to {Listed(order.Outlets.Select(outlet => outlet.Port.Brief))}"),
        _ => new(Page.Name(item.Key.Kind).Replace('-', ' '), "Absent", "Present"),
    };

    private static string Name<T>(T state)
        where T : struct, Enum => Enum.GetName(state) ?? $"{state}";

    /// <summary>A difference in any part is a transition. Kinds that come by the thousand have parts that are not yet text.</summary>
    private readonly record struct State(string Machine, string Absent, string Name, string? Text = null)
    {
        public Address? Toward { get; init; }

        public Prefix? About { get; init; }

        public InterfaceName Port { get; init; }

        public object? Version { get; init; }

        public string? Detail => Text ?? About?.ToString() ?? (Port.IsNone ? null : $"at {Port.Brief}");
    }
}
