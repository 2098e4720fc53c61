using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Vsis;

internal static class VsiDisplay
{
    private const int FirstTunnelLink = 0x500_0000;

    public static IEnumerable<Verb> All =>
    [
        Displays.Show(Family.IPv4, $"l2vpn vsi [ name {VsiCommands.Name} ] [ verbose ]",
            "Show the VSIs; with 'verbose', their tunnels and attachment circuits too", Rows, Write),
        Displays.Show(Family.IPv4, $"l2vpn mac-address [ vsi {VsiCommands.Name} ] [ dynamic ] [ count ]",
            "Show the MAC addresses that the VSIs have learned", Stations, Write, StateParts.MacAddresses),
    ];

    /// <summary>How snooping's displays name a place in a VSI.</summary>
    public static string LinkOf(this VsiSettings all, InterfaceName vsi, Attachment at) => at.Port.IsTunnel
        ? $"NPW (VXLAN ID {all.All.GetValueOrDefault(vsi)?.Vni} Link ID 0X{FirstTunnelLink + at.Port.Index:X})"
        : $"AC ({all.InstanceAt(vsi, at.Port, at.Vlan)?.ToString() ?? at.Port.Brief})";

    private static List<Row> Rows(RouterState state, Arguments given)
    {
        var (settings, all) = (state.Settings, state.Settings.Bridge.Vsis);
        var instances = all.Instances.Values.OrderBy(each => (each.Port, each.Id)).ToLookup(each => each.Vsi);
        return
        [
            .. from each in all.All.OrderBy(each => each.Value.Name, StringComparer.Ordinal)
               let vsi = each.Value
               where given.Admits("vsi", vsi.Name)
               select new Row(
                   vsi.Name, each.Key.Index, vsi.IsShutdown ? "Administratively down" : all.IsEnabled ? "Up" : "Down (no 'l2vpn enable')",
                   vsi.Description, vsi.Vni,
                   [
                       .. vsi.Tunnels.Select(tunnel => new TunnelRow(
                           tunnel, FirstTunnelLink + tunnel.Index,
                           settings.IsInVsi(each.Key, new(tunnel, 0, false)) && state.HasCarrier(tunnel))),
                   ],
                   [
                       .. instances[each.Key].Select(own => new CircuitRow(
                           own.Port, own.Id, Encapsulated(own), settings.IsConnected(own) && state.HasCarrier(own.Port))),
                   ]),
        ];
    }

    private static string Encapsulated(ServiceInstance own) =>
        own.Encapsulation is Encapsulation.SVid ? $"s-vid {own.SVid}" : $"{own.Encapsulation}".ToLowerInvariant();

    private static void Write(Page page, List<Row> rows)
    {
        if (page.IsVerbose)
        {
            rows.ForEach(row => Write(page, row));
            return;
        }

        page.Add($"Total number of VSIs: {rows.Count}\n\n{"VSI Name",-31} {"VXLAN ID",-10} State");
        foreach (var row in rows) page.Add($"{row.Name,-31} {row.Vni?.ToString() ?? "-",-10} {row.State}");
    }

    private static void Write(Page page, Row row)
    {
        page.Add($"VSI Name: {row.Name}");
        page.Add($"  VSI Index               : {row.Index}");
        if (row.Description is { } text) page.Add($"  VSI Description         : {text}");
        page.Add($"  VSI State               : {row.State}");
        page.Add($"  VXLAN ID                : {row.Vni?.ToString() ?? "-"}");
        if (row.Tunnels.Count > 0) page.Add("  Tunnels:\n    Tunnel Name          Link ID    State");
        foreach (var (name, link, isUp) in row.Tunnels) page.Add($"    {name,-20} 0x{link,-8:x} {(isUp ? "Up" : "Down")}");
        if (row.Circuits.Count > 0) page.Add("  ACs:\n    AC                   Encapsulation  State");
        foreach (var (port, id, frames, isUp) in row.Circuits)
            page.Add($"    {$"{port.Brief} srv{id}",-20} {frames,-14} {(isUp ? "Up" : "Down")}");
        page.Add();
    }

    private static List<StationRow> Stations(RouterState state, Arguments given) =>
    [
        .. from each in state.Readings.OfType<MacReading>()
           let bridge = InterfaceName.OfBridge(each.Vlan)
           let vsi = state.Settings.Bridge.Vsis.All.GetValueOrDefault(bridge)
           where vsi is not null && given.Admits("vsi", vsi.Name) && state.HasCarrier(each.Port)
           orderby vsi.Name, each.Mac.Bits
           select new StationRow(
               each.Mac, vsi.Name, state.Settings.Bridge.Vsis.InstanceAt(bridge, each.Port, each.SVid)?.ToString() ?? $"{each.Port}",
               state.Settings.Bridge.MacAging is not null),
    ];

    private static void Write(Page page, List<StationRow> rows)
    {
        if (!page.Arguments.Has("count"))
        {
            page.Add($"MAC Address      State    {"VSI Name",-31} Link ID/Name         Aging");
            foreach (var row in rows)
                page.Add($"{row.Mac.Dashed,-16} Dynamic  {row.Vsi,-31} {row.Link,-20} {(row.Ages ? "Aging" : "NotAging")}");
        }

        page.Add($"--- {rows.Count} mac address(es) found ---");
    }

    private sealed record Row(
        string Name, int Index, string State, string? Description, int? Vni, IReadOnlyList<TunnelRow> Tunnels,
        IReadOnlyList<CircuitRow> Circuits);

    private sealed record TunnelRow(InterfaceName Tunnel, int LinkId, bool IsUp);

    private sealed record CircuitRow(InterfaceName Port, int ServiceInstance, string Encapsulation, bool IsUp);

    private sealed record StationRow(MacAddress Mac, string Vsi, string Link, bool Ages);
}
