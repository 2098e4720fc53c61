using Fabric.Dataplane.Table;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards.Flows;

/// <summary>The first packets of new streams, which wait for their entries. They wait long enough to outlast a switchover.</summary>
internal sealed class HeldPackets
{
    public const int MaxOfEntry = 512;
    public const int MaxBytes = 16 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Dictionary<EntryKey, List<DataFrame>> held = [];
    private readonly Queue<(Instant Until, EntryKey Key, List<DataFrame> Frames)> byAge = new();
    private int bytes;

    public Instant Deadline => byAge.TryPeek(out var oldest) ? oldest.Until : Instant.Never;

    public bool TryHold(EntryKey key, DataFrame frame, Instant now)
    {
        if (bytes + frame.Bytes.Length > MaxBytes) return false;
        if (!held.TryGetValue(key, out var frames)) byAge.Enqueue((now + Patience, key, held[key] = frames = []));
        if (frames.Count >= MaxOfEntry) return false;
        frames.Add(frame);
        bytes += frame.Bytes.Length;
        return true;
    }

    public DataFrame[] Take(EntryKey key)
    {
        if (held.Count == 0 || !held.Remove(key, out var frames)) return [];
        var taken = frames.ToArray();
        bytes -= taken.Sum(frame => frame.Bytes.Length);
        frames.Clear();
        return taken;
    }

    public void Tick(Instant now)
    {
        while (Deadline <= now)
        {
            if (byAge.Dequeue() is { Frames.Count: > 0 } oldest) Take(oldest.Key);
        }
    }
}
