using System.Collections.Immutable;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Snooping.Displays;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vsis;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Snooping;

/// <summary>The commands of IGMP snooping and of MLD snooping, and those that turn on PIM snooping.</summary>
internal static class SnoopingCommands
{
    private const string Count = "<limit:1..4294967295>";

    public static IEnumerable<Declaration> Of(Family family)
    {
        var (name, system) = (NameOf(family), System(family));
        var global = system with { View = View.OfProtocol(name, name) };
        return
        [
            system.Open(name, $"Turn on the {TitleOf(family)} snooping feature, and configure it for all VLANs", global.View,
                (all, _) => all with { IsEnabled = true }),
            .. Global(global),
            .. InBridge(family, VlanCommands.View, a => InterfaceName.OfBridge(VlanCommands.VlanOf(a))),
            .. InBridge(family, VsiCommands.View, VsiCommands.VsiOf),
            .. OnPort(Port(family) with { Prefix = name }).Select(ForBridgePorts),
            .. MulticastVlanCommands.Of(family),
            SnoopingDisplay.Of(family),
            .. MemberDisplay.Of(family),
            .. RouterPortDisplay.Of(family),
            .. StatisticsDisplay.Of(family),
            .. PimSnoopingDisplay.Of(family),
            .. EntryDisplay.Of(family),
            .. MacGroupDisplay.Of(family),
            .. ResetSnooping.Commands(family),
        ];
    }

    public static string NameOf(Family family) => family.Pick("igmp-snooping", "mld-snooping");

    public static string PimNameOf(Family family) => family.Pick("pim-snooping", "ipv6 pim-snooping");

    public static string TableNameOf(Family family) => family.Pick("l2-multicast", "ipv6 l2-multicast");

    public static string TitleOf(Family family) => family.Pick("IGMP", "MLD");

    public static IEnumerable<string> ConflictsIn(RouterSettings settings) => Families.Both.SelectMany(family =>
        settings.Snooping[family].Bridges
            .Where(each => settings.Snooping[family].Global.DropsUnknown && each.Key.IsVlan && each.Value.Level.DropsUnknown)
            .Select(each => each.Key).Order().Take(1)
            .Select(bridge => $"'drop-unknown' in {NameOf(family)} view covers every VLAN, so it cannot be set in {bridge} too.")
            .Concat(MulticastVlanCommands.ConflictsIn(settings, family)));

    public static Scope<SnoopingSettings> System(Family family) => Scope.System(family).Part<SnoopingSettings>(
        (router, _, change) => router with { Snooping = router.Snooping.With(family, change(router.Snooping[family])) });

    public static Scope<PortSnooping> Port(Family family) => (System(family) with { View = InterfaceCommands.View })
        .Part<PortSnooping>((all, a, change) => all with { Ports = all.Ports.Change(a, change) });

    public static Setting ForBridgePorts(Setting command) => command with
    {
        Refusal = a => a.Interface is { IsPort: false, IsAggregate: false } ? "This is for a port or an aggregate." : command.Refusal(a),
    };

    /// <summary>The commands of a view that stands for one bridge.</summary>
    public static IEnumerable<Setting> InBridge(Family family, View view, Func<Arguments, InterfaceName> bridgeOf)
    {
        var bridge = (System(family) with { View = view, Prefix = NameOf(family) }).Part<BridgeSnooping>((all, a, change) =>
            all with { Bridges = all.Bridges.SetItem(bridgeOf(a), change(all.Bridges.GetValueOrDefault(bridgeOf(a)) ?? new())) });
        var (pim, source) = (bridge with { Prefix = PimNameOf(family) }, family.Pick("<address>", "<address:link-local>"));
        return
        [
            Choice("enable", "Snoop here, whatever 'global-enable' says", other: "disable"),
            Choice("disable", "Do not snoop here, whatever 'global-enable' says", other: "enable"),
            bridge.Set($"version {Version(family)}", "Set the newest version that is snooped; newer messages are flooded",
                family.Pick("2", "1"), (own, a) => own with { Version = (MembershipVersion)(a.Number("version") + family.Pick(0, 1)) }),
            .. Level(bridge.Part<SnoopingLevel>((own, _, change) => own with { Level = change(own.Level) }) with { Overrides = true }),
            bridge.Switch("querier", "Send general queries, while none come from a lower address", own => own with { IsQuerier = true }),
            bridge.Set("query-interval <seconds:2..31744>", "Set the time between general queries", "125",
                (own, a) => own with { QueryInterval = a.Seconds("seconds") }),
            bridge.Switch("proxy enable", "Report upstream in the hosts' stead", own => own with { IsProxy = true })
                .Or("proxy enable", "proxying enable"),
            Source("general-query", "general queries", (own, address) => own with { GeneralQuerySource = address }),
            Source("special-query", "specific queries", (own, address) => own with { SpecialQuerySource = address }) with
            {
                Default = "the querier's, or the Vlan-interface's",
            },
            Source("report", "a proxy's and simulated hosts' reports", (own, address) => own with { ReportSource = address }),
            Source(family.Pick("leave", "done"), "their leaves", (own, address) => own with { LeaveSource = address }),
            pim.Switch("enable", "Send a stream only to the PIM routers that have joined it", own => own with { SnoopsPim = true }),
            pim.Set("graceful-restart neighbor-aging-time <seconds:1..18000>",
                "Set how long a neighbor on an aggregate or in a VSI is kept after a switchover", "105",
                (own, a) => own with { NeighborAging = a.Seconds("seconds") }),
            pim.Set("graceful-restart join-aging-time <seconds:1..18000>", "Set the same for a join", "210",
                (own, a) => own with { JoinAging = a.Seconds("seconds") }),
        ];

        Setting Choice(string keyword, string help, string other) =>
            bridge.Switch(keyword, help, own => own with { IsEnabled = keyword is "enable" }) with
            {
                Then = (_, undone) => undone ? [] : [$"undo {bridge.Prefix} {other}"],
            };

        Setting Source(string keyword, string what, Func<BridgeSnooping, Address, BridgeSnooping> effect) => bridge.Set(
            $"{keyword} source-ip {source}", $"Set the source address of {what}", "the Vlan-interface's",
            (own, a) => effect(own, a.Get<Address>("address"))) with
        {
            Refusal = a => a.Get<Address>("address") is { IsUnicast: false, IsAny: false } ? "No packet comes from that address." : null,
        };
    }

    private static string Version(Family family) => family.Pick("<version:2..3>", "<version:1..2>");

    private static IEnumerable<Setting> Global(Scope<SnoopingSettings> global)
    {
        var name = NameOf(global.Family);
        return
        [
            global.Switch("global-enable", "Snoop in every VLAN and VSI that does not say otherwise", all => all with { IsGlobal = true }),
            InVlans("enable vlan <vlans>", "Snoop in those of these VLANs that exist", (_, undone) =>
                undone ? $"undo {name} enable" : $"{name} enable"),
            InVlans($"version {Version(global.Family)} vlan <vlans>", "Set the version in those of these VLANs that exist",
                (a, undone) => undone ? $"undo {name} version" : $"{name} version {a.Number("version")}") with
            {
                Undo = "version vlan <vlans>",
            },
            global.Set("entry-limit <limit:0..4294967295>", "Set how many entries all VLANs and VSIs may have together", "4294967295",
                (all, a) => all with { EntryLimit = a.Get<long>("limit") }),
            .. Level(global.Part<SnoopingLevel>((all, _, change) => all with { Global = change(all.Global) })),
            .. Policies(global.Part<PortPolicies>((all, _, change) => all with { Policies = change(all.Policies) })),
            global.Shorthand("source-deny port <ports>", "Drop the multicast data that comes in by these ports",
                (a, undone) => BridgePortCommands.OnPorts(a, undone, $"{name} source-deny")),
            global.SwitchOff("report-aggregation", "Pass on every report, and not only a group's first after each query",
                (all, _) => all with { SuppressesReports = false }),
            global.Set("dscp <dscp:0..63>", "Set the DSCP of the messages that the switch makes", "48",
                (all, a) => all with { Dscp = (byte)a.Number("dscp") }),
        ];

        Setting InVlans(string syntax, string help, Func<Arguments, bool, string> line) => global.Shorthand(syntax, help,
            (a, undone) => [.. a.Get<ValueList<int>>("vlans").SelectMany(vlan => new[] { $"vlan {vlan}", line(a, undone) })]) with
        {
            CreatesNothing = true,
        };
    }

    private static IEnumerable<Setting> Level(Scope<SnoopingLevel> level) =>
    [
        level.Set($"{level.Family.Pick("last-member", "last-listener")}-query-interval <seconds:1..25>",
            "Set the time between the two queries that follow a leave", "1",
            (own, a) => own with { LastMemberQueryInterval = a.Seconds("seconds") }),
        level.Set("router-aging-time <seconds:1..8097894>", "Set how long a query keeps a router port", "260",
            (own, a) => own with { RouterAging = a.Seconds("seconds") }),
        level.Set("host-aging-time <seconds:1..8097894>", "Set how long a report keeps a member port", "260",
            (own, a) => own with { HostAging = a.Seconds("seconds") }),
        level.Set("max-response-time <seconds:1..3174>", "Set how long hosts may take to answer the switch's general query", "10",
            (own, a) => own with { MaxResponseTime = a.Seconds("seconds") }),
        level.Set("dot1p-priority <priority:0..7>", "Set the 802.1p priority of the messages that the switch makes or passes on", "none",
            (own, a) => own with { Priority = a.Number("priority") }),
        level.Switch("drop-unknown", "Send data without an entry to the router ports only", own => own with { DropsUnknown = true }),
        level.Switch("host-tracking", "Record which hosts are members", own => own with { TracksHosts = true }),
    ];

    private static IEnumerable<Setting> Policies(Scope<PortPolicies> ports) =>
    [
        ports.PerVlan("fast-leave", "", "End a port's membership at a leave, without asking for other members", "off",
            (own, vlans) => own with { FastLeave = vlans }),
        ports.PerVlan("group-policy", BasicOrAdvanced, "Take only the reports that the ACL permits", "none",
            (own, acls) => own with { GroupPolicy = acls }),
        ports.PerVlan("overflow-replace", "", "At a limit, let a new group take the place of the port's lowest", "off",
            (own, vlans) => own with { ReplacesGroups = vlans }),
    ];

    private static IEnumerable<Setting> OnPort(Scope<PortSnooping> port)
    {
        const string Router = $"static-router-port vlan {VlanCommands.Id}";
        return
        [
            Members("static-group", "Send a group, or one source of it, to the port whatever its hosts say",
                (own, members) => own with { StaticGroups = members }),
            port.List(Router, $"static-router-port {{ all | vlan {VlanCommands.Id} }}", "Make the port a router port",
                (own, lines) => own with { StaticRouterIn = new(lines.Select(a => a.Number("vlan"))) }),
            Members("host-join", "Run a host on the port that joins a group and answers queries",
                (own, members) => own with { HostJoins = members }),
            .. Policies(port.Part<PortPolicies>((own, _, change) => own with { Policies = change(own.Policies) })),
            port.PerVlan("router-port-deny", "", "Drop the port's queries, and never learn it as a router port", "off",
                (own, vlans) => own with { DeniesRouters = vlans }),
            port.Switch("source-deny", "Drop the multicast data that comes in by the port", own => own with { DeniesSources = true }),
            port.PerVlan("group-limit", Count, "Set how many groups the port's hosts may join in each VLAN", "no limit",
                (own, limits) => own with { GroupLimit = limits }),
        ];

        Setting Members(string head, string help, Func<PortSnooping, ImmutableDictionary<int, ValueList<Channel>>, PortSnooping> effect)
        {
            var syntax = $"{head} <group> [ source-ip <source:unicast> ] vlan {VlanCommands.Id}";
            return port.List(syntax, syntax, help, (own, lines) => effect(own, lines.GroupBy(a => a.Number("vlan"), ChannelOf)
                .ToImmutableDictionary(vlan => vlan.Key, vlan => new ValueList<Channel>([.. vlan])))) with
            {
                Refusal = a => a.Get<Address>("group").IsRoutableGroup ? null : "That group goes to every port.",
            };
        }

        Channel ChannelOf(Arguments a) => new(a.Find<Address>("source") ?? Address.Any(port.Family), a.Get<Address>("group"));
    }
}
