using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Links;

/// <summary>A fact that is the whole state of a state machine, its timers too.</summary>
internal interface ITimedFact
{
    /// <summary>When the first of its timers ends.</summary>
    Instant Due { get; }
}

/// <summary>One link's state machines of one kind, by channel.</summary>
internal sealed class TimedFacts<T>(IMachineLink link) : TimedFacts<Channel, T>(link, fact => fact.Channel)
    where T : TreeFact, ITimedFact;

/// <summary>State machines of one kind. Each change is published, and one agenda runs all their timers.</summary>
internal class TimedFacts<TKey, T>(IMachineLink link, Func<T, TKey> keyOf, int limit = TimedFacts<TKey, T>.Limit)
    where TKey : notnull
    where T : Fact, ITimedFact
{
    public const int Limit = 1 << 20;

    private readonly Dictionary<TKey, Held> held = [];
    private readonly Agenda<Held> agenda = new();

    public Instant Deadline => agenda.Next;

    public IEnumerable<T> All => held.Values.Select(each => each.Fact);

    public T? Find(TKey key) => held.GetValueOrDefault(key)?.Fact;

    /// <summary>False, and counted, if a new one would go past the limit.</summary>
    public bool Set(T fact)
    {
        if (!held.TryGetValue(keyOf(fact), out var place))
        {
            if (held.Count >= limit)
            {
                link.Count(Counter.OverLimit);
                return false;
            }

            held[keyOf(fact)] = place = new(fact);
        }

        link.Publish(place.Fact = fact);
        agenda.WakeBy(place, fact.Due);
        return true;
    }

    public void Remove(TKey key)
    {
        if (!held.Remove(key, out var place)) return;
        place.Wakes = Instant.Never;
        link.Withdraw(place.Fact);
    }

    public void RemoveWhere(Func<T, bool> isOut)
    {
        foreach (var fact in All.Where(isOut).ToList()) Remove(keyOf(fact));
    }

    /// <summary>For facts whose only timer is their end.</summary>
    public void RemoveDue()
    {
        while (TakeDue() is { } fact) Remove(keyOf(fact));
    }

    /// <summary>The next whose timer has ended. The caller sets it anew or removes it.</summary>
    public T? TakeDue()
    {
        while (agenda.TakeDue(link.Now) is { } place)
        {
            if (place.Fact.Due <= link.Now) return place.Fact;
            agenda.WakeBy(place, place.Fact.Due);
        }

        return null;
    }

    private sealed class Held(T fact) : Timed
    {
        public T Fact { get; set; } = fact;
    }
}
