using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Forwarding;

/// <summary>The multicast routing table, which the MPU derives, and what the displays of forwarding share.</summary>
internal static class ForwardingDisplay
{
    public static string Slot => $"slot <slot:0..{InterfaceName.MaxSlot}>";

    public static IEnumerable<Verb> Of(Family family)
    {
        var name = family.Pick("multicast", "ipv6 multicast");
        return
        [
            Displays.Show(family, $"{name} routing-table [ {EntryFilter.Syntax(family)} ] *", "Show the multicast routing table",
                (state, a) => Routes(state, new(family, a)), Write, StateParts.Entries),
            EntrySearch.Of(name, family),
            ForwardingTableDisplay.Of(name, family),
            FastCacheDisplay.Of(name, family),
            EventDisplay.Of(name, family),
            MribDisplay.Of(family),
        ];
    }

    public static string Entries(int count) => count == 1 ? "1 entry" : $"{count} entries";

    /// <summary>A table's first line, and then each row under its number and its channel.</summary>
    public static void WriteTable<T>(Page page, EntryTable<T> table, Func<T, Channel> channelOf, Action<T> write)
    {
        page.Add($"Total {Entries(table.Total)}, {table.Entries.Count} matched");
        foreach (var (index, row) in table.Entries.Index())
        {
            page.Add($"\n{index + 1:D5}. {channelOf(row)}");
            write(row);
        }
    }

    public static void WriteList(Page page, string indent, string kind, IReadOnlyList<InterfaceName> names)
    {
        if (names.Count > 0) page.Add($"{indent}List of {names.Count} {kind} interfaces:");
        foreach (var (index, name) in names.Index()) page.Add($"{indent}  {index + 1}: {name}");
    }

    private static List<RouteRow> Routes(RouterState state, EntryFilter filter) =>
    [
        .. filter.Of(state).Select(entry => new RouteRow(
            entry.Channel.Source,
            entry.Channel.Group,
            state.Since(entry.Since),
            entry.Upstream?.Interface,
            [.. entry.Downstreams.Select(downstream => downstream.Interface)])),
    ];

    private static void Write(Page page, List<RouteRow> rows)
    {
        page.Add($"Total {Entries(rows.Count)}");
        foreach (var (index, row) in rows.Index())
        {
            page.Add($"\n{index + 1:D5}. {new Channel(row.Source, row.Group)}");
            page.Add($"       Uptime: {Page.Clock(row.Uptime)}");
            page.Add($"       Upstream interface: {row.Upstream ?? InterfaceName.None}");
            WriteList(page, "       ", "downstream", row.Downstreams);
        }
    }

    private sealed record RouteRow(
        Address Source, Address Group, TimeSpan Uptime, InterfaceName? Upstream, IReadOnlyList<InterfaceName> Downstreams);
}

/// <summary>The rows that a filter has picked, and how many there were to pick from.</summary>
internal sealed record EntryTable<T>(int Total, List<T> Entries);
