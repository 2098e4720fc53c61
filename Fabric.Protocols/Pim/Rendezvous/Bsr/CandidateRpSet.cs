using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>The C-RPs that have offered themselves to one zone's BSR, and the RP set that it makes of them (RFC 5059, 3.3).</summary>
internal sealed class CandidateRpSet(RouterContext router, ScopeZone zone, IReadOnlyList<Fact> earlier)
{
    private readonly HeldFacts<CandidateRpFact> held =
        new(router, earlier.OfType<CandidateRpFact>().Where(fact => fact.Mapping.Zone == zone));

    public Instant Deadline => held.Deadline;

    /// <summary>Whether the RP set may differ from the one that was last taken.</summary>
    public bool HasChanged { get; private set; }

    private RendezvousSettings Settings => router.Settings.Pim[router.Family].Rendezvous;

    public void Receive(LearnedRp mapping, TimeSpan holdtime)
    {
        var known = held.Find(mapping.KeyAs(ItemKind.CandidateRp)) is { IsWithdrawn: false } fact ? fact : null;
        if (holdtime == TimeSpan.Zero)
        {
            if (known is not null) Withdraw(known);
        }
        else if (held.Put(new(mapping, holdtime, known?.Since ?? router.Now, router.Now + holdtime)))
        {
            HasChanged |= known?.Mapping != mapping || known.Holdtime != holdtime;
        }
    }

    /// <summary>Takes the RPs of a message as candidates, and returns whether any was news.</summary>
    public bool Adopt(Bootstrap message)
    {
        var news = message.Ranges.SelectMany(range => RpSet.Usable(router, zone, range))
            .Where(each => IsPermitted(each.Mapping) && held.Find(each.Mapping.KeyAs(ItemKind.CandidateRp)) is null).ToList();
        foreach (var (mapping, holdtime) in news) Receive(mapping, holdtime);
        return news.Count > 0;
    }

    public void ApplyPolicy() => held.All.Where(fact => !fact.IsWithdrawn && !IsPermitted(fact.Mapping)).ToList().ForEach(Withdraw);

    public void Tick() => held.RemoveExpired().FindAll(fact => !fact.IsWithdrawn).ForEach(Withdraw);

    public void Clear() => held.Remove(_ => true);

    /// <summary>
    /// A range's bidirectional RPs put out its sparse ones. A range that has lost its last RP lists that with a holdtime of zero,
    /// since a scoped message with no RP at all would be passed over as empty.
    /// </summary>
    public List<(LearnedRp, TimeSpan)> TakeRpSet()
    {
        HasChanged = false;
        var least = Settings.Timers.MinHoldtime;
        return
        [
            .. from range in held.All.GroupBy(fact => fact.Mapping.Groups)
               from fact in range.GroupBy(fact => (!fact.IsWithdrawn, fact.Mapping.IsBidir)).MaxBy(kind => kind.Key)!
               select (fact.Mapping, fact.IsWithdrawn || fact.Holdtime > least ? fact.Holdtime : least),
        ];
    }

    private bool IsPermitted(LearnedRp mapping) => router.Settings.Permits(Settings.CandidateRpPolicy, mapping.Rp, mapping.Groups.Address);

    /// <summary>The zone is told for BS_Timeout, in case a message is lost (4.1.1).</summary>
    private void Withdraw(CandidateRpFact fact) =>
        HasChanged |= held.Put(fact with { Holdtime = TimeSpan.Zero, Expires = router.Now + Settings.Timers.Timeout });
}
