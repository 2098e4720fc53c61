namespace Fabric.Node.Telemetry.Metrics;

/// <summary>How long the oldest change has waited for the standby. The store's thread tells it, and any may read it.</summary>
internal sealed class StandbyLag(TimeProvider time)
{
    private const long NoStandby = -1, InStep = 0;

    private readonly Queue<(long Position, long Ticks)> waiting = new();
    private long newest;
    private long since = NoStandby;

    /// <summary>The store has come to one position, and its standby, if it has one, to another.</summary>
    public void Review(long position, long? confirmed)
    {
        if (position > newest) waiting.Enqueue((newest = position, time.GetUtcNow().UtcTicks));
        while (waiting.TryPeek(out var first) && first.Position <= (confirmed ?? position)) waiting.Dequeue();
        Volatile.Write(ref since, confirmed is null ? NoStandby : waiting.TryPeek(out var oldest) ? oldest.Ticks : InStep);
    }

    public IEnumerable<Point> Read() => Volatile.Read(ref since) switch
    {
        NoStandby => [],
        InStep => [new(0)],
        var ticks => [new(TimeSpan.FromTicks(time.GetUtcNow().UtcTicks - ticks).TotalSeconds)],
    };
}
