using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>One port's token buckets, each kept as the time at which it will be full again.</summary>
internal sealed class PuntLimiter(TimeProvider time)
{
    private readonly DateTimeOffset[] fullAt = new DateTimeOffset[PuntLimit.Classes];

    public bool Allows(PuntClass kind)
    {
        var (now, limit) = (time.GetUtcNow(), PuntLimit.Of(kind));
        var debt = fullAt[(int)kind] - now;

        // More debt than a bucket can have means that the clock was set back.
        if (debt < TimeSpan.Zero || debt > limit.Window) debt = TimeSpan.Zero;
        if (debt + limit.Interval > limit.Window) return false;
        fullAt[(int)kind] = now + debt + limit.Interval;
        return true;
    }
}
