using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>The downstream state machines of one dense-mode link (RFC 3973, 4.4.2).</summary>
internal sealed class DownstreamPrunes : IPimPart
{
    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly JoinPrunePacker outgoing;
    private readonly TimedFacts<PruneFact> prunes;

    public DownstreamPrunes(LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing, IEnumerable<PruneFact> earlier)
    {
        (this.link, this.neighbors, this.outgoing, prunes) = (link, neighbors, outgoing, new(link));
        foreach (var fact in earlier)
        {
            // The Join that overrode a pending Prune may have been missed, and it is better to forward too much.
            if (fact.PendingUntil.IsNever) prunes.Set(fact);
            else link.Withdraw(fact);
        }
    }

    public Instant Deadline => prunes.Deadline;

    public IEnumerable<Fact> Facts => prunes.All;

    public bool IsPruned(Channel channel) => prunes.Find(channel) is { PendingUntil.IsNever: true };

    /// <summary>A Join or a Graft.</summary>
    public void OnJoin(Channel channel) => prunes.Remove(channel);

    public void OnPrune(Channel channel, TimeSpan holdtime)
    {
        var expires = link.Now + holdtime;
        prunes.Set(prunes.Find(channel) is { } known
            ? known with { Holdtime = holdtime > known.Holdtime ? holdtime : known.Holdtime, Expires = Instant.Max(known.Expires, expires) }
            : new(link.Name, channel, holdtime, expires, neighbors.DelaysPrunes ? neighbors.OverrideEnds : Instant.Never));
    }

    /// <summary>A State Refresh has told the link that it is pruned.</summary>
    public void Prolong(Channel channel)
    {
        if (prunes.Find(channel) is { } known) prunes.Set(known with { Expires = link.Now + known.Holdtime });
    }

    public void Tick()
    {
        while (prunes.TakeDue() is { } fact)
        {
            if (fact.Expires <= link.Now)
            {
                prunes.Remove(fact.Channel);
                continue;
            }

            prunes.Set(fact with { PendingUntil = Instant.Never });
            if (neighbors.Count > 1) outgoing.Prune(link.Address, fact.Channel, SourceBits.None);
        }
    }
}
