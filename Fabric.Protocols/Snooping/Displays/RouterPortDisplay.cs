using Fabric.Protocols.Commands;
using Fabric.Protocols.Snooping.Pim;
using Fabric.Protocols.Vlans;
using static Fabric.Protocols.Commands.Displays;

namespace Fabric.Protocols.Snooping.Displays;

internal static class RouterPortDisplay
{
    public static IEnumerable<Verb> Of(Family family)
    {
        var name = SnoopingCommands.NameOf(family);
        return
        [
            Show(family, $"{name} router-port [ {Layout.Bridge} ] [ verbose ] [ {Layout.Slot} ]", "Show the router ports that were learned",
                (state, a) => Rows(state, a, Ports(state, isStatic: false)), Write),
            Show(family, $"{name} static-router-port [ vlan {VlanCommands.Id} ] [ verbose ] [ {Layout.Slot} ]",
                "Show the static router ports",
                (state, a) => Rows(state, a, Ports(state, isStatic: true)), Write),
            Show(family, $"{SnoopingCommands.PimNameOf(family)} router-port [ {Layout.Bridge} ] [ {Layout.Slot} ] [ verbose ]",
                "Show the ports that have PIM neighbors",
                (state, a) =>
                    Rows(state, a, state.In<SnoopedNeighborFact>(family).Select(fact => (fact.Bridge, fact.At, fact.Due))), Write),
        ];

        IEnumerable<(InterfaceName, Attachment, Instant)> Ports(RouterState state, bool isStatic) =>
            state.In<RouterPortFact>(family).Where(fact => fact.IsStatic == isStatic).Select(fact => (fact.Bridge, fact.At, fact.Due));
    }

    private static List<Row> Rows(RouterState state, Arguments given,
        IEnumerable<(InterfaceName Bridge, Attachment At, Instant Due)> ports) =>
    [
        .. from port in ports
           where given.AdmitsBridge(state.Settings, port.Bridge) && given.Admits(port.At)
           orderby port.Bridge, port.At, port.Due descending
           group port by port.Bridge into bridge
           select new Row(
               state.Settings.NameOf(bridge.Key),
                   [.. bridge.DistinctBy(port => port.At).Select(port => state.PortOf(port.Bridge, port.At, port.Due))]),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var row in rows)
        {
            page.Add($"{row.Bridge}:");
            page.AddPorts("  ", "Router slots", "Router ports", row.Ports);
        }
    }

    private sealed record Row(string Bridge, IReadOnlyList<PortRow> Ports);
}
