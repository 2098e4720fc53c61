using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim;

/// <summary>The routes that decide the reverse path of an entry, each with its entries.</summary>
internal static class ClaimedRouteDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} claimed-route [ <source:unicast> ]",
        "Show the routes that PIM's entries depend on, or the one to a source or an RP",
        (state, filter) => new Table(state.Settings.Routing[family].Rpf.Selection, Rows(state, family, filter)), Write, StateParts.Entries);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter)
    {
        var only = filter.Find<Address>("source") is { } source ? state.Topology.RpfRouteTo(source) : null;
        return
        [
            .. from entry in state.Entries
               where entry.Channel.Family == family && !entry.Flags.HasFlag(EntryFlags.Unlisted)
               where entry.Upstream is { } path && (path.Route == only || !filter.Has("source"))
               orderby entry.Channel.Group, entry.Channel.Source
               group new Entry(entry.Channel.Source.IsAny ? null : entry.Channel.Source, entry.Channel.Group)
                   by (entry.Upstream!.Route.Prefix, entry.Upstream.Route.Origin, entry.Upstream.Interface, entry.Upstream.Gateway)
               into claim
               orderby claim.Key
               select new Row(claim.Key.Prefix, claim.Key.Origin, claim.Key.Interface, claim.Key.Gateway, [.. claim]),
        ];
    }

    private static void Write(Page page, Table table)
    {
        page.Add($" RPF-route selecting rule: {table.Selection}");
        foreach (var row in table.Routes)
        {
            page.Add($"""

                 Route/mask: {row.Route} ({RoutingDisplay.TypeOf(row.Protocol)})
                     RPF interface: {row.Interface}, RPF neighbor: {Page.OrNull(row.Neighbor)}
                     Total number of (S,G) or (*,G) dependent on this route entry: {row.Entries.Count}
                """);
            foreach (var entry in row.Entries) page.Add($"     ({entry.Source?.ToString() ?? "*"}, {entry.Group})");
        }
    }

    private sealed record Table(string Selection, List<Row> Routes);

    private sealed record Row(Prefix Route, RouteOrigin Protocol, InterfaceName Interface, Address? Neighbor, List<Entry> Entries);

    private sealed record Entry(Address? Source, Address Group);
}
