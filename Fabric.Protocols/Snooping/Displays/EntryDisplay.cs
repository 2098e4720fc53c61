using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Commands.Displays;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>The bridges' entries by IP address: as they are ordered, as they are installed, and those that packets have matched.</summary>
internal static class EntryDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var name = SnoopingCommands.TableNameOf(family);
        var filters = $"[ group <group> | source <source:unicast> ] * [ {Layout.Bridge} ] [ {Layout.Slot} ]";
        return
        [
            Show(family, $"{name} ip {filters}", "Show where each group goes, and why: D for a report, S for static, P for PIM snooping",
                (state, a) => Rows(state, family, a, BridgeEntry.Ordered(state, family, a), _ => null), Write),
            Show(family, $"{name} ip forwarding {filters}", "Show the same as the forwarders have it, with the packets that matched",
                (state, a) => Rows(state, family, a, BridgeEntry.Installed(state, family, a), Packets), Write, StateParts.Forwarder),
            Show(family, $"{name} fast-forwarding cache [ vlan {VlanCommands.Id} ] [ {Layout.Channel} ] * [ {Layout.Slot} ]",
                "Show the entries that packets have matched since the last reset. There is no separate cache",
                (state, a) => Cached(state, family, a), Write, StateParts.Forwarder),
        ];
    }

    private static List<Row> Rows(
        RouterState state, Family family, Arguments given, IEnumerable<BridgeEntry> entries, Func<BridgeEntry, long?> packets)
    {
        var channels = ChannelRange.Of(family, given);
        return
        [
            .. from entry in entries
               where channels.Contains(entry.Channel)
               select new Row(state.Settings.NameOf(entry.Bridge), entry.Channel.Source, entry.Channel.Group, entry.Ports, packets(entry)),
        ];
    }

    private static EntryTable<Row> Cached(RouterState state, Family family, Arguments given) => new(
        BridgeEntry.Installed(state, family, new([], null)).Count(entry => FastPackets(entry) > 0),
        Rows(state, family, given, BridgeEntry.Installed(state, family, given).Where(entry => FastPackets(entry) > 0), FastPackets));

    private static long? Packets(BridgeEntry entry) => entry.Cards.Sum(card => card.Packets);

    private static long? FastPackets(BridgeEntry entry) => entry.Cards.Sum(card => card.FastPackets);

    private static void Write(Page page, List<Row> rows) => page.AddBridges(rows, row => row.Bridge, "entries", row =>
    {
        page.Add($"  ({row.Source}, {row.Group})");
        page.AddPorts("    ", "Host slots", "Host ports", row.Ports);
        if (row.Packets is { } packets) page.Add($"    Matched {packets} packets");
    });

    private static void Write(Page page, EntryTable<Row> table) =>
        ForwardingDisplay.WriteTable(page, table, row => new(row.Source, row.Group), row =>
        {
            page.Add($"     {row.Bridge}\n     List of {row.Ports.Count} outgoing ports:");
            foreach (var port in row.Ports) page.Add($"       {port}");
            page.Add($"     Matched {row.Packets} packets");
        });

    private sealed record Row(string Bridge, Address Source, Address Group, IReadOnlyList<OutletRow> Ports, long? Packets);
}
