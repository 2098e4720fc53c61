using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Forwarding;

/// <summary>The multicast routing table, which the MPU derives, and the forwarding table, as the line cards have it.</summary>
internal static class ForwardingDisplay
{
    public static IEnumerable<Declaration> Of(Family family)
    {
        var (name, filter) = (family.Pick("multicast", "ipv6 multicast"), EntryFilter.Syntax(family));
        Verb[] displays =
        [
            Displays.Show(family, $"{name} routing-table [ {filter} ] *", "Show the multicast routing table",
                (state, a) => Routes(state, new(family, a)), Write, StateParts.Entries),
            Displays.Show(family, $"{name} forwarding-table [ {filter} | slot <slot:0..{InterfaceName.MaxSlot}> ] *",
                "Show the forwarders' entries and their counters", (state, a) => Forwarded(state, family, a), Write,
                StateParts.Forwarder | StateParts.Entries),
        ];
        return displays.Select(display => display.Or("ipv6 multicast", "multicast ipv6"));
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

    private static Table Forwarded(RouterState state, Family family, Arguments given)
    {
        var filter = new EntryFilter(family, given);

        // Every line card has the entries of a Vlan-interface, and counts what came in by its own ports.
        var all = state.Readings.OfType<EntryReading>().Where(reading => reading.Entry.Channel.Family == family)
            .GroupBy(reading => reading.Key, (_, cards) => cards.Aggregate((sum, card) =>
                sum with { Packets = sum.Packets + card.Packets, Bytes = sum.Bytes + card.Bytes, Copies = sum.Copies + card.Copies }))
            .ToList();
        var routes = state.Entries.ToLookup(route => route.Channel);
        var rows =
            from reading in all
            let entry = reading.Entry
            where filter.Admits(entry.Channel, entry.Incoming, entry.Outgoing)
                && (entry.Incoming.IsVirtualDevice || given.Admits("slot", (long?)entry.Incoming.Slot))
            orderby (entry.Channel, entry.Incoming)
            select RowOf(state, reading, routes[entry.Channel].FirstOrDefault());
        return new(all.Count, [.. rows]);
    }

    private static ForwardedRow RowOf(RouterState state, EntryReading reading, RouteEntry? route)
    {
        var (entry, listed) = (reading.Entry, route?.Flags.HasFlag(EntryFlags.Unlisted) is false ? route : null);
        var order = route?.Items.OfType<ForwardingOrder>().FirstOrDefault(each => each.Incoming == entry.Incoming);
        List<InterfaceName> outgoing = [.. entry.Outgoing.Order()];
        if (order?.Registers is not null) outgoing.Add(InterfaceName.RegisterTunnel);
        Discard? discard = outgoing is not [] ? null
            : listed is null ? Discard.NoRoutingEntry
            : listed.Upstream?.Interface == entry.Incoming || listed.Protocol is TreeProtocol.PimBidir ? Discard.NoReceivers
            : Discard.WrongInterface;
        return new(
            entry.Channel.Source, entry.Channel.Group, listed is null ? null : state.Since(listed.Since), entry.Incoming, outgoing, discard,
            reading.Packets, reading.Bytes, reading.Copies);
    }

    private static void Write(Page page, Table table)
    {
        page.Add($"Total {Entries(table.Total)}, {table.Entries.Count} matched");
        foreach (var (index, row) in table.Entries.Index())
        {
            page.Add($"\n{index + 1:D5}. {new Channel(row.Source, row.Group)}");
            if (row.Uptime is not null) page.Add($"     Uptime: {Page.Clock(row.Uptime)}");
            page.Add($"     Incoming interface: {row.Incoming}");
            WriteList(page, "     ", "outgoing", row.Outgoing);
            if (row.Discards is { } reason) page.Add($"     Discards its packets: {Page.Name(reason)}");
            page.Add($"     Matched {row.Packets} packets({row.Bytes} bytes)");
            page.Add($"     Forwarded {row.Copies} copies");
        }
    }

    private static void WriteList(Page page, string indent, string kind, IReadOnlyList<InterfaceName> names)
    {
        if (names.Count > 0) page.Add($"{indent}List of {names.Count} {kind} interfaces:");
        foreach (var (index, name) in names.Index()) page.Add($"{indent}  {index + 1}: {name}");
    }

    private static string Entries(int count) => count == 1 ? "1 entry" : $"{count} entries";

    private sealed record RouteRow(
        Address Source, Address Group, TimeSpan Uptime, InterfaceName? Upstream, IReadOnlyList<InterfaceName> Downstreams);

    private sealed record Table(int Total, List<ForwardedRow> Entries);

    private sealed record ForwardedRow(
        Address Source, Address Group, TimeSpan? Uptime, InterfaceName Incoming, IReadOnlyList<InterfaceName> Outgoing, Discard? Discards,
        long Packets, long Bytes, long Copies);

    /// <summary>Why an entry makes no copies. It is there so that such packets are not punted.</summary>
    private enum Discard
    {
        NoRoutingEntry,
        NoReceivers,
        WrongInterface,
    }
}
