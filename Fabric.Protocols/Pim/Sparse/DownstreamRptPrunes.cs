using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>The downstream (S,G,rpt) state machines of one link (RFC 7761, 4.5.3).</summary>
internal sealed class DownstreamRptPrunes : IPimPart
{
    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly TimedFacts<RptPruneFact> prunes;
    private readonly SourcesByGroup pruned = new();

    // Those in the states PruneTmp and Prune-Pending-Tmp, which last only to the end of a message.
    private readonly HashSet<Channel> unrepeated = [];

    public DownstreamRptPrunes(LinkContext link, Neighborhood neighbors, IEnumerable<RptPruneFact> earlier)
    {
        (this.link, this.neighbors, prunes) = (link, neighbors, new(link));

        // The Join that overrode a pending Prune may have been missed, and it is better to forward too much.
        foreach (var fact in earlier)
        {
            if (fact.PendingUntil.IsNever) Set(fact);
            else link.Withdraw(fact);
        }
    }

    public Instant Deadline => prunes.Deadline;

    public IEnumerable<Fact> Facts => prunes.All;

    public void OnSharedJoin(Address group) => unrepeated.UnionWith(pruned.Of(group));

    public void OnJoin(Channel channel)
    {
        prunes.Remove(channel);
        pruned.Remove(channel);
    }

    public void OnPrune(Channel channel, TimeSpan holdtime)
    {
        unrepeated.Remove(channel);
        var expires = link.Now + holdtime;
        Set(prunes.Find(channel) is { } known
            ? known with { Expires = Instant.Max(known.Expires, expires) }
            : new(link.Name, channel, link.Now, expires, neighbors.DelaysPrunes ? neighbors.OverrideEnds : Instant.Never));
    }

    public void OnEndOfMessage()
    {
        foreach (var channel in unrepeated) OnJoin(channel);
        unrepeated.Clear();
    }

    public void Tick()
    {
        while (prunes.TakeDue() is { } fact)
        {
            if (fact.Expires <= link.Now) OnJoin(fact.Channel);
            else Set(fact with { PendingUntil = Instant.Never });
        }
    }

    private void Set(RptPruneFact fact)
    {
        if (prunes.Set(fact)) pruned.Add(fact.Channel);
    }
}
