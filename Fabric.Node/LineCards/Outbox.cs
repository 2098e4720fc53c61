using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;

namespace Fabric.Node.LineCards;

/// <summary>
/// The changes to a card's facts that are not yet safe on the MPUs. Those that have been sent are kept for replay.
/// Those that wait are merged by key, so a slow or absent MPU costs no more than the table itself.
/// </summary>
internal sealed class Outbox
{
    private const int MaxUnsafeReports = 1024;
    private const int MaxUnsafeChanges = 32 * Parcel.MaxChanges;

    /// <summary>Only removals can pile up past the table's size. Past this many, comparing all facts is the cheaper way.</summary>
    private const int MaxWaiting = 8 << 20;

    private readonly Dictionary<ItemKey, Change> waiting = [];
    private Queue<ItemKey> order = new();
    private Queue<Report> sent = new();
    private int unsafeChanges;
    private long sequence;
    private Cause cause;

    /// <summary>The oldest cursor from which replay makes an MPU's facts right; null if none does.</summary>
    public long? ResumeFrom { get; private set; }

    /// <summary>The changes that are not yet safe.</summary>
    public int Count => order.Count + unsafeChanges;

    public void Add(Change change)
    {
        if (ResumeFrom is null) return;
        var key = change.Item.Key;
        if (waiting.TryAdd(key, change)) order.Enqueue(key);
        else waiting[key] = change;
        if (waiting.Count > MaxWaiting) Clear(resumeFrom: null);
    }

    /// <summary>The cause of changes just added. Its spans go with the next report, and its time until none waits.</summary>
    public void Explain(Cause why) => cause = order.Count == 0 ? default : cause.And(why);

    /// <summary>Starts again from an MPU's own copy of the facts, which these changes correct.</summary>
    public void Restart(IEnumerable<Change> corrections)
    {
        Clear(resumeFrom: sequence + 1);
        foreach (var change in corrections) Add(change);
    }

    /// <summary>
    /// The next report, unless nothing waits or too much is unsafe. With <paramref name="evenIfEmpty"/> there always is one.
    /// </summary>
    public Report? Next(bool evenIfEmpty)
    {
        if (!evenIfEmpty && (order.Count == 0 || sent.Count >= MaxUnsafeReports || unsafeChanges >= MaxUnsafeChanges)) return null;
        var changes = new Change[Math.Min(order.Count, Parcel.MaxChanges)];
        for (var i = 0; i < changes.Length; i++) waiting.Remove(order.Dequeue(), out changes[i]);
        if (order.Count == 0 && order.Capacity > MaxUnsafeChanges) Shrink();

        var report = new Report(++sequence, new(changes, cause), IsCaughtUp: order.Count == 0);
        sent.Enqueue(report);
        (unsafeChanges, cause) = (unsafeChanges + changes.Length, order.Count == 0 ? default : new([], cause.Joined));
        return report;
    }

    public IEnumerable<Report> Replay(long cursor) =>
        sent.Where(report => report.Sequence > cursor).Select(report => report with { IsCaughtUp = false });

    public void Confirm(Safe safe)
    {
        while (sent.TryPeek(out var report) && report.Sequence <= safe.Sequence) unsafeChanges -= sent.Dequeue().Facts.Changes.Length;
        if (safe.Cursor > ResumeFrom) ResumeFrom = safe.Cursor;
    }

    /// <summary>Forgets the changes of protocols that restart, which the new MPU must not hear of.</summary>
    public void Drop(ProtocolSet protocols)
    {
        bool Stays(Change change) => !protocols.Contains(change.Item.Protocol);
        sent = new(sent.Select(report => report with { Facts = report.Facts with { Changes = [.. report.Facts.Changes.Where(Stays)] } }));
        unsafeChanges = sent.Sum(report => report.Facts.Changes.Length);
        order = new(order.Where(key => Stays(waiting[key]) || !waiting.Remove(key)));
    }

    private void Clear(long? resumeFrom)
    {
        waiting.Clear();
        order.Clear();
        sent.Clear();
        Shrink();
        (unsafeChanges, ResumeFrom, cause) = (0, resumeFrom, default);
    }

    private void Shrink()
    {
        waiting.TrimExcess();
        order.TrimExcess();
    }
}
