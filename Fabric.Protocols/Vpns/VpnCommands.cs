using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vpns;

internal static class VpnCommands
{
    private const string Direction = "both | export-extcommunity | import-extcommunity";

    private static View View { get; } = new("VPN instance", opener => $"vpn-instance-{NameIn(opener)}") { HasInnerViews = true };

    /// <summary>Its <c>undo</c> takes with it every line that names the instance.</summary>
    public static Setting Instance { get; } = Scope.System().Open(
        "ip vpn-instance <instance:vpn>", "Create a VPN instance, with routes and multicast of its own", View,
        (router, a) => router with { Vpns = router.Vpns.SetItem(NameIn(a), new()) }) with
    {
        Limit = VpnSettings.Limit,
    };

    public static Setting Binding { get; } = InterfaceCommands.In().Set(
        "ip binding vpn-instance <instance:vpn>", "Move the interface into a VPN instance. A change removes its addresses",
        "the public network", (port, a) => port with { Vpn = NameIn(a) }) with
    {
        Undo = "ip binding vpn-instance [ <instance:vpn> ]",
        Refusal = a => a.Interface.IsAggregate ? "An aggregate only bridges." : a.Opener!.Has("vxlan") ? "VXLAN only bridges." : null,
        Then = (a, undone) => a.Interface.IsPort && !undone
            ? ["undo ip address", "undo ipv6 address", "port link-mode route"]
            : ["undo ip address", "undo ipv6 address"],
    };

    public static IEnumerable<Declaration> All()
    {
        var own = new Scope<VpnSettings>(View, Family.IPv4, (router, a, change) =>
            router with { Vpns = router.Vpns.SetItem(NameIn(a), change(router.Vpns[NameIn(a)])) });
        yield return Instance;
        yield return own.Set("description <text:text-79>", "Describe the instance", "not set",
            (vpn, a) => vpn with { Description = a.Get<string>("text") }) with
        {
            Overrides = true,
        };
        yield return own.Set("route-distinguisher <rd:vpn-tag>", "Set what keeps its routes apart from other instances' in BGP", "none",
            (vpn, a) => vpn with { Distinguisher = a.Get<VpnTag>("rd") });
        foreach (var command in Targets(own, Families.Both)) yield return command;
        foreach (var family in Families.Both)
        {
            var (word, enable) = (family.Pick("ipv4", "ipv6"), family.Pick("multicast routing", "ipv6 multicast routing"));
            var view = new View($"VPN instance {family}", _ => word);
            yield return own.Open($"address-family {word}", $"Set the targets of its {family} routes alone", view)
                .Or($"address-family {word}", $"{word}-family");
            foreach (var command in Targets(own with { View = view }, [family])) yield return command;
            yield return own.Shorthand(family.Pick("multicast routing-enable", "multicast ipv6 routing-enable"),
                $"Version 5's way to say `{enable} vpn-instance NAME`",
                (a, undone) => [$"{(undone ? "undo " : "")}{enable} vpn-instance {NameIn(a)}"]);
            var spellings = ForwardingCommands.Version5(own with { Family = family }, a => $"{enable} vpn-instance {NameIn(a)}");
            foreach (var command in spellings) yield return command;
        }

        yield return VpnDisplay.Instances;
    }

    public static IEnumerable<string> ConflictsIn(RouterSettings settings) =>
        from vpn in settings.Vpns
        where vpn.Value.Distinguisher is not null
        group vpn.Key by vpn.Value.Distinguisher into same
        where same.Count() > 1
        select $"The VPN instances {string.Join(" and ", same.Take(2))} have the same route distinguisher, {same.Key}.";

    public static string Missing(string name) => $"The VPN instance {name} does not exist. Create it with 'ip vpn-instance {name}'.";

    private static string NameIn(Arguments a) => a.ValueOf("instance") as string ?? NameIn(a.Opener!);

    /// <summary>One line is kept for each target and direction, so that any of them can be undone.</summary>
    private static IEnumerable<Setting> Targets(Scope<VpnSettings> scope, IEnumerable<Family> families)
    {
        const string Import = "import-extcommunity", Export = "export-extcommunity";
        const string Some = $"<targets:vpn-tags> [ {Direction} ]";
        yield return scope.List($"vpn-target {Some}", $"vpn-target {{ all | {Some} }}",
            "Add route targets: those that its routes carry, those that let a route in, or both",
            (vpn, lines) => families.Aggregate(vpn, (sum, family) => sum with
            {
                Targets = sum.Targets.With(family, Union(sum.Targets[family], lines[0].Get<RouteTargets>(Tally.Sum))),
            })) with
        {
            Key = [],
            Tally = Tally.Of(new RouteTargets(), Add, sum =>
                [.. sum.Import.Select(tag => $"vpn-target {tag} {Import}"), .. sum.Export.Select(tag => $"vpn-target {tag} {Export}")]),
        };

        static RouteTargets Add(RouteTargets sum, Arguments line, bool undone)
        {
            if (line.Has("all")) return new();
            var tags = line.Get<ValueList<VpnTag>>("targets");
            var given = new RouteTargets(line.Has(Import) ? [] : tags, line.Has(Export) ? [] : tags);
            return undone ? new([.. sum.Export.Except(given.Export)], [.. sum.Import.Except(given.Import)]) : Union(sum, given);
        }

        static RouteTargets Union(RouteTargets a, RouteTargets b) =>
            new([.. a.Export.Union(b.Export).Order()], [.. a.Import.Union(b.Import).Order()]);
    }
}
