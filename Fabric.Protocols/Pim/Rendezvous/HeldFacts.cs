using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;

namespace Fabric.Protocols.Pim.Rendezvous;

internal interface IExpiring
{
    Instant Expires { get; }
}

/// <summary>A bounded set of a router machine's facts, each with a holdtime. Every change is published.</summary>
internal sealed class HeldFacts<T>
    where T : Fact, IExpiring
{
    private readonly RouterContext router;
    private readonly ItemTable<T> facts;

    public HeldFacts(RouterContext router, IEnumerable<T> earlier)
    {
        (this.router, facts) = (router, new(earlier));
        Deadline = Instant.Max(Earliest, router.Now + RendezvousLimits.ResumeGrace);
    }

    /// <summary>No later than the first expiry.</summary>
    public Instant Deadline { get; private set; }

    public IReadOnlyCollection<T> All => facts;

    private Instant Earliest => facts.Select(fact => fact.Expires).DefaultIfEmpty(Instant.Never).Min();

    public T? Find(ItemKey key) => facts.Find(key);

    /// <summary>Returns false if there is no room. What is already held can always be refreshed.</summary>
    public bool Put(T fact)
    {
        if (facts.Count >= RendezvousLimits.Mappings && facts.Find(fact.Key) is null)
        {
            router.Count(Counter.OverLimit);
            return false;
        }

        if (facts.Put(fact) != fact) router.Publish(fact);
        Deadline = Instant.Min(Deadline, fact.Expires);
        return true;
    }

    public List<T> Remove(Func<T, bool> isGone)
    {
        var gone = facts.Where(isGone).ToList();
        foreach (var fact in gone) router.Withdraw(facts.Remove(fact.Key)!);
        Deadline = Instant.Max(Deadline, Earliest);
        return gone;
    }

    public List<T> RemoveExpired() => router.Now < Deadline ? [] : Remove(fact => fact.Expires <= router.Now);
}

/// <summary>What other routers can make this one hold or do, in each family.</summary>
internal static class RendezvousLimits
{
    /// <summary>Of each zone's RP set and C-RP set, and of Auto-RP. So many still fit in one IP packet.</summary>
    public const int Mappings = 1024;

    /// <summary>Scoped zones that are learned. The global zone and the configured ones always have room.</summary>
    public const int Zones = 32;

    /// <summary>Bootstrap fragments that are forwarded in a second, for each zone.</summary>
    public const int ForwardedFragments = 256;

    /// <summary>Bidirectional RPs that have a DF elected on each link.</summary>
    public const int ElectedRps = 64;

    /// <summary>After a switchover no timer fires for this long, while the line cards attach and hand over what they have heard.</summary>
    public static TimeSpan ResumeGrace { get; } = TimeSpan.FromSeconds(3);
}
