using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>
/// The downstream (*,G) and (S,G) state machines of one link (RFC 7761, 4.5.1 and 4.5.2). <see cref="JoinFact"/> has the transitions.
/// A Join(*,G) is kept under the RP that it names, so that it takes effect whether it or the news of that RP comes first.
/// </summary>
internal sealed class DownstreamJoins : IPimPart
{
    public const int MaxJoins = 1 << 20;

    private const int MaxRpsOfGroup = 4;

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
            if (!fact.PruneAt.IsNever) Echo(fact);
            Add(fact.PruneAt.IsNever ? held : held.OnPrune(neighbors.OverrideEnds));
        }
    }

    public Instant Deadline => agenda.Next;

    public IEnumerable<Fact> Facts => joins.Keys.SelectMany(ForEachRp).Select(joined => joined.Fact);

    public void OnJoin(Channel channel, Address rp, TimeSpan holdtime)
    {
        var (heldUntil, joined, rps) = (link.Now + holdtime, joins.GetValueOrDefault(channel), 0);
        for (; joined is not null && joined.Fact.Rp != rp; joined = joined.Next) rps++;
        if (joined is not null) Set(joined, joined.Fact.OnJoin(heldUntil));
        else if (joins.Count >= MaxJoins || rps >= MaxRpsOfGroup) link.Count(Counter.OverLimit);
        else if (heldUntil > link.Now) Add(new(link.Name, channel, link.Now, heldUntil, Instant.Never) { Rp = rp });
    }

    /// <summary>Of the vectors that a link's routers give for an (S,G), that of the lowest address stands (RFC 5384, 3.3.3).</summary>
    public void OnVector(Channel channel, Address? vector, Address sender, TimeSpan holdtime)
    {
        if (!joins.TryGetValue(channel, out var joined) || (vector ?? joined.Fact.Vector) is null) return;
        var isHeld = joined.VectorFrom is var (holder, until) && holder != sender && until > link.Now && neighbors.Contains(holder);
        if (isHeld && (vector is null || joined.VectorFrom?.Sender < sender)) return;
        joined.VectorFrom = vector is null ? null : (sender, link.Now + holdtime);
        if (vector != joined.Fact.Vector) Set(joined, joined.Fact with { Vector = vector });
    }

    /// <summary>A Prune(*,G) ends the Joins under every RP, but for those that it is told to spare.</summary>
    public void OnPrune(Channel channel, Func<Address, bool>? spares = null)
    {
        foreach (var joined in ForEachRp(channel))
        {
            if (spares?.Invoke(joined.Fact.Rp) is true) continue;
            if (neighbors.DelaysPrunes) Set(joined, joined.Fact.OnPrune(neighbors.OverrideEnds));
            else Remove(joined);
        }
    }

    public void Tick()
    {
        while (agenda.TakeDue(link.Now) is { } joined)
        {
            if (joined.Fact.PruneAt <= link.Now && neighbors.Count > 1) Echo(joined.Fact);
            if (joined.Fact.Due <= link.Now) Remove(joined);
            else agenda.WakeBy(joined, joined.Fact.Due);
        }
    }

    /// <summary>The PruneEcho gives a router whose override was lost another chance.</summary>
    private void Echo(JoinFact fact)
    {
        if (fact.Channel.Source.IsAny) outgoing.Prune(link.Address, fact.Channel with { Source = fact.Rp }, JoinPrunePacker.SharedTree);
        else outgoing.Prune(link.Address, fact.Channel);
    }

    private IEnumerable<Joined> ForEachRp(Channel channel)
    {
        for (var joined = joins.GetValueOrDefault(channel); joined is not null; joined = joined.Next) yield return joined;
    }

    private void Add(JoinFact fact) => Set(joins[fact.Channel] = new(fact) { Next = joins.GetValueOrDefault(fact.Channel) }, fact);

    private void Set(Joined joined, JoinFact fact)
    {
        link.Publish(joined.Fact = fact);
        agenda.WakeBy(joined, fact.Due);
    }

    private void Remove(Joined joined)
    {
        var channel = joined.Fact.Channel;
        if (joins[channel] != joined) ForEachRp(channel).First(each => each.Next == joined).Next = joined.Next;
        else if (joined.Next is { } next) joins[channel] = next;
        else joins.Remove(channel);
        joined.Wakes = Instant.Never;
        link.Withdraw(joined.Fact);
    }

    private sealed class Joined(JoinFact fact) : Timed
    {
        public JoinFact Fact { get; set; } = fact;

        public (Address Sender, Instant Until)? VectorFrom { get; set; }

        /// <summary>The same (*,G), joined under another RP.</summary>
        public Joined? Next { get; set; }
    }
}
