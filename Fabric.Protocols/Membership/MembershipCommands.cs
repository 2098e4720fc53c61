using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership.Proxy;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Membership;

/// <summary>The commands of IGMP and of MLD.</summary>
internal static class MembershipCommands
{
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
            .. Choices(link.Part<MembershipChoices>((own, _, change) => own with { Choices = change(own.Choices) }) with
            {
                Overrides = true,
            }),
            .. Members(link),
            link.Switch("proxy enable", "Make the interface a proxy's upstream one, which joins what the others' hosts join",
                own => own with { IsProxy = true }).Or("proxy enable", "proxying enable"),
            link.Switch("proxy forwarding", "On a proxy, serve the link's hosts even when another router is its querier",
                own => own with { ForwardsAsNonQuerier = true }).Or("proxy forwarding", "proxying forwarding"),
            global.Switch("proxy multipath", "Share the groups among the proxy interfaces", all => all with { SplitsProxyLoad = true }),
            global.List($"ssm-mapping <source:unicast> {Basic}", "ssm-mapping <source:unicast>",
                "Give an older host this source when it joins a source-specific group that the ACL permits",
                (all, lines) =>
                    all with { SsmMappings = [.. lines.Select(a => new SsmMapping(a.Get<Address>("source"), a.Number("acl")))] }),
            global.List("ssm-mapping <groups> <source:unicast>", "ssm-mapping <groups> <source:unicast>",
                "Give an older host this source when it joins one of these groups, on the interfaces that enable `ssm-mapping`",
                (all, lines) => all with { RangeMappings = [.. lines.Select(RangeOf)] }),
            .. Choices(global.Part<MembershipChoices>((all, _, change) => all with { Choices = change(all.Choices) })),
            global.Set("dscp <dscp:0..63>", $"Set the DSCP of {title} messages", "48",
                (all, a) => all with { Dscp = (byte)a.Number("dscp") }),
            .. Timers(global.Part<QueryTimers>((all, _, change) => all with { Timers = change(all.Timers) })),
            .. Timers(link.Part<QueryTimers>((own, _, change) => own with { Timers = change(own.Timers) }) with { Overrides = true }),
            GroupDisplay.Of(family),
            GroupDisplay.Mapped(family),
            HostDisplay.Of(family),
            QuerierDisplay.Of(family),
            SsmMappingDisplay.Of(family),
            .. ProxyDisplay.Of(family),
            ResetGroups.Command(family),
        ];
    }

    public static IEnumerable<string> ConflictsIn(RouterSettings settings) =>
        from family in Families.Both
        from proxy in settings.Membership[family].Interfaces.Where(each => each.Value.IsProxy).OrderBy(each => each.Key).Take(1)
        from pim in settings.Pim[family].Interfaces.Where(each => each.Value.IsSparse || each.Value.IsDense)
            .OrderBy(each => each.Key).Take(1)
        let name = family.Pick("igmp", "mld")
        select $"A proxy takes the place of PIM: '{name} proxy enable' on {proxy.Key} cannot stand beside PIM on {pim.Key}.";

    private static RangeMapping RangeOf(Arguments a) => new(a.Get<Prefix>("groups"), a.Get<Address>("source"));

    private static MembershipVersion VersionOf(int number, Family family) => (MembershipVersion)(number + family.Pick(0, 1));

    private static IEnumerable<Setting> Members(Scope<MembershipInterfaceSettings> link)
    {
        const string Member = "static-group <group> [ source <source:unicast> ]";
        yield return link.List(Member, Member, "Forward a group, or one source of it, as if a host had joined",
            (own, lines) => own with { StaticGroups = [.. lines.Select(ChannelOf)] }) with
        {
            Refusal = a => a.Get<Address>("group").IsRoutableGroup ? null : "That group never leaves its link.",
        };
        yield return link.Set(
            $"group-policy {BasicOrAdvanced} [ <version:1..{MembershipVersion.V3.NumberIn(link.Family)}> ]",
            "Take only the reports, of this version or any, that the ACL permits", "none",
            (own, a) =>
                own with { Policy = new(a.Number("acl"), a.FindNumber("version") is { } only ? VersionOf(only, link.Family) : null) });
        yield return link.Set($"group-limit <count:1..{GroupTable.MaxGroups}>",
            "Limit the groups that hosts may join. Those that are there already stay", $"{GroupTable.MaxGroups}",
            (own, a) => own with { GroupLimit = a.Number("count") });
        yield return link.Switch("ssm-mapping enable", "Use the mappings that name their groups by a range",
            own => own with { MapsRanges = true });

        Channel ChannelOf(Arguments a) => new(a.Find<Address>("source") ?? Address.Any(link.Family), a.Get<Address>("group"));
    }

    private static IEnumerable<Setting> Choices(Scope<MembershipChoices> level)
    {
        var family = level.Family;
        return
        [
            level.Set($"version <version:1..{MembershipVersion.V3.NumberIn(family)}>", $"Set the {family.Pick("IGMP", "MLD")} version",
                family.Pick("2", "1"), (own, a) => own with { Version = VersionOf(a.Number("version"), family) }),
            level.Set($"fast-leave [ group-policy {Basic} ]", "End a group at a leave, without asking for other members", "off",
                (own, a) => own with { FastLeave = new(a.FindNumber("acl")) }),
            level.Switch("host-tracking", "Record which hosts have joined each group", own => own with { TracksHosts = true }),
            family is Family.IPv4
                ? level.Switch("require-router-alert", "Drop messages without Router Alert", own => own with { RequiresRouterAlert = true })
                : OnByDefault(level, "require-router-alert", "Drop messages without Router Alert",
                    (own, isOn) => own with { RequiresRouterAlert = isOn }),
            OnByDefault(level, "send-router-alert", "Put Router Alert in messages", (own, isOn) => own with { SendsRouterAlert = isOn }),
        ];
    }

    /// <summary>An interface keeps whichever form was typed last, since either may have to win over the protocol's view.</summary>
    private static Setting OnByDefault(
        Scope<MembershipChoices> level, string syntax, string help, Func<MembershipChoices, bool, MembershipChoices> effect)
    {
        if (!level.Overrides)
            return level.SwitchOff(syntax, $"Do not {char.ToLowerInvariant(help[0])}{help[1..]}", (own, _) => effect(own, false));
        var on = $"{level.Prefix} {syntax}";
        return level.Set(syntax, help, "on", (own, a) => effect(own, a.Get<string>(Tally.Sum) == on)) with
        {
            Tally = Tally.Of("", (_, _, undone) => undone ? $"undo {on}" : on, line => [line]),
        };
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
