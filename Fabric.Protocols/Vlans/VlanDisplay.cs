using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vlans;

internal static class VlanDisplay
{
    public static Declaration Vlans => Displays.Show(
        Family.IPv4, $"vlan [ {VlanCommands.Id} [ to <last:1..4094> ] | all | brief ]", "Show the VLANs and their ports", Rows, Write);

    public static PortRow Of(BridgeSettings bridge, InterfaceName name)
    {
        var (port, vlans) = (bridge.PortOf(name), bridge.VlansOf(name).ToLookup(each => each.IsTagged, each => each.Vlan));
        return new(port.LinkType, port.Pvid, new(vlans[true]), new(vlans[false]));
    }

    /// <summary>A port's part of <c>display interface</c>.</summary>
    public static void Write(Page page, PortRow port)
    {
        page.Add($"PVID: {port.Pvid}");
        page.Add($"Port link-type: {port.LinkType}");
        page.Add($" Tagged VLANs:   {port.Tagged}");
        page.Add($" Untagged VLANs: {port.Untagged}");
    }

    private static List<Row> Rows(RouterState state, Arguments filter)
    {
        var settings = state.Settings;
        var (first, last) = (filter.Find<long>("vlan"), filter.Find<long>("last") ?? filter.Find<long>("vlan"));
        var members = (
            from name in state.Facts.OfType<PortFact>().Select(port => port.Interface).Union(settings.Interfaces.Keys).Order()
            where name.MayBridge && settings.Interfaces.GetValueOrDefault(name) is not { IsRouted: true }
            from vlan in settings.Bridge.VlansOf(name)
            select (vlan, name)).ToLookup(each => each.vlan, each => each.name);
        return
        [
            .. from each in settings.Bridge.Vlans
               where first is null || (each.Key >= first && each.Key <= last)
               let routed = settings.Interfaces.GetValueOrDefault(InterfaceName.OfVlan(each.Key))
               let plain = $"VLAN {each.Key:D4}"
               select new Row(
                   each.Key, each.Value.Name ?? plain, each.Value.Description ?? plain, routed is not null, routed?.Addresses ?? [],
                   [.. members[(each.Key, true)]], [.. members[(each.Key, false)]]),
        ];
    }

    private static void Write(Page page, List<Row> rows)
    {
        if (rows is []) page.Add("No such VLAN exists.");
        else if (page.Arguments.Has("brief")) WriteBrief(page, rows);
        else if (page.Arguments.Has("all") || page.Arguments.ValueOf("vlan") is not null) rows.ForEach(row => Write(page, row));
        else page.Add($" Total VLANs: {rows.Count}\n The VLANs include:\n {new VlanSet(rows.Select(row => row.Vlan))}");
    }

    private static void Write(Page page, Row row)
    {
        page.Add($" VLAN ID: {row.Vlan}");
        page.Add(" VLAN type: Static");
        page.Add($" Route interface: {(row.HasInterface ? "Configured" : "Not configured")}");
        foreach (var address in row.Addresses) page.Add($" {address.Family} address: {address}");
        page.Add($" Description: {row.Description}");
        page.Add($" Name: {row.Name}");
        foreach (var (title, ports) in new[] { ("Tagged ports:  ", row.Tagged), ("Untagged ports:", row.Untagged) })
        {
            page.Add($" {title} {(ports.Count == 0 ? "None" : "")}");
            foreach (var pair in ports.Chunk(2)) page.Add($"    {string.Concat(pair.Select(port => $"{port,-29} "))}");
        }

        page.Add();
    }

    private static void WriteBrief(Page page, List<Row> rows)
    {
        page.Add("VLAN ID   Name                             Port");
        foreach (var row in rows)
        {
            var lines = row.Tagged.Concat(row.Untagged).Order().Chunk(3)
                .Select(ports => string.Join("  ", ports.Select(port => port.Brief)));
            foreach (var (index, ports) in lines.DefaultIfEmpty("").Index())
                page.Add($"{(index == 0 ? $"{row.Vlan,-9} {row.Name}" : ""),-42} {ports}");
        }
    }

    /// <summary>A port's link type, and the VLANs that pass it.</summary>
    internal sealed record PortRow(LinkType LinkType, int Pvid, VlanSet Tagged, VlanSet Untagged);

    private sealed record Row(
        int Vlan, string Name, string Description, bool HasInterface, IReadOnlyList<Prefix> Addresses, IReadOnlyList<InterfaceName> Tagged,
        IReadOnlyList<InterfaceName> Untagged);
}
