using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Pim;

/// <summary>The routing entries with their trees' details. LOC marks a source on the upstream link, and ACT one that has sent.</summary>
internal static class PimRouteDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family,
        $"{name} routing-table [ {EntryFilter.Syntax(family)} | flags {{ act | loc }} | mode {{ sm | ssm }} ] *",
        "Show the PIM routing table",
        (state, filter) => Rows(state, family, filter),
        Write,
        StateParts.Entries | StateParts.Forwarder);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter)
    {
        var active = state.Readings.OfType<EntryReading>().Where(reading => reading.Packets > 0)
            .Select(reading => (reading.Entry.Incoming, reading.Entry.Channel)).ToHashSet();
        var flag = filter.Has("act") ? "ACT" : filter.Has("loc") ? "LOC" : null;
        TreeProtocol? mode = filter.Has("sm") ? TreeProtocol.PimSm : filter.Has("ssm") ? TreeProtocol.PimSsm : null;
        return
        [
            .. new EntryFilter(family, filter).Of(state)
                .Select(entry => RowOf(state, entry, entry.Upstream is { } path && active.Contains((path.Interface, entry.Channel))))
                .Where(row => (mode is null || row.Protocol == mode) && (flag is null || row.Flags.Contains(flag))),
        ];
    }

    private static Row RowOf(RouterState state, RouteEntry entry, bool isActive)
    {
        List<string> flags = [];
        if (entry.Upstream is { Gateway: null }) flags.Add("LOC");
        if (isActive) flags.Add("ACT");
        var downstreams = entry.Downstreams.Select(downstream =>
            new DownstreamRow(downstream.Interface, downstream.Protocol, state.Since(downstream.Since), ExpiryOf(downstream)));
        return new(
            entry.Channel.Source, entry.Channel.Group, entry.Protocol, flags, state.Since(entry.Since),
            entry.Upstream?.Interface, entry.Upstream?.Neighbor ?? entry.Upstream?.Gateway, entry.Upstream?.Neighbor, [.. downstreams]);

        TimeSpan? ExpiryOf(Downstream downstream) => downstream.Protocol is not (TreeProtocol.Igmp or TreeProtocol.Mld)
            && state.Facts.Find(ItemKey.Of(ItemKind.Join, downstream.Interface, entry.Channel)) is JoinFact join
                ? state.Until(join.Ends)
                : null;
    }

    private static void Write(Page page, List<Row> rows)
    {
        var shared = rows.Count(row => row.Source.IsAny);
        page.Add($" Total {shared} (*, G) entry; {rows.Count - shared} (S, G) entry");
        foreach (var row in rows)
        {
            page.Add($"""

                 {new Channel(row.Source, row.Group)}
                     Protocol: {Page.Name(row.Protocol)}, {string.Join(' ', row.Flags.Prepend("Flag:"))}
                     UpTime: {Page.Clock(row.Uptime)}
                     Upstream interface: {row.Upstream ?? InterfaceName.None}
                         Upstream neighbor: {Page.OrNull(row.UpstreamNeighbor)}
                         RPF prime neighbor: {Page.OrNull(row.RpfPrimeNeighbor)}
                     Downstream interface(s) information:{(row.Downstreams is [] ? " None" : "")}
                """);
            if (row.Downstreams is not []) page.Add($"     Total number of downstreams: {row.Downstreams.Count}");
            foreach (var (index, each) in row.Downstreams.Index())
            {
                page.Add($"         {index + 1}: {each.Interface}");
                var (uptime, expires) = (Page.Clock(each.Uptime), Page.Clock(each.Expires));
                page.Add($"             Protocol: {Page.Name(each.Protocol)}, UpTime: {uptime}, Expires: {expires}");
            }
        }
    }

    private sealed record Row(
        Address Source, Address Group, TreeProtocol Protocol, List<string> Flags, TimeSpan Uptime,
        InterfaceName? Upstream, Address? UpstreamNeighbor, Address? RpfPrimeNeighbor, List<DownstreamRow> Downstreams);

    private sealed record DownstreamRow(InterfaceName Interface, TreeProtocol Protocol, TimeSpan Uptime, TimeSpan? Expires);
}
