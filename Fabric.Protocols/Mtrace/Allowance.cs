namespace Fabric.Protocols.Mtrace;

/// <summary>Lets no more than so many things through in any one second.</summary>
internal sealed class Allowance(int perSecond)
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Queue<Instant> taken = new();

    public bool Take(Instant now)
    {
        // A time in the future means that the clock was set back.
        while (taken.TryPeek(out var oldest) && (now - oldest >= Second || oldest > now)) taken.Dequeue();
        if (taken.Count == perSecond) return false;
        taken.Enqueue(now);
        return true;
    }
}
