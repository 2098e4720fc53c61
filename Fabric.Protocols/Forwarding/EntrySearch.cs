using Fabric.Protocols.Commands;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Surveys;

namespace Fabric.Protocols.Forwarding;

/// <summary>
/// One page of the routing table, with the counters of just its entries. Each shard looks through its own and hands over a page at most,
/// so it can be asked again and again of a large table.
/// </summary>
internal sealed record EntrySearch(Family Family, ChannelRange Channels, InterfaceName Interface, Channel? After, int Limit, bool Counts)
    : Survey(Family)
{
    private const int DefaultLimit = 50;

    public static Verb Of(string name, Family family)
    {
        var mask = family.Pick("mask ", "");
        return Displays.Show(
            family,
            $"{name} entries [ <source:unicast> [ {mask}<source-mask:mask> ] | <group> [ {mask}<group-mask:mask> ] | interface <interface>"
            + " | after <last-group:group> <last-source:address> | limit <limit:1..1000> | counters ] *",
            $"Show a page of the routing table: {DefaultLimit} entries, or up to the limit. `after` names the last of the page before",
            Rows, Write).Surveying(typed => Of(family, typed.Arguments));
    }

    /// <summary>One entry more than a page shows that there is another page.</summary>
    public override Found Pick<TSlot>(IEntryIndex<TSlot> index, EntryHistory history)
    {
        var (total, matched, later) = (0, 0, new List<EntrySlot>());
        foreach (var slot in index.Slots)
        {
            if (slot.Entry is not { } entry || entry.Flags.HasFlag(EntryFlags.Unlisted) || slot.Channel.Family != Family) continue;
            total++;
            if (!Channels.Contains(slot.Channel) || !(Interface.IsNone || Crosses(entry))) continue;
            matched++;
            if (After is not { } last || slot.Channel.CompareTo(last) > 0) later.Add(slot);
        }

        return new([.. later.OrderBy(slot => slot.Channel).Take(Limit + 1).Select(SlotCopy.Of)]) { Total = total, Matched = matched };
    }

    public override Found Merge(IReadOnlyList<Found> shares) =>
        new([.. shares.SelectMany(share => share.Slots).OrderBy(slot => slot.Channel).Take(Limit + 1)])
        {
            Total = shares.Sum(share => share.Total),
            Matched = shares.Sum(share => share.Matched),
        };

    public override IEnumerable<(InterfaceName Incoming, Channel Channel)> ToCount(Found found, Topology topology) =>
        from slot in Counts ? found.Slots : []
        from order in slot.Giving<ForwardingOrder>()
        where !order.FailsRpf
        select (order.Incoming, order.Channel);

    private static EntrySearch Of(Family family, Arguments given) => new(
        family, ChannelRange.Of(family, given), given.Find<InterfaceName>("interface") ?? InterfaceName.None,
        given.Find<Address>("last-group") is { } group ? new(given.Get<Address>("last-source"), group) : null,
        given.FindNumber("limit") ?? DefaultLimit, given.Has("counters"));

    private static Table Rows(RouterState state, Arguments given)
    {
        var (found, sample, limit) = (state.Surveyed().Found, state.Surveyed().Samples[0], given.FindNumber("limit") ?? DefaultLimit);
        var counted = sample.Readings.OfType<EntryReading>().ToLookup(reading => reading.Entry.Channel);
        return new(found.Total, found.Matched, found.Slots.Count > limit, sample.At.Milliseconds,
        [
            .. from slot in found.Slots.Take(limit)
               let entry = slot.Entry!
               let cards = counted[entry.Channel].ToList()
               select new Row(
                   entry.Channel.Source, entry.Channel.Group, entry.Protocol, state.Since(entry.Since), entry.Upstream?.Interface,
                   entry.Upstream?.Prime, [.. entry.Downstreams.Select(each => each.Interface)],
                   cards is [] ? null : cards.Sum(card => card.Packets), cards is [] ? null : cards.Sum(card => card.Bytes)),
        ]);
    }

    private static void Write(Page page, Table table)
    {
        page.Add($"Total {ForwardingDisplay.Entries(table.Total)}, {table.Matched} matched");
        var width = table.Entries.Max(row => (int?)$"{new Channel(row.Source, row.Group)}".Length) ?? 0;
        if (width > 0) page.Add($"{"Entry".PadRight(width)}  Uptime    Packets       Incoming     Outgoing");
        foreach (var row in table.Entries)
        {
            var (channel, incoming) = ($"{new Channel(row.Source, row.Group)}".PadRight(width), (row.Incoming ?? InterfaceName.None).Brief);
            page.Add($"{channel}  {Page.Clock(row.Uptime),-8}  {(object?)row.Packets ?? "-",-12}  {incoming,-11}  "
                + string.Join(' ', row.Outgoing.Select(each => each.Brief)));
        }

        if (table is { HasMore: true, Entries: [.., var last] }) page.Add($"More follow: add 'after {last.Group} {last.Source}'.");
    }

    private bool Crosses(RouteEntry entry)
    {
        foreach (var each in entry.Downstreams)
        {
            if (each.Interface == Interface) return true;
        }

        return entry.Upstream?.Interface == Interface;
    }

    /// <summary>Two of them give a rate, by the moments at which they were counted.</summary>
    private sealed record Table(int Total, int Matched, bool HasMore, long CountedAtMs, List<Row> Entries);

    private sealed record Row(
        Address Source, Address Group, TreeProtocol Protocol, TimeSpan Uptime, InterfaceName? Incoming, Address? Neighbor,
        List<InterfaceName> Outgoing, long? Packets, long? Bytes);
}
