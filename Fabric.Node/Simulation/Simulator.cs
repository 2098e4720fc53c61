namespace Fabric.Node.Simulation;

/// <summary>
/// Virtual time: one thread, one queue of things to do, and a clock that jumps to the next of them.
/// Work that is due at the same moment runs in the order in which it was posted, so a seed replays a run exactly.
/// </summary>
internal sealed class Simulator(int seed) : TimeProvider
{
    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Queue<Action> ready = new();
    private readonly PriorityQueue<Action, (TimeSpan At, long Order)> waiting = new();
    private readonly PriorityQueue<Action, (long Turn, long Order)> interruptions = new();
    private long posted;
    private long turns;

    /// <summary>The source of every random choice in the run.</summary>
    public Random Random { get; } = new(seed);

    public TimeSpan Elapsed { get; private set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => Start + Elapsed;

    public override long GetTimestamp() => Elapsed.Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new VirtualTimer(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    /// <summary>Runs at this same moment, after what is already waiting to.</summary>
    public void Post(Action work) => ready.Enqueue(work);

    public void After(TimeSpan delay, Action work) => waiting.Enqueue(work, (Elapsed + delay, posted++));

    /// <summary>Runs once so many more pieces of posted work have, which may be in the middle of an exchange that takes no time.</summary>
    public void AfterTurns(int count, Action work) => interruptions.Enqueue(work, (turns + count, posted++));

    public void RunFor(TimeSpan span) => RunUntil(() => false, span);

    /// <summary>Runs until the condition holds with nothing left to do at that moment, or until the time is over.</summary>
    public bool RunUntil(Func<bool> condition, TimeSpan limit)
    {
        var end = Elapsed + limit;
        while (true)
        {
            while (ready.TryDequeue(out var work))
            {
                work();
                turns++;
                while (interruptions.TryPeek(out _, out var due) && due.Turn <= turns) interruptions.Dequeue()();
            }

            if (condition()) return true;
            if (!waiting.TryPeek(out _, out var next) || next.At > end) break;
            Elapsed = next.At;
            waiting.Dequeue()();
        }

        Elapsed = end;
        return condition();
    }

    private sealed class VirtualTimer(Simulator simulator, Action fire) : ITimer
    {
        private int setting;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            var mine = ++setting;
            if (dueTime == Timeout.InfiniteTimeSpan) return true;
            simulator.After(dueTime, () =>
            {
                if (mine != setting) return;
                if (period > TimeSpan.Zero) Change(period, period);
                fire();
            });
            return true;
        }

        public void Dispose() => setting++;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
