using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Forwarding;

/// <summary>The routed interfaces on which a multicast protocol is enabled.</summary>
internal static class MribDisplay
{
    public static Verb Of(Family family) => Displays.Show(
        family, family.Pick("", "ipv6 ") + "mrib interface [ <interface> ]", "Show the interfaces that run a multicast protocol",
        (state, filter) => Rows(state, family, filter), Write);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter) =>
    [
        .. from link in state.Topology.Links.Values
           where filter.Admits(link.Name) && state.Settings.RunsMulticast(link.Name, family)
           orderby link.Name
           select new Row(
               link.Name, (state.Facts.Find(PortFact.KeyOf(link.Name)) as PortFact)?.Device, link.Speaker(family) is not null, link.Mtu,
               TypeOf(link.Name), [.. ProtocolsOn(link.Name, family, state.Settings)],
               [.. link.Addresses.Where(address => address.Family == family)]),
    ];

    private static string TypeOf(InterfaceName name) => name.IsTunnel ? "P2P" : name.Kind is InterfaceKind.LoopBack ? "LOOP" : "BROADCAST";

    private static IEnumerable<string> ProtocolsOn(InterfaceName name, Family family, RouterSettings settings)
    {
        if (settings.PimOn(name, family) is { } pim) yield return pim.IsDense ? "PIM-DM" : "PIM-SM";
        if (settings.MembershipOn(name, family) is not null) yield return family.Pick("IGMP", "MLD");
        if (settings.ProxyOn(name, family) is not null) yield return "PROXY";
    }

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var row in rows)
        {
            page.Add($"""
                 Interface: {row.Interface}
                     Index: {(row.Index is { } index ? $"0x{index:x8}" : "-")}
                     Current state: {(row.IsUp ? "up" : "down")}
                     MTU: {row.Mtu}
                     Type: {row.Type}
                     Protocol: {string.Join('/', row.Protocols)}
                     Address list:
                """);
            foreach (var (number, address) in row.Addresses.Index()) page.Add($"          {number + 1}. Local address : {address}");
            page.Add();
        }
    }

    private sealed record Row(
        InterfaceName Interface, int? Index, bool IsUp, int Mtu, string Type, List<string> Protocols, List<Prefix> Addresses);
}
