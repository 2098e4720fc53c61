using Fabric.Protocols.Commands;
using static Fabric.Protocols.Forwarding.ForwardingDisplay;

namespace Fabric.Protocols.Forwarding;

/// <summary>
/// The forwarding table, as the line cards have it. A forwarder drops what fails the RPF check by an entry for that interface,
/// whose packets are shown as the <i>Wrong If</i> of the channel's own entry.
/// </summary>
internal static class ForwardingTableDisplay
{
    /// <summary>Comware's numbers.</summary>
    private const int Inactive = 0x1, Null = 0x2, Registers = 0x20, Stale = 0x200;

    public static Verb Of(string name, Family family) => Displays.Show<object>(
        family, $"{name} forwarding-table [ {EntryFilter.Syntax(family)} | {Slot} | statistics ] *",
        "Show the forwarders' entries and their counters, or the sums of those",
        (state, a) => Rows(state, family, a) is var table && a.Has("statistics") ? SumsOf(table) : table,
        (page, shown) =>
        {
            if (shown is Sums sums) Write(page, sums);
            else WriteTable(page, (EntryTable<Row>)shown, row => new(row.Source, row.Group), row => Write(page, row));
        },
        StateParts.Forwarder | StateParts.Entries);

    private static EntryTable<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var (filter, rows, total) = (new EntryFilter(family, given), new List<Row>(), 0);
        var routes = state.Entries.ToLookup(route => route.Channel);
        var flows = state.Facts.OfType<FlowFact>().ToLookup(flow => flow.Channel, flow => (Instant?)flow.Since);
        foreach (var ofChannel in InstalledEntry.AllOf(state, family).GroupBy(entry => entry.Channel))
        {
            var route = routes[ofChannel.Key].FirstOrDefault();
            var since = IsListed(route) ? route?.Since : flows[ofChannel.Key].Min();
            var wrong = ofChannel.Where(entry => OrderOf(route, entry)?.FailsRpf is true && entry.Outgoing is []).ToList();

            // With no entry to count them under, they are shown for themselves.
            if (wrong.Count == ofChannel.Count()) wrong.Clear();
            foreach (var (index, whole) in ofChannel.Except(wrong).Index())
            {
                total++;
                if (whole.On(given) is not { } entry) continue;
                var row = RowOf(state, entry, route, since) with { WrongInterface = index == 0 ? wrong.Sum(each => each.Packets) : 0 };
                if (filter.Admits(entry.Channel, entry.Incoming, row.Outgoing)) rows.Add(row);
            }
        }

        return new(total, rows);
    }

    private static bool IsListed(RouteEntry? route) => route?.Flags.HasFlag(EntryFlags.Unlisted) is false;

    private static ForwardingOrder? OrderOf(RouteEntry? route, InstalledEntry entry) =>
        route?.Items.OfType<ForwardingOrder>().FirstOrDefault(order => order.Incoming == entry.Incoming);

    private static Row RowOf(RouterState state, InstalledEntry entry, RouteEntry? route, Instant? since)
    {
        var (order, outgoing, flowEnds) = (OrderOf(route, entry), entry.Outgoing, entry.Cards.Max(card => card.FlowEnds));
        if (order?.Registers is not null) outgoing.Add(InterfaceName.RegisterTunnel);
        Discard? discard = outgoing is not [] ? null
            : !IsListed(route) ? Discard.NoRoutingEntry
            : order?.FailsRpf is true ? Discard.WrongInterface
            : Discard.NoReceivers;
        var isActive = flowEnds is not null || (order?.Tracking is null or Tracking.None && entry.Packets > 0);
        var flags = (isActive ? 0 : Inactive) | (discard is Discard.NoRoutingEntry ? Null : 0) | (order?.Registers is null ? 0 : Registers)
            | (entry.Cards.Any(card => card.IsStale) ? Stale : 0);
        return new(
            entry.Channel.Source, entry.Channel.Group, flags, since is { } start ? state.Since(start) : null,
            state.Until(flowEnds ?? Instant.Never), entry.Incoming, outgoing, discard, entry.Packets, entry.Cards.Sum(card => card.Bytes),
            entry.Cards.Sum(card => card.Copies));
    }

    private static void Write(Page page, Row row)
    {
        page.Add($"""
                 Flags: 0x{row.Flags:x}
                 Uptime: {Page.Clock(row.Uptime)}, Timeout in: {Page.Clock(row.Timeout, "Never")}
                 Incoming interface: {row.Incoming}
            """);
        WriteList(page, "     ", "outgoing", row.Outgoing);
        if (row.Discards is { } reason) page.Add($"     Discards its packets: {Page.Name(reason)}");
        WriteCounters(page, row.Packets, row.Bytes, row.WrongInterface, row.Copies);
    }

    private static Sums SumsOf(EntryTable<Row> table) => table.Entries.Aggregate(
        new Sums(table.Total, table.Entries.Count, 0, 0, 0, 0, 0, 0),
        (sums, row) => new(
            sums.Total, sums.Matched, sums.Inactive + Math.Sign(row.Flags & Inactive), sums.Discarding + (row.Discards is null ? 0 : 1),
            sums.Packets + row.Packets, sums.Bytes + row.Bytes, sums.WrongInterface + row.WrongInterface, sums.Copies + row.Copies));

    private static void Write(Page page, Sums sums)
    {
        page.Add($"Total {Entries(sums.Total)}, {sums.Matched} matched\n     Inactive: {sums.Inactive}, Discarding: {sums.Discarding}");
        WriteCounters(page, sums.Packets, sums.Bytes, sums.WrongInterface, sums.Copies);
    }

    private static void WriteCounters(Page page, long packets, long bytes, long wrong, long copies) =>
        page.Add($"     Matched {packets} packets({bytes} bytes), Wrong If {wrong} packets\n     Forwarded {copies} packets");

    private sealed record Row(
        Address Source, Address Group, int Flags, TimeSpan? Uptime, TimeSpan? Timeout, InterfaceName Incoming,
        IReadOnlyList<InterfaceName> Outgoing, Discard? Discards, long Packets, long Bytes, long Copies, long WrongInterface = 0);

    private sealed record Sums(
        int Total, int Matched, int Inactive, int Discarding, long Packets, long Bytes, long WrongInterface, long Copies);

    /// <summary>Why an entry makes no copies. It is there so that such packets are not punted.</summary>
    private enum Discard
    {
        NoRoutingEntry,
        NoReceivers,
        WrongInterface,
    }
}
