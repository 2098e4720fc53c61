using Fabric.Protocols.Commands;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Commands.Displays;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>
/// The bridges' entries by MAC address. Snooping forwards by IP address, so an address sums up the groups that share it,
/// together with its static entry.
/// </summary>
internal static class MacGroupDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var (name, filters) = (SnoopingCommands.TableNameOf(family), $"[ <mac> ] [ {Layout.Bridge} ] [ {Layout.Slot} ]");
        return
        [
            Show(family, $"{name} mac {filters}", "Show the ports that get frames for each multicast MAC address, snooped or static",
                (state, a) => Rows(state, family, a, Ordered(state, family, a)), Write),
            Show(family, $"{name} mac forwarding {filters}", "Show the same as the forwarders have it, with the packets that matched",
                (state, a) => Rows(state, family, a, Installed(state, family, a)), Write, StateParts.Forwarder),
        ];
    }

    private static IEnumerable<Part> Ordered(RouterState state, Family family, Arguments given) =>
        BridgeEntry.Ordered(state, family, given).Select(entry => new Part(entry.Bridge, MacOf(entry), entry.Ports, null)).Concat(
            from each in state.Settings.StaticMacs()
            where given.Admits(each.At)
            select new Part(InterfaceName.OfBridge(each.At.Vlan), each.Mac, [new(each.At.Port, Origins.Static)], null));

    private static IEnumerable<Part> Installed(RouterState state, Family family, Arguments given) =>
        BridgeEntry.Installed(state, family, given)
            .Select(entry => new Part(entry.Bridge, MacOf(entry), entry.Ports, entry.Cards.Sum(card => card.Packets))).Concat(
                from card in state.Readings.OfType<MacEntryReading>()
                where given.Admits("slot", (long)card.Slot)
                select new Part(card.Bridge, card.Mac, [.. card.Ports.Select(port => new OutletRow(port))], card.Packets));

    private static MacAddress MacOf(BridgeEntry entry) => MacAddress.OfGroup(entry.Channel.Group);

    /// <summary>A static address that belongs to neither family is shown with IPv4's.</summary>
    private static List<Row> Rows(RouterState state, Family family, Arguments given, IEnumerable<Part> all) =>
    [
        .. from part in all
           where part.Mac.Bits >> 32 == 0x3333 == family is Family.IPv6
           where given.Admits("mac", part.Mac) && given.AdmitsBridge(state.Settings, part.Bridge)
           orderby part.Bridge, part.Mac.Bits
           group part by (part.Bridge, part.Mac) into parts
           select new Row(
               state.Settings.NameOf(parts.Key.Bridge), parts.Key.Mac, OutletRow.Merged(parts.SelectMany(part => part.Ports)),
               parts.Select(part => part.Packets).Aggregate((sum, packets) => sum + packets)),
    ];

    private static void Write(Page page, List<Row> rows) => page.AddBridges(rows, row => row.Bridge, "entries", row =>
    {
        page.Add($"  MAC group address: {row.Mac.Dashed}");
        page.AddPorts("    ", "Host slots", "Host ports", row.Ports);
        if (row.Packets is { } packets) page.Add($"    Matched {packets} packets");
    });

    private sealed record Part(InterfaceName Bridge, MacAddress Mac, IReadOnlyList<OutletRow> Ports, long? Packets);

    private sealed record Row(string Bridge, MacAddress Mac, IReadOnlyList<OutletRow> Ports, long? Packets);
}
