using Akka.Actor;
using Fabric.Node.Backplane;

namespace Fabric.Node.LineCards;

/// <summary>
/// The displays that are reading a card's table. Each gets a parcel a turn, so neither the dataplane actor nor the backplane
/// is ever more than one parcel away from the next order.
/// </summary>
internal sealed class Readers
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Dictionary<IActorRef, (IEnumerator<Parcel> Parcels, Instant Until)> reading = [];

    public void Begin(IActorRef asker, IEnumerable<Reading> readings, bool isPaced, Instant now)
    {
        reading[asker] = (Parcel.Split(readings).GetEnumerator(), default);
        while (GoOn(asker, now, isPaced) && !isPaced) continue;
    }

    /// <summary>Says whether there may be more.</summary>
    public bool GoOn(IActorRef asker, Instant now, bool isPaced = true)
    {
        if (!reading.Remove(asker, out var known)) return false;
        var parcel = known.Parcels.MoveNext() ? known.Parcels.Current : new([]);
        var isLast = parcel.Changes.Length < Parcel.MaxChanges;
        if (!isLast) reading[asker] = (known.Parcels, now + Patience);
        asker.Tell(new Measured(parcel, isLast) { AwaitsEcho = isPaced && !isLast });
        return !isLast;
    }

    /// <summary>Forgets those that have stopped asking, and gives the time to call again.</summary>
    public Instant Expire(Instant now)
    {
        var next = Instant.Never;
        foreach (var (asker, (_, until)) in reading)
        {
            if (until <= now) reading.Remove(asker);
            else next = Instant.Min(next, until);
        }

        return next;
    }
}
