using Fabric.Node.Simulation;

namespace Fabric.Node.Labs.Hosts;

/// <summary>A one-shot timer that can say how long it has left.</summary>
internal sealed class Alarm(Simulator clock)
{
    private TimeSpan? due;
    private int setting;

    /// <summary>Null while it is not running.</summary>
    public TimeSpan? Left => due - clock.Elapsed;

    public void Set(TimeSpan delay, Action ring)
    {
        var mine = ++setting;
        due = clock.Elapsed + delay;
        clock.After(delay, () =>
        {
            if (mine != setting) return;
            due = null;
            ring();
        });
    }

    public void SetUnlessSooner(TimeSpan delay, Action ring)
    {
        if (!(Left <= delay)) Set(delay, ring);
    }

    public void Cancel() => (due, setting) = (null, setting + 1);
}
