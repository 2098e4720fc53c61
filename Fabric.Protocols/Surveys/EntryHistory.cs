using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Surveys;

/// <summary>An entry before and after a change. One of the two is null if it began or ended.</summary>
internal readonly record struct EntryChanged(Instant At, RouteEntry? Before, RouteEntry? After)
{
    public RouteEntry Entry => After ?? Before!;
}

/// <summary>
/// The last changes to one shard's entries. Entries are immutable, so a change is two references, and is put into words only when
/// somebody asks. An entry pays nothing for it, however many there are.
/// </summary>
internal sealed class EntryHistory
{
    public const int Capacity = 64;

    private readonly Queue<EntryChanged> changes = new();

    /// <param name="now">When.</param>
    /// <param name="before">The entry as it was.</param>
    /// <param name="after">As it is now.</param>
    /// <param name="hasNewOrders">Whether what it gives differs, which the shard has already worked out.</param>
    public void Add(Instant now, RouteEntry? before, RouteEntry? after, bool hasNewOrders)
    {
        if (!hasNewOrders && Outline(before) == Outline(after)) return;
        if (changes.Count == Capacity) changes.Dequeue();
        changes.Enqueue(new(now, before, after));
    }

    public IEnumerable<EntryChanged> Of(Address group) => changes.Where(change => change.Entry.Channel.Group == group);

    private static (EntryFlags, Address?, InterfaceName?, Address?, ValueList<Downstream>)? Outline(RouteEntry? entry) =>
        entry is null ? null : (entry.Flags, entry.Rp, entry.Upstream?.Interface, entry.Upstream?.Prime, entry.Downstreams);
}
