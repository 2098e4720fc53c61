using Fabric.Protocols.Commands;
using Fabric.Protocols.Tunnels;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Interfaces;

internal static class InterfaceDisplay
{
    private enum LinkState
    {
        Up,
        Down,
        Shutdown,
    }

    public static Declaration Interfaces =>
        Displays.Show(Family.IPv4, "interface [ <interface> ] [ brief [ down ] ]", "Show the interfaces and their addresses", Rows, Write)
            .WithTunnels();

    /// <summary>An aggregate has it while one of its ports has.</summary>
    public static bool HasCarrier(this RouterState state, InterfaceName name) => name.IsAggregate
        ? state.Settings.Bridge.PortsOf(name).Any(port => state.HasCarrier(port))
        : (state.Facts.Find(PortFact.KeyOf(name)) as PortFact)?.HasCarrier ?? !name.HasDevice;

    /// <summary>An interface exists if the configuration names it or it has a device.</summary>
    private static List<Row> Rows(RouterState state, Arguments filter)
    {
        var ports = state.Facts.OfType<PortFact>().ToDictionary(port => port.Interface);
        var tunnels = state.Readings.OfType<TunnelReading>().ToLookup(tunnel => tunnel.Interface);
        return
        [
            .. from name in state.Settings.Interfaces.Keys.Union(ports.Keys).Where(filter.Admits).Order()
               where !name.IsProviderSide
               let settings = state.Settings.WholeInterface(name) ?? new()
               let port = ports.GetValueOrDefault(name)
               let link = settings.IsShutdown ? LinkState.Shutdown : state.HasCarrier(name) ? LinkState.Up : LinkState.Down
               where link is not LinkState.Up || !filter.Has("down")
               select new Row(
                   name, link, settings.IsRouted, settings.Description, port?.Mac, port?.Mtu,
                   Link.Of(name, settings, port)?.Addresses ?? [],
                   name.MayBridge && !settings.IsRouted ? VlanDisplay.Of(state.Settings.Bridge, name) : null,
                   TunnelOf(name, settings, state.Settings) is { } tunnel
                       ? TunnelDisplay.Of(tunnel, state.Settings, tunnels[name].FirstOrDefault())
                       : null,
                   settings.Vpn),
        ];
    }

    private static TunnelSettings? TunnelOf(InterfaceName name, InterfaceSettings own, RouterSettings router) =>
        name.IsMTunnel && router.Domains.GetValueOrDefault(own.Vpn ?? "") is { } domain
            ? new(Family.IPv4) { SourceInterface = domain.SourceInterface, Destination = domain.DefaultGroup }
            : own.Tunnel;

    private static void Write(Page page, List<Row> rows)
    {
        if (rows is []) page.Add("No interface matches.");
        else if (page.Arguments.Has("brief")) WriteBrief(page, rows);
        else rows.ForEach(row => Write(page, row));
    }

    private static void Write(Page page, Row row)
    {
        page.Add($"{row.Interface}");
        page.Add($"Current state: {(row.State is LinkState.Shutdown ? "Administratively DOWN" : Protocol(row))}");
        page.Add($"Line protocol state: {Protocol(row)}");
        page.Add($"Description: {row.Description ?? $"{row.Interface} Interface"}");
        if (row.Interface.IsPort) page.Add($"Link mode: {(row.IsRouted ? "route" : "bridge")}");
        if (row.VpnInstance is { } vpn) page.Add($"VPN instance: {vpn}");
        if (row.Mtu is { } mtu) page.Add($"Maximum transmission unit: {mtu}");
        if (row is { Mac: { } mac, Tunnel: null }) page.Add($"Hardware address: {mac.Dashed}");
        else if (row.Interface.IsPort) page.Add("Hardware address: none, as the port has no network device");
        if (row.Vlans is { } vlans) VlanDisplay.Write(page, vlans);
        foreach (var address in row.Addresses)
        {
            page.Add(address.Family is Family.IPv6
                ? $"IPv6 address: {address}{(address.Address.IsLinkLocal ? " (link-local)" : "")}"
                : $"Internet address: {address} ({(address.Address == Primary(row) ? "primary" : "sub")})");
        }

        if (row.Tunnel is { } tunnel) TunnelDisplay.Write(page, tunnel);
        page.Add();
    }

    private static void WriteBrief(Page page, List<Row> rows)
    {
        foreach (var mode in rows.GroupBy(row => row.IsRouted).OrderByDescending(mode => mode.Key))
        {
            page.Add($"Brief information on interfaces in {(mode.Key ? "route" : "bridge")} mode:");
            page.Add("Link: ADM - administratively down");
            if (!mode.Key) page.Add("Type: A - access; T - trunk; H - hybrid");
            page.Add($"Interface            Link {(mode.Key ? "Protocol Primary IP     " : "Type PVID")} Description");
            foreach (var row in mode)
            {
                var link = row.State is LinkState.Shutdown ? "ADM" : Protocol(row);
                var columns = row.Vlans is { } vlans
                    ? $"{vlans.LinkType.ToString()[0],-4} {vlans.Pvid,-4}"
                    : $"{Protocol(row),-8} {Primary(row)?.ToString() ?? "--",-15}";
                page.Add($"{row.Interface.Brief,-20} {link,-4} {columns} {row.Description}");
            }

            page.Add();
        }
    }

    private static string Protocol(Row row) => row.State is LinkState.Up ? "UP" : "DOWN";

    private static Address? Primary(Row row) => row.Addresses is [{ Family: Family.IPv4 } first, ..] ? first.Address : null;

    private sealed record Row(
        InterfaceName Interface, LinkState State, bool IsRouted, string? Description, MacAddress? Mac, int? Mtu,
        IReadOnlyList<Prefix> Addresses, VlanDisplay.PortRow? Vlans, TunnelDisplay.Row? Tunnel, string? VpnInstance);
}
