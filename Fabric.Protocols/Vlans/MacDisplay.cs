using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Snooping.Displays;

namespace Fabric.Protocols.Vlans;

internal static class MacDisplay
{
    public static Declaration Addresses => Displays.Show(
        Family.IPv4,
        $"mac-address [ <mac> [ vlan {VlanCommands.Id} ]"
        + $" | [ dynamic | multicast ] [ interface <interface> ] [ {Layout.Bridge} ] [ count ] ]",
        "Show the learned MAC addresses, and the static multicast ones",
        Rows,
        Write,
        StateParts.MacAddresses);

    /// <summary>A forwarder does not use an address whose port is down, though it keeps it until a frame is sent there.</summary>
    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from each in state.Readings.OfType<MacReading>().Where(each => state.HasCarrier(each.Port))
               .Concat(state.Settings.StaticMacs().Select(each => new MacReading(each.At.Vlan, each.Mac, each.At.Port)))
           let bridge = InterfaceName.OfBridge(each.Vlan)
           where filter.Admits("mac", each.Mac) && filter.AdmitsBridge(state.Settings, bridge) && filter.Admits(each.Port)
           where bridge.IsVlan || filter.Has("vsi")
           where !filter.Has(each.Mac.IsGroup ? "dynamic" : "multicast")
           orderby each.Vlan, each.Mac.Bits
           select new Row(
               each.Mac, bridge.IsVlan ? each.Vlan : each.SVid, each.Port, !each.Mac.IsGroup && state.Settings.Bridge.MacAging is not null),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        if (page.Arguments.Has("count"))
        {
            page.Add($"{rows.DistinctBy(row => (row.Mac, row.Vlan)).Count()} mac address(es) found.");
            return;
        }

        page.Add("MAC Address      VLAN ID    State            Port/Nickname            Aging");
        foreach (var row in rows)
        {
            var state = row.Mac.IsGroup ? "Multicast" : "Learned";
            page.Add($"{row.Mac.Dashed,-16} {row.Vlan,-10} {state,-16} {row.Port.Brief,-24} {(row.Ages ? 'Y' : 'N')}");
        }
    }

    private sealed record Row(MacAddress Mac, int Vlan, InterfaceName Port, bool Ages);
}
