using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Persistence;

/// <summary>
/// Feeds a journal. All that queues up during one write makes the next, and a snapshot takes the place of a write once the events
/// outweigh the last one, so a journal stays within about twice the size of its facts.
/// </summary>
internal sealed class JournalWriter(
    CardContext card, IActorRef journal, FactTables tables, long position, bool startsWithSnapshot, long bytes)
{
    private const int SmallestSnapshotInterval = 4 << 20;

    private static readonly TimeSpan SlowWrite = TimeSpan.FromMilliseconds(500);

    private List<FactBatch> waiting = [];
    private Cause cause;
    private long position = position;
    private (long Position, bool IsSnapshot, Cause Cause)? writing;
    private DateTimeOffset began;
    private long bytesUntilSnapshot = startsWithSnapshot ? 0 : SmallestSnapshotInterval - bytes;

    /// <summary>The last position that is on disk.</summary>
    public long Written { get; private set; } = startsWithSnapshot ? 0 : position;

    /// <summary>Whether a write is taking so long that the database may hang.</summary>
    public bool IsSlow => writing is not null && card.Time.GetUtcNow() - began >= SlowWrite;

    public void Add(IEnumerable<FactBatch> batches, long atPosition, Cause why)
    {
        waiting.AddRange(batches);
        (position, cause) = (atPosition, cause.And(why));
        WriteNext();
    }

    public void OnWritten(JournalWritten written)
    {
        if (writing is not var (reached, wasSnapshot, why)) return;
        Signals.JournalBytes.Add(written.Bytes);
        Signals.JournalTime.Record((card.Time.GetUtcNow() - began).TotalSeconds);
        card.Tracer?.Journaled(why, began, written.Bytes);
        bytesUntilSnapshot = wasSnapshot ? Math.Max(SmallestSnapshotInterval, written.Bytes) : bytesUntilSnapshot - written.Bytes;
        (Written, writing) = (reached, null);
        WriteNext();
    }

    public void WriteNext()
    {
        if (writing is not null || Written == position) return;
        var isSnapshot = bytesUntilSnapshot <= 0;
        journal.Tell(new JournalWrite(isSnapshot ? tables.All() : waiting, isSnapshot));
        (writing, waiting, cause, began) = ((position, isSnapshot, cause), [], default, card.Time.GetUtcNow());
    }
}
