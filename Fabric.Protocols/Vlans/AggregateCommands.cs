using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vlans;

/// <summary>Static link aggregation. A port of an aggregate keeps its own VLAN and snooping settings for when it leaves.</summary>
internal static class AggregateCommands
{
    public const int MaxPorts = 32;

    private const string Group = "<group:1..1024>";

    public static IEnumerable<Declaration> All =>
    [
        (VlanCommands.Bridge with { View = InterfaceCommands.View }).Set(
            $"port link-aggregation group {Group}", "Make the port one of a Bridge-Aggregation's, whose VLANs it then has", "none",
            (bridge, a) =>
                bridge with { Aggregated = bridge.Aggregated.SetItem(a.Interface, InterfaceName.OfAggregate(a.Number("group"))) })
            with
        {
            Refusal = a => a.Interface.IsPort ? null : "Only a port can join an aggregate.",
        },
        Displays.Show(
            Family.IPv4, $"link-aggregation {{ summary | verbose [ bridge-aggregation [ {Group} ] ] }}",
            "Show the aggregates, and which of their ports carry traffic", Rows, Write),
    ];

    public static IEnumerable<string> ConflictsIn(RouterSettings settings)
    {
        foreach (var ports in settings.Bridge.Aggregated.OrderBy(each => each.Key).GroupBy(each => each.Value, each => each.Key))
        {
            if (!settings.Interfaces.ContainsKey(ports.Key)) yield return $"{ports.First()} needs 'interface {ports.Key}' to exist.";
            if (ports.Count() > MaxPorts) yield return $"{ports.Key} has more than {MaxPorts} ports.";
            foreach (var port in ports.Where(port => settings.Interfaces[port].IsRouted))
                yield return $"{port} is not in bridge mode, so it cannot be a port of {ports.Key}.";
        }

        foreach (var (name, _) in settings.Interfaces.Where(each => each.Key.IsAggregate))
        {
            if (settings.Interfaces[name].Addresses.Count > 0 || Families.Both.Any(family =>
                settings.Pim[family].Interfaces.ContainsKey(name) || settings.Membership[family].Interfaces.ContainsKey(name)))
            {
                yield return $"{name} is a bridge port, so it has no address and runs no PIM, IGMP or MLD.";
            }
        }
    }

    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from aggregate in state.Settings.Interfaces
           where aggregate.Key.IsAggregate && filter.Admits("group", (long)aggregate.Key.Index)
           let ports = state.Settings.Bridge.PortsOf(aggregate.Key).ToLookup(port =>
               !aggregate.Value.IsShutdown && state.HasCarrier(port))
           select new Row(aggregate.Key, [.. ports[true]], [.. ports[false]]),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        page.Add(page.IsVerbose ? "Port Status: S -- Selected, U -- Unselected"
            : "AGG Interface   AGG Mode   Selected Ports   Unselected Ports");
        foreach (var (name, selected, others) in rows)
        {
            if (!page.IsVerbose) page.Add($"{name.Brief,-15} {"S",-10} {selected.Count,-16} {others.Count}");
            else
            {
                page.Add($"\nAggregate Interface: {name}\nAggregation Mode: Static\n  Port             Status");
                foreach (var port in selected.Concat(others).Order())
                    page.Add($"  {port.Brief,-16} {(selected.Contains(port) ? 'S' : 'U')}");
            }
        }
    }

    private sealed record Row(InterfaceName Interface, IReadOnlyList<InterfaceName> Selected, IReadOnlyList<InterfaceName> Unselected);
}
