using System.Diagnostics;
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
    private ActivityContext cause;
    private long position = position;
    private (long Position, bool IsSnapshot)? writing;
    private Instant began;
    private long bytesUntilSnapshot = startsWithSnapshot ? 0 : SmallestSnapshotInterval - bytes;

    /// <summary>The last position that is on disk.</summary>
    public long Written { get; private set; } = startsWithSnapshot ? 0 : position;

    /// <summary>Whether a write is taking so long that the database may hang.</summary>
    public bool IsSlow => writing is not null && card.Now - began >= SlowWrite;

    public void Add(IEnumerable<FactBatch> batches, long atPosition, ActivityContext why)
    {
        waiting.AddRange(batches);
        (position, cause) = (atPosition, cause.Or(why));
        WriteNext();
    }

    public void OnWritten(JournalWritten written)
    {
        if (writing is not var (reached, wasSnapshot)) return;
        Signals.JournalBytes.Add(written.Bytes);
        bytesUntilSnapshot = wasSnapshot ? Math.Max(SmallestSnapshotInterval, written.Bytes) : bytesUntilSnapshot - written.Bytes;
        (Written, writing) = (reached, null);
        WriteNext();
    }

    public void WriteNext()
    {
        if (writing is not null || Written == position) return;
        var isSnapshot = bytesUntilSnapshot <= 0;
        journal.Tell(new JournalWrite(isSnapshot ? tables.All() : waiting, isSnapshot, cause));
        (writing, waiting, cause, began) = ((position, isSnapshot), [], default, card.Now);
    }
}
