using Fabric.Protocols.Commands;
using static Fabric.Protocols.Forwarding.ForwardingDisplay;

namespace Fabric.Protocols.Forwarding;

/// <summary>No cache stands before the forwarder's table. The nearest thing is the entries by which it has been copying packets.</summary>
internal static class FastCacheDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} fast-forwarding cache [ <source:unicast> | <group> ] * [ {Slot} ]",
        "Show the entries by which the forwarders have copied packets without a line card's help. There is no separate cache",
        (state, a) => Rows(state, family, a),
        (page, table) => WriteTable(page, table, row => new(row.Source, row.Group), row => Write(page, row)), StateParts.Forwarder);

    private static EntryTable<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var (channels, cached) = (ChannelRange.Of(family, given), InstalledEntry.AllOf(state, family).FindAll(IsCached));
        return new(cached.Count,
        [
            .. from entry in cached.Select(whole => whole.On(given)).OfType<InstalledEntry>()
               where IsCached(entry) && channels.Contains(entry.Channel)
               select new Row(
                   entry.Channel.Source, entry.Channel.Group, entry.Incoming, entry.Outgoing, entry.Cards.Sum(card => card.FastPackets),
                   entry.Cards.Any(card => card is { Punts: true, FastPackets: > 0 })),
        ]);
    }

    private static bool IsCached(InstalledEntry entry) => entry.Cards.Any(card => card is { FastPackets: > 0, Entry.Outgoing.Count: > 0 });

    private static void Write(Page page, Row row)
    {
        page.Add($"     Incoming interface: {row.Incoming}");
        WriteList(page, "     ", "outgoing", row.Outgoing);
        page.Add($"     Matched {row.Packets} packets{(row.Punts ? ", each also sent to the line card" : "")}");
    }

    private sealed record Row(
        Address Source, Address Group, InterfaceName Incoming, IReadOnlyList<InterfaceName> Outgoing, long Packets, bool Punts);
}
