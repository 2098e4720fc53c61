using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Forwarding;

/// <summary>One channel on one incoming interface, as the line cards have it. Every card has those of a virtual device.</summary>
internal sealed record InstalledEntry(Channel Channel, InterfaceName Incoming, IReadOnlyList<EntryReading> Cards)
{
    public long Packets => Cards.Sum(card => card.Packets);

    public List<InterfaceName> Outgoing => [.. Cards.SelectMany(card => card.Entry.Outgoing).Distinct().Order()];

    /// <summary>The routed ones, by group, source and interface.</summary>
    public static List<InstalledEntry> AllOf(RouterState state, Family family) =>
    [
        .. state.Readings.OfType<EntryReading>()
            .Where(reading => reading.Entry.Channel.Family == family && !reading.Entry.Incoming.IsBridge)
            .GroupBy(reading => (reading.Entry.Channel, reading.Entry.Incoming)).OrderBy(cards => cards.Key)
            .Select(cards => new InstalledEntry(cards.Key.Channel, cards.Key.Incoming, [.. cards])),
    ];

    /// <summary>The share of the card that a command names, if it names one; null if that card lacks the entry.</summary>
    public InstalledEntry? On(Arguments given) =>
        Cards.Where(card => given.Admits("slot", (long)card.Slot)).ToList() is [_, ..] some ? this with { Cards = some } : null;
}
