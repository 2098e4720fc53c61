using System.Collections.Concurrent;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>How one card samples storms: a token bucket for each kind of span, so a flood of reports hides no neighbor's loss.</summary>
internal sealed class Allowances(TimeProvider time)
{
    public const int Burst = Cause.MaxOrigins;
    public const int PerSecond = 16;

    /// <summary>An effect has more room, so that a trace which was begun is seldom cut short.</summary>
    private const int EffectFactor = 4;

    private readonly ConcurrentDictionary<string, Bucket> causes = new(), effects = new();

    /// <summary>Whether a transition that nothing on this chassis has caused may have a span. One that may not is counted.</summary>
    public bool AllowsCause(string kind) => causes.GetOrAdd(kind, static _ => new(1)).Take(time);

    /// <summary>The same for work that follows from a span.</summary>
    public bool AllowsEffect(string kind) => effects.GetOrAdd(kind, static _ => new(EffectFactor)).Take(time);

    private sealed class Bucket(int factor)
    {
        private readonly Lock gate = new();
        private double used;
        private long at;

        public bool Take(TimeProvider time)
        {
            lock (gate)
            {
                var now = time.GetTimestamp();
                (used, at) = (Math.Max(0, used - time.GetElapsedTime(at, now).TotalSeconds * PerSecond * factor), now);
                if (used + 1 <= Burst * factor)
                {
                    used++;
                    return true;
                }
            }

            Signals.SpansSkipped.Add(1);
            return false;
        }
    }
}
