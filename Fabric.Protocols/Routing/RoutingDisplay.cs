using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Routing;

internal static class RoutingDisplay
{
    public static IEnumerable<Declaration> Of(Family family) =>
    [
        Displays.Show(family, family.Pick("ip", "ipv6") + " routing-table [ <address> ]",
            "Show the best unicast routes, or the one to an address",
            (state, a) => Routes(state.Topology.Routes[family], a), (page, rows) => Write(page, rows, family)),
        Displays.Show(family, family.Pick("", "ipv6 ") + "multicast rpf-info <source:unicast> [ <group> ]",
            "Show the way back to a source, or the one that a group of it takes", Rpf, Write)
            .Or("ipv6 multicast", "multicast ipv6"),
        Displays.Show(family, family.Pick("", "ipv6 ") + "multicast routing-table static [ <sources:network> | <source:unicast> ]",
            "Show the static multicast routes that can be used: all, the one to a network, or those that hold an address",
            (state, a) => StaticRows(state.Topology.RpfRoutes[family], a), (page, rows) => Write(page, rows, family))
            .Or("ipv6 multicast", "multicast ipv6"),
    ];

    /// <summary>As the guides name the kinds of RPF route.</summary>
    public static string TypeOf(RouteOrigin origin) => origin switch
    {
        RouteOrigin.Direct => "unicast (direct)",
        RouteOrigin.Ospf or RouteOrigin.Isis or RouteOrigin.Rip => "igp",
        RouteOrigin.Bgp => "egp",
        RouteOrigin.Mbgp => "mbgp",
        RouteOrigin.MulticastStatic => "multicast static",
        _ => "unicast",
    };

    private static List<StaticRow> StaticRows(RouteTable table, Arguments filter) =>
    [
        .. from route in table.Routes
           where filter.Find<Address>("source") is not { } source || route.Prefix.Contains(source)
           where filter.Admits("sources", route.Prefix)
           from hop in route.Hops
           orderby route.Prefix, hop.Gateway, hop.Interface
           select new StaticRow(route.Prefix, route.Preference, hop.Gateway, hop.Interface),
    ];

    private static void Write(Page page, List<StaticRow> routes, Family family)
    {
        page.Add($"Destinations : {routes.DistinctBy(route => route.Destination).Count(),-8} Routes : {routes.Count}");
        if (family is Family.IPv4) page.Add("\nDestination/Mask   Pre  RPF neighbor    Interface");
        foreach (var (destination, preference, neighbor, name) in routes)
        {
            page.Add(family is Family.IPv4
                ? $"{destination,-18} {preference,-4} {Page.OrNull(neighbor),-15} {name.Brief}"
                : $"""

                Destination : {destination,-43} Preference: {preference}
                RPF neighbor: {Page.OrNull(neighbor),-43} Interface : {name.Brief}
                """);
        }
    }

    private static List<RouteRow> Routes(RouteTable table, Arguments filter) =>
    [
        .. from route in filter.Find<Address>("address") is { } address ? table.Find(address) is { } best ? [best] : [] : table.Routes
           orderby route.Prefix
           select new RouteRow(
               route.Prefix, route.Origin, route.Preference, route.Metric, [.. route.Hops.OrderBy(hop => (hop.Gateway, hop.Interface))]),
    ];

    private static void Write(Page page, List<RouteRow> routes, Family family)
    {
        page.Add($"Destinations : {routes.Count,-8} Routes : {routes.Sum(route => Math.Max(1, route.NextHops.Count))}");
        if (family is Family.IPv4) page.Add("\nDestination/Mask   Proto   Pre Cost        NextHop         Interface");
        foreach (var route in routes)
        {
            foreach (var (index, hop) in route.NextHops.DefaultIfEmpty().Index())
            {
                var gateway = hop.Gateway ?? Address.Any(family);
                var exit = !hop.Interface.IsNone ? hop.Interface.Brief : route.Protocol is RouteOrigin.Static ? "NULL0" : "-";
                var (first, protocol) = (index == 0 ? $"{route.Destination}" : "", NameOf(route.Protocol));
                page.Add(family is Family.IPv4
                    ? $"{first,-18} {protocol,-7} {route.Preference,-3} {route.Cost,-11} {gateway,-15} {exit}"
                    : $"""

                    Destination: {route.Destination,-43} Protocol  : {protocol}
                    NextHop    : {gateway,-43} Preference: {route.Preference}
                    Interface  : {exit,-43} Cost      : {route.Cost}
                    """);
            }
        }
    }

    private static string NameOf(RouteOrigin origin) =>
        origin is RouteOrigin.Direct or RouteOrigin.Static or RouteOrigin.Kernel ? $"{origin}" : $"{origin}".ToUpperInvariant();

    /// <summary>Empty without a way back.</summary>
    private static List<RpfRow> Rpf(RouterState state, Arguments arguments)
    {
        var source = arguments.Get<Address>("source");
        var rules = state.Settings.Routing[source.Family].Rpf;

        // Splitting by source needs no group to be named, and a bidirectional group is never split.
        Address? group = arguments.Find<Address>("group") is { } named
            ? state.Topology.Rps[named.Family].Find(named).Mode is TreeMode.Bidir ? null : named
            : rules.Splitting is LoadSplitting.Source ? Address.Any(source.Family) : null;
        return state.Topology.ReversePathTo(source, group) is { } path
            ? [new(source, path.Interface, path.Gateway, path.Route.Prefix, path.Route.Origin, rules.Selection, rules.Splitting)]
            : [];
    }

    private static void Write(Page page, List<RpfRow> rows)
    {
        if (rows is not [var row]) return;
        page.Add($"""
             RPF information about source {row.Source}:
                 RPF interface: {row.Interface}{(row.Neighbor is { } neighbor ? $", RPF neighbor: {neighbor}" : "")}
                 Referenced {row.Source.Family.Pick("route/mask", "prefix/prefix length")}: {row.Route}
                 Referenced route type: {TypeOf(row.Protocol)}
                 Route selection rule: {row.Selection}
                 Load splitting rule: {Page.Name(row.LoadSplitting)}
            """);

        // The layout's way of saying that the route came from no multicast VPN.
        if (row.Source.Family is Family.IPv6) page.Add("     Source AS: 0\n     C-multicast route target: 0x0000000000000000");
    }

    private sealed record RouteRow(Prefix Destination, RouteOrigin Protocol, int Preference, uint Cost, IReadOnlyList<Hop> NextHops);

    private sealed record StaticRow(Prefix Destination, int Preference, Address? Neighbor, InterfaceName Interface);

    private sealed record RpfRow(
        Address Source, InterfaceName Interface, Address? Neighbor, Prefix Route, RouteOrigin Protocol, string Selection,
        LoadSplitting LoadSplitting);
}
