using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Commands.Displays;

namespace Fabric.Protocols.Snooping.Displays;

internal static class MulticastVlanDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var (name, mask, title) =
            (MulticastVlanCommands.NameOf(family), family.Pick("mask ", ""), family.Pick("Multicast", "IPv6 multicast"));
        return
        [
            Show(family, $"{name} [ {VlanCommands.Id} ]", "Show the multicast VLANs, with their sub-VLANs and user ports",
                (state, a) => Vlans(state.Settings.Snooping[family], a), (page, rows) => Write(page, family, title, rows)),
            Show(family, $"{name} group [ {Layout.Channel} | {Layout.Slot} | verbose | vlan {VlanCommands.Id} ] *",
                "Show the multicast VLANs' groups, and the sub-VLANs that have members",
                (state, a) => Groups(state, family, a), (page, rows) => Write(page, title, rows)),
            Show(family,
                $"{name} forwarding-table [ <group> [ {mask}<group-mask:mask> ] | <source:unicast> [ {mask}<source-mask:mask> ]"
                + $" | {Layout.Slot} | subvlan <subvlan:1..4094> | vlan {VlanCommands.Id} ] *",
                "Show the same, with the packets that the forwarders have matched",
                (state, a) => Counted(state, family, a), (page, rows) => Write(page, title, rows), StateParts.Forwarder),
        ];
    }

    private static List<VlanRow> Vlans(SnoopingSettings all, Arguments given) =>
    [
        .. from each in all.MulticastVlans
           where given.Admits("vlan", (long)each.Key)
           select new VlanRow(each.Key, each.Value,
               [.. all.Ports.Where(port => port.Value.MulticastVlan == each.Key).Select(port => port.Key).Order()]),
    ];

    private static void Write(Page page, Family family, string title, List<VlanRow> rows)
    {
        page.Add($"Total {rows.Count} {family.Pick("", "IPv6 ")}multicast VLANs.");
        foreach (var (vlan, subs, ports) in rows)
        {
            page.Add($"\n{title} VLAN {vlan}:\n  Sub-VLAN list({subs.Count} in total):");
            if (subs.Count > 0) page.Add($"     {string.Join(',', subs.Runs("-"))}");
            page.Add($"  Port list({ports.Count} in total):");
            foreach (var port in ports) page.Add($"    {port.Brief}");
        }
    }

    private static List<GroupRow> Groups(RouterState state, Family family, Arguments given)
    {
        var (channels, all) = (ChannelRange.Of(family, given), state.Settings.Snooping[family]);
        return
        [
            .. from fact in state.In<SnoopedMemberFact>(family)
               where fact is { ShapesTree: true, Member.IsExcluded: false, Bridge.IsVlan: true }
                   && all.MulticastVlans.ContainsKey(fact.Bridge.Index)
               where channels.Contains(fact.Channel) && given.Admits("vlan", (long)fact.Bridge.Index) && given.Admits(fact.At)
               orderby fact.Bridge, fact.Channel
               group fact by (Vlan: fact.Bridge.Index, fact.Channel) into entry
               let subs = new VlanSet(entry.Select(fact => fact.At.Vlan).Where(vlan => vlan != entry.Key.Vlan))
               where given.FindNumber("subvlan") is not { } sub || subs.Contains(sub)
               select new GroupRow(entry.Key.Vlan, entry.Key.Channel.Source, entry.Key.Channel.Group, subs,
                   state.Since(entry.Min(fact => fact.Member.Since))),
        ];
    }

    private static List<GroupRow> Counted(RouterState state, Family family, Arguments given)
    {
        var installed = state.Readings.OfType<EntryReading>().Where(each => given.Admits("slot", (long)each.Slot))
            .ToLookup(each => (each.Entry.Incoming, each.Entry.Channel), each => each.Packets);
        return
        [
            .. from row in Groups(state, family, given)
               let packets = installed[(InterfaceName.OfBridge(row.Vlan), new(row.Source, row.Group))]
               where packets.Any()
               select row with { Packets = packets.Sum() },
        ];
    }

    private static void Write(Page page, string title, List<GroupRow> rows) =>
        page.AddBridges(rows, row => $"{title} VLAN {row.Vlan}", "entries", row =>
    {
        page.Add($"  ({row.Source}, {row.Group})");
        if (page.IsVerbose) page.Add($"    Uptime: {Page.Clock(row.Uptime)}");
        page.Add($"    Sub-VLANs ({row.SubVlans.Count} in total):");
        foreach (var sub in row.SubVlans) page.Add($"      VLAN {sub}");
        if (row.Packets is { } packets) page.Add($"    Matched {packets} packets");
    });

    private sealed record VlanRow(int Vlan, VlanSet SubVlans, IReadOnlyList<InterfaceName> Ports);

    private sealed record GroupRow(int Vlan, Address Source, Address Group, VlanSet SubVlans, TimeSpan Uptime, long? Packets = null);
}
