using Akka.Actor;

namespace Fabric.Node.Actors;

/// <summary>Tells a crash that a restart may cure from a crash loop.</summary>
internal struct RestartBudget
{
    public const int MaxRestarts = 20;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10);

    private Instant since;
    private int count;

    public bool Allows(Exception error, Instant now)
    {
        (since, count) = now - since > Window ? (now, 1) : (since, count + 1);
        return count <= MaxRestarts && error is not ActorInitializationException;
    }
}
