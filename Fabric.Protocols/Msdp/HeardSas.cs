using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>What one peer has announced, with the SA-State timers (RFC 3618, 5.3). They run on when the session ends.</summary>
internal sealed class HeardSas
{
    /// <summary>No peer's SAs take more places than this.</summary>
    public const int Ceiling = 1 << 20;

    /// <summary>The places beyond the peer's share of the cache, for the SAs that the MPU turns down.</summary>
    private const int Spare = 1 << 16;

    /// <summary>[SG-State-Period], as the guide has it.</summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(6);

    /// <summary>Without a cache, an SA lasts just long enough to be passed on, and for its Join to bring the stream.</summary>
    public static readonly TimeSpan UncachedLifetime = TimeSpan.FromSeconds(10);

    /// <summary>A stream of SAs renews its fact no more often than this.</summary>
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(1);

    private readonly SessionContext session;
    private readonly Dictionary<Channel, Held> held = [];
    private readonly Agenda<Held> agenda = new();

    public HeardSas(SessionContext session)
    {
        this.session = session;
        foreach (var fact in session.Facts.OfType<HeardSaFact>()) agenda.WakeBy(held[fact.Channel] = new(fact), fact.Due);
    }

    public Instant Deadline => agenda.Next;

    private int Limit => ((MsdpPeerOrder)session.Order).Limit;

    public static int LimitFor(uint cacheLimit) => (int)Math.Min(Ceiling, (long)cacheLimit + Spare);

    /// <summary>False if a new one would go past the limit.</summary>
    public bool Hear(Channel channel, Address rp, bool hasData, TimeSpan lifetime)
    {
        var place = held.GetValueOrDefault(channel);
        if (place is null && held.Count >= Limit) return false;
        var known = place?.Fact;
        var fact = new HeardSaFact(
            session.Order.Peer, channel, rp, hasData || known?.HadData is true, known?.Since ?? session.Now, session.Now + lifetime);
        if (known is not null && fact.Due - known.Due < Renewal && !fact.Changes(known)) return true;
        place ??= held[channel] = new(fact);
        session.Publish(place.Fact = fact);
        agenda.WakeBy(place, fact.Due);
        return true;
    }

    public void Forget(Func<Address, bool> isOfGroup)
    {
        foreach (var place in held.Values.Where(each => isOfGroup(each.Fact.Channel.Group)).ToList()) Remove(place);
    }

    /// <summary>The oldest stay, as in the cache.</summary>
    public void Trim()
    {
        if (held.Count <= Limit) return;
        foreach (var place in held.Values.OrderBy(each => (each.Fact.Since, each.Fact.Channel)).Skip(Limit).ToList()) Remove(place);
    }

    public void Tick()
    {
        while (agenda.TakeDue(session.Now) is { } place)
        {
            if (place.Fact.Due <= session.Now) Remove(place);
            else agenda.WakeBy(place, place.Fact.Due);
        }
    }

    private void Remove(Held place)
    {
        place.Wakes = Instant.Never;
        held.Remove(place.Fact.Channel);
        session.Withdraw(place.Fact.Key);
    }

    private sealed class Held(HeardSaFact fact) : Timed
    {
        public HeardSaFact Fact { get; set; } = fact;
    }
}
