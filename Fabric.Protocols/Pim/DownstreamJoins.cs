using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim;

/// <summary>
/// The downstream per-interface (S,G) state machines of one link (RFC 7761, 4.5.2). <see cref="JoinFact"/> has the transitions.
/// </summary>
internal sealed class DownstreamJoins
{
    public const int MaxJoins = 1 << 20;

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly JoinPrunePacker outgoing;
    private readonly Dictionary<Channel, Joined> joins = [];
    private readonly Agenda<Joined> agenda = new();

    public DownstreamJoins(LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing, IEnumerable<JoinFact> earlier)
    {
        (this.link, this.neighbors, this.outgoing) = (link, neighbors, outgoing);

        foreach (var fact in earlier)
        {
            // A refresh may have been missed. So may a Join that overrode a Prune, which an echo of that Prune draws again.
            var held = fact.OnJoin(link.Now + neighbors.Options.RelearnTime);
            if (!fact.PruneAt.IsNever) outgoing.Prune(link.Address, fact.Channel);
            Set(joins[fact.Channel] = new(fact), fact.PruneAt.IsNever ? held : held.OnPrune(OverrideEnds));
        }
    }

    public Instant Deadline => agenda.Next;

    public IEnumerable<Fact> Facts => joins.Values.Select(joined => joined.Fact);

    private Instant OverrideEnds => link.Now + neighbors.Delay.Propagation + neighbors.Delay.Override;

    public void OnJoin(Channel channel, TimeSpan holdtime)
    {
        var heldUntil = link.Now + holdtime;
        if (joins.TryGetValue(channel, out var joined)) Set(joined, joined.Fact.OnJoin(heldUntil));
        else if (joins.Count >= MaxJoins) link.Count(Counter.OverLimit);
        else if (heldUntil > link.Now)
        {
            var fact = new JoinFact(link.Name, channel, link.Now, heldUntil, Instant.Never);
            Set(joins[channel] = new(fact), fact);
        }
    }

    public void OnPrune(Channel channel)
    {
        if (!joins.TryGetValue(channel, out var joined)) return;
        if (neighbors.Count > 1) Set(joined, joined.Fact.OnPrune(OverrideEnds));
        else Remove(joined);
    }

    public void Tick()
    {
        while (agenda.TakeDue(link.Now) is { } joined)
        {
            // The PruneEcho gives a router whose override was lost another chance.
            if (joined.Fact.PruneAt <= link.Now && neighbors.Count > 1) outgoing.Prune(link.Address, joined.Fact.Channel);
            if (joined.Fact.Ends <= link.Now) Remove(joined);
            else agenda.WakeBy(joined, joined.Fact.Ends);
        }
    }

    private void Set(Joined joined, JoinFact fact)
    {
        link.Publish(joined.Fact = fact);
        agenda.WakeBy(joined, fact.Ends);
    }

    private void Remove(Joined joined)
    {
        joins.Remove(joined.Fact.Channel);
        joined.Wakes = Instant.Never;
        link.Withdraw(joined.Fact);
    }

    private sealed class Joined(JoinFact fact) : Timed
    {
        public JoinFact Fact { get; set; } = fact;
    }
}
