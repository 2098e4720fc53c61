using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Commands.Displays;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>The member ports, and the hosts behind them.</summary>
internal static class MemberDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var name = SnoopingCommands.NameOf(family);
        return
        [
            Show(family,
                $"{name} group [ {Layout.Channel} ] * [ {Layout.Bridge} ] [ interface <interface> | [ verbose ] [ {Layout.Slot} ] ]",
                "Show the groups and sources that each port's hosts have joined", (state, a) =>
                    Rows(state, family, a, isStatic: false), Write),
            Show(family, $"{name} static-group [ {Layout.Channel} ] * [ vlan {VlanCommands.Id} ] [ verbose ] [ {Layout.Slot} ]",
                "Show the static member ports", (state, a) => Rows(state, family, a, isStatic: true), Write),
            Show(family, $"{name} host-tracking vlan {VlanCommands.Id} group <group> [ source <source:unicast> ] [ {Layout.Slot} ]",
                "Show the hosts that are members of a group", (state, a) => Hosts(state, family, a), Write),
        ];
    }

    private static List<Row> Rows(RouterState state, Family family, Arguments given, bool isStatic)
    {
        var channels = ChannelRange.Of(family, given);
        return
        [
            .. from fact in state.In<SnoopedMemberFact>(family)
               where fact.ShapesTree && fact.IsStatic == isStatic && channels.Contains(fact.Channel)
               where given.AdmitsBridge(state.Settings, fact.Domain) && given.Admits(fact.At)
               orderby fact.Domain, fact.Channel, fact.At
               group fact by (fact.Domain, fact.Channel) into entry
               let ports = entry.ToLookup(fact => fact.Member.IsExcluded, fact => state.PortOf(fact.Bridge, fact.At, EndOf(fact.Member)))
               select new Row(
                   state.Settings.NameOf(entry.Key.Domain), entry.Key.Channel.Source, entry.Key.Channel.Group,
                   state.Since(entry.Min(fact => fact.Member.Since)), [.. ports[false]], [.. ports[true]]),
        ];
    }

    private static Instant? EndOf(MemberFact member) => (member as GroupFact)?.Expires ?? (member as SourceFact)?.Expires;

    private static void Write(Page page, List<Row> rows) => page.AddBridges(rows, row => row.Bridge, "entries", row =>
    {
        page.Add($"  ({row.Source}, {row.Group})");
        if (page.IsVerbose) page.Add($"    Uptime: {Page.Clock(row.Uptime)}");
        page.AddPorts("    ", "Host slots", "Host ports", row.Ports);
        if (row.Excluding.Count > 0) page.Add($"    Excluding ports ({row.Excluding.Count} in total):");
        foreach (var port in row.Excluding) page.Add($"      {port}");
    });

    /// <summary>A host is shown for as long as its port is a member.</summary>
    private static List<HostRow> Hosts(RouterState state, Family family, Arguments given) =>
    [
        .. from host in state.In<TrackedHostFact>(family)
           where host.At.Vlan == given.Number("vlan") && host.Bridge.IsVlan && given.Admits("group", host.Group) && given.Admits(host.At)
           where state.Facts.Find(new SnoopedMemberFact(host.Bridge, host.At, new GroupFact(host.At.Port, host.Group, default))
               .Key) is not null
           from source in host.Mode is FilterMode.Exclude ? [Address.Any(family)] : host.Sources
           where given.Admits("source", source)
           orderby source, host.At, host.Host
           select new HostRow(host.At.Vlan, source, host.Group, host.At.Port, host.Host, state.Since(host.Since), state.Until(host.Due)),
    ];

    private static void Write(Page page, List<HostRow> rows)
    {
        if (rows is [var first, ..]) page.Add($"VLAN {first.Vlan}");
        foreach (var entry in rows.GroupBy(row => $"({row.Source}, {row.Group})"))
        {
            page.Add($"  {entry.Key}");
            foreach (var port in entry.GroupBy(row => row.Port))
            {
                page.Add($"    Port: {port.Key.Brief}\n      {"Host",-40} Uptime     Expires");
                foreach (var row in port) page.Add($"      {row.Host,-40} {Page.Clock(row.Uptime),-10} {Page.Clock(row.Expires)}");
            }
        }
    }

    private sealed record Row(
        string Bridge, Address Source, Address Group, TimeSpan Uptime, IReadOnlyList<PortRow> Ports, IReadOnlyList<PortRow> Excluding);

    private sealed record HostRow(int Vlan, Address Source, Address Group, InterfaceName Port, Address Host, TimeSpan Uptime,
        TimeSpan? Expires);
}
