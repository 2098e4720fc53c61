using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vlans;

internal static class MacDisplay
{
    public static Declaration Addresses => Displays.Show(
        Family.IPv4,
        $"mac-address [ <mac> [ vlan {VlanCommands.Id} ] | [ dynamic ] [ interface <interface> ] [ vlan {VlanCommands.Id} ] [ count ] ]",
        "Show the learned MAC addresses",
        Rows,
        Write,
        StateParts.MacAddresses);

    /// <summary>A forwarder does not use an address whose port is down, though it keeps it until a frame is sent there.</summary>
    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from each in state.Readings.OfType<MacReading>()
           where filter.Admits("mac", each.Mac) && filter.Admits("vlan", (long)each.Vlan) && filter.Admits(each.Port)
           where state.HasCarrier(each.Port)
           orderby each.Vlan, each.Mac.Bits
           select new Row(each.Mac, each.Vlan, each.Port, state.Settings.Bridge.MacAging is not null),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        if (page.Arguments.Has("count"))
        {
            page.Add($"{rows.Count} mac address(es) found.");
            return;
        }

        page.Add("MAC Address      VLAN ID    State            Port/Nickname            Aging");
        foreach (var row in rows)
            page.Add($"{row.Mac.Dashed,-16} {row.Vlan,-10} {"Learned",-16} {row.Port.Brief,-24} {(row.Ages ? 'Y' : 'N')}");
    }

    private sealed record Row(MacAddress Mac, int Vlan, InterfaceName Port, bool Ages);
}
