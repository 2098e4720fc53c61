using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Vpns;

internal static class VpnDisplay
{
    public static Declaration Instances => Displays.Show(Family.IPv4, "ip vpn-instance [ instance-name <name:vpn> ]",
        "List the VPN instances, or show one with its interfaces and targets", Rows, Write);

    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from each in state.Settings.Vpns
           let vpn = each.Value
           where filter.Admits("name", each.Key)
           select new Row(
               each.Key, vpn.Distinguisher?.ToString(), vpn.Description, [.. vpn.Router.Interfaces.Keys],
               [
                   .. Families.Both.Select(family =>
                       new TargetRow(family, Texts(vpn.Targets[family].Export), Texts(vpn.Targets[family].Import))),
               ]),
    ];

    private static List<string> Texts(ValueList<VpnTag> tags) => [.. tags.Select(tag => $"{tag}")];

    private static void Write(Page page, List<Row> rows)
    {
        if (page.Arguments.ValueOf("name") is string name)
        {
            if (rows is [var row]) Write(page, row);
            else page.Add(VpnCommands.Missing(name));
            return;
        }

        page.Add($"  Total VPN-Instances configured : {rows.Count}");
        if (rows is not []) page.Add($"  {"VPN-Instance Name",-31} RD");
        foreach (var row in rows) page.Add($"  {row.Name,-31} {row.RouteDistinguisher}");
    }

    private static void Write(Page page, Row row)
    {
        page.Add($"  VPN-Instance Name : {row.Name}");
        page.Add($"  Route Distinguisher : {row.RouteDistinguisher}");
        if (row.Description is { } text) page.Add($"  Description : {text}");
        page.Add($"  Interfaces : {string.Join(", ", row.Interfaces)}");
        foreach (var (family, export, import) in row.Targets)
        {
            page.Add($"  Address-family {family}:");
            page.Add($"   Export VPN Targets : {string.Join(' ', export)}");
            page.Add($"   Import VPN Targets : {string.Join(' ', import)}");
        }
    }

    private sealed record Row(
        string Name, string? RouteDistinguisher, string? Description, List<InterfaceName> Interfaces, List<TargetRow> Targets);

    private sealed record TargetRow(Family Family, List<string> Export, List<string> Import);
}
