namespace Fabric.Protocols.Time;

/// <summary>Something with timers of its own, which an <see cref="Agenda{T}"/> wakes.</summary>
internal abstract class Timed
{
    /// <summary>When its agenda will next wake it.</summary>
    public Instant Wakes { get; set; } = Instant.Never;
}

/// <summary>
/// The timers of many things behind one deadline. Putting a timer off, which is what every refresh does, costs nothing:
/// its owner is woken at the old time, finds nothing due, and asks again.
/// </summary>
internal sealed class Agenda<T>
    where T : Timed
{
    private const int SmallestTidied = 1024;

    private PriorityQueue<T, long> queue = new();
    private int tidyAt = SmallestTidied;

    public Instant Next => queue.TryPeek(out _, out var at) ? new(at) : Instant.Never;

    /// <summary>Wakes it at this time, unless it will be woken sooner.</summary>
    public void WakeBy(T owner, Instant at)
    {
        if (at >= owner.Wakes) return;
        owner.Wakes = at;
        queue.Enqueue(owner, at.Milliseconds);
        if (queue.Count < tidyAt) return;

        // Places that were cancelled or moved up would otherwise stay until their time, which may be hours away.
        queue = new(queue.UnorderedItems.Where(place => place.Element.Wakes.Milliseconds == place.Priority));
        tidyAt = Math.Max(SmallestTidied, queue.Count * 2);
    }

    public T? TakeDue(Instant now)
    {
        while (queue.TryPeek(out var owner, out var at) && at <= now.Milliseconds)
        {
            queue.Dequeue();
            if (owner.Wakes.Milliseconds != at) continue;
            owner.Wakes = Instant.Never;
            return owner;
        }

        return null;
    }
}
