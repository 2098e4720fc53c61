using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Membership;

/// <summary>The commands of IGMP and of MLD.</summary>
internal static class MembershipCommands
{
    public static IEnumerable<string> Version5Defaults => ["igmp", "query-interval 60"];

    public static IEnumerable<Declaration> Of(Family family)
    {
        var (name, title) = family.Pick(("igmp", "IGMP"), ("mld", "MLD"));
        var system = Scope.System(family).Part<MembershipSettings>(
            (router, _, change) => router with { Membership = router.Membership.With(family, change(router.Membership[family])) });
        var global = system with { View = View.OfProtocol(name, name) };
        var link = (system with { View = InterfaceCommands.View, Prefix = name })
            .Part<MembershipInterfaceSettings>((all, a, change) => all with { Interfaces = all.Interfaces.Change(a, change) });
        return
        [
            system.Open(name, $"Configure {title} for all interfaces", global.View),
            system.Switch($"{name} non-stop-routing", $"Keep {title}'s state through a switchover", all => all with { IsNonStop = true }),
            link.Switch("enable", $"Run {title} on the interface", own => own with { IsEnabled = true }),
            link.Set($"version <version:1..{MembershipVersion.V3.NumberIn(family)}>", $"Set the {title} version", family.Pick("2", "1"),
                (own, a) => own with { Version = (MembershipVersion)(a.Number("version") + family.Pick(0, 1)) }),
            .. Timers(global.Part<QueryTimers>((all, _, change) => all with { Timers = change(all.Timers) })),
            .. Timers(link.Part<QueryTimers>((own, _, change) => own with { Timers = change(own.Timers) }) with { Overrides = true }),
            GroupDisplay.Of(family),
            QuerierDisplay.Of(family),
        ];
    }

    /// <summary>The longest intervals are the most that a query's fields can say (RFC 9776, 4.1.1 and 4.1.7).</summary>
    private static IEnumerable<Setting> Timers(Scope<QueryTimers> level)
    {
        var last = level.Family.Pick("last-member-query", "last-listener-query");
        var other = level.Family.Pick("other-querier-present-interval", "other-querier-present-timeout");
        return
        [
            level.Set("robust-count <count:1..255>", "Set the robustness variable", "2",
                (t, a) => t with { Robustness = a.Number("count") }),
            level.Set("query-interval <seconds:1..31744>", "Set the time between general queries", "125",
                (t, a) => t with { QueryInterval = a.Seconds("seconds") }).Or("query-interval", "timer query"),
            level.Set("max-response-time <seconds:1..3174>", "Set how long hosts may take to answer a general query", "10",
                (t, a) => t with { MaxResponseTime = a.Seconds("seconds") }),
            level.Set("startup-query-interval <seconds:1..31744>", "Set the time between a new querier's first queries",
                "query-interval / 4",
                (t, a) => t with { StartupQueryInterval = a.Seconds("seconds") }),
            level.Set("startup-query-count <count:1..255>", "Set how many first queries a new querier sends", "robust-count",
                (t, a) => t with { StartupQueryCount = a.Number("count") }),
            level.Set($"{last}-interval <seconds:1..25>", "Set the time between the queries that follow a leave", "1",
                (t, a) => t with { LastMemberQueryInterval = a.Seconds("seconds") }),
            level.Set($"{last}-count <count:1..255>", "Set how many queries follow a leave", "robust-count",
                (t, a) => t with { LastMemberQueryCount = a.Number("count") }),
            level.Set($"{other} <seconds:1..31744>", "Set how long another querier may be silent",
                "query-interval * robust-count + max-response-time / 2",
                (t, a) => t with { OtherQuerierPresentInterval = a.Seconds("seconds") }).Or(other, "timer other-querier-present"),
        ];
    }
}
