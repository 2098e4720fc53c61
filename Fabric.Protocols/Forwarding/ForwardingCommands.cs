using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

internal static class ForwardingCommands
{
    private const string Count = "<count:0..1048576>";

    public static IEnumerable<Declaration> Of(Family family)
    {
        var (system, routing) = (RoutingCommands.In(family), family.Pick("multicast routing", "ipv6 multicast routing"));
        var view = View.OfProtocol(routing, family.Pick("mrib", "mrib6"));
        yield return system
            .Open(routing, "Enable multicast routing, without which no multicast protocol runs", view,
                (all, _) => all with { IsMulticastEnabled = true })
            .Or(routing, family.Pick("multicast routing-enable", "multicast ipv6 routing-enable"));

        var rpf = (system with { View = view }).Part<RpfRules>((all, _, change) => all with { Rpf = change(all.Rpf) });
        yield return rpf.Switch("longest-match", "Compare the unicast, MBGP and static multicast routes by length before preference",
            rules => rules with { MatchesLongest = true });
        var modes = family.Pick("source | source-group | ucmp", "balance-ecmp | balance-ucmp | ecmp | source | source-group | ucmp");
        yield return rpf.Set($"load-splitting {{ {modes} }}",
            "Share flows among a route's next hops, by source or by source and group. `ucmp` follows the kernel's weights"
                + family.Pick("", ". No traffic is measured: both `ecmp` modes act as `source-group`, and `balance-ucmp` as `ucmp`"),
            "off", (rules, a) => rules with { Splitting = Enum.GetValues<LoadSplitting>().First(mode => a.Has(Page.Name(mode))) });

        var limits = system with { View = view };
        yield return limits.Set($"forwarding-table route-limit {Count}",
            "Limit the entries that forward on each line card. Those that are there already stay", "none",
            (all, a) => all with { RouteLimit = a.Number("count") });
        yield return limits.Set($"forwarding-table downstream-limit {Count}",
            "Limit the outgoing interfaces of one entry to those that asked first", "none",
            (all, a) => all with { DownstreamLimit = a.Number("count") });
        foreach (var spelling in Version5(Scope.System(family), _ => routing)) yield return spelling;

        if (family is Family.IPv4)
        {
            yield return (system with { View = view }).Switch("rpf proxy vector",
                "In a VPN instance: point its domain's public Joins at the BGP next hop, for routers that have no route to the other PE",
                all => all with { UsesVector = true }) with
            {
                Refusal = a => a.Opener?.Vpn is null ? "This is for a VPN instance: type it under 'multicast routing vpn-instance'." : null,
            };
        }

        if (family is Family.IPv6)
        {
            yield return system.Set("ipv6 multicast cpu-forwarding max-copy-count <count:1..8192>",
                "Limit the copies that a line card makes of each packet that came before its entry. The forwarder's are not limited",
                $"{RoutingSettings.DefaultIPv6Copies}", (all, a) => all with { MaxSoftwareCopies = a.Number("count") });
        }

        foreach (var verb in ForwardingDisplay.Of(family).Concat(ResetCommands.Of(family)))
        {
            yield return verb.Or("ipv6 multicast", "multicast ipv6");
        }
    }

    /// <summary>Version 5 has no view for multicast routing, and so gives its lines in system view or a VPN instance's.</summary>
    public static IEnumerable<Setting> Version5<T>(Scope<T> scope, Func<Arguments, string> routingOf)
    {
        var (prefix, routing) = scope.Family.Pick(("multicast", "multicast routing"), ("multicast ipv6", "ipv6 multicast routing"));
        (string Head, string Value)[] lines =
        [
            ("longest-match", ""), ("load-splitting", "{ source | source-group }"),
            ("forwarding-table route-limit", Count), ("forwarding-table downstream-limit", Count),
        ];
        foreach (var (head, value) in lines)
        {
            yield return scope.Shorthand($"{prefix} {head} {value}", $"Version 5's way to say `{head}` under `{routing}`",
                (a, undone) => [routingOf(a), undone ? $"undo {head}" : a.Text[prefix.Length..]]) with
            {
                Undo = $"{prefix} {head}",
                IsSpelling = true,
                CreatesNothing = true,
            };
        }
    }
}
