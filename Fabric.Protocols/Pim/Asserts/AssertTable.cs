using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Asserts;

/// <summary>
/// The (S,G) and (*,G) Assert state machines of one link (RFC 7761, 4.6; RFC 3973, 4.6). The link remembers every Assert that it
/// hears, so a tree that is not contested costs nothing here. An <see cref="AssertOrder"/> stands for CouldAssert, with the metric.
/// </summary>
internal sealed class AssertTable : IPimPart
{
    public static readonly TimeSpan AssertTime = TimeSpan.FromSeconds(180);

    private static readonly TimeSpan OverrideInterval = TimeSpan.FromSeconds(3);

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly TimedFacts<AssertFact> states;
    private readonly Dictionary<Channel, AssertMetric> claims = [];

    public AssertTable(LinkContext link, Neighborhood neighbors, IReadOnlyList<Fact> earlier)
    {
        (this.link, this.neighbors, states) = (link, neighbors, new(link));

        // The orders come a moment later.
        foreach (var fact in earlier.OfType<AssertFact>()) states.Set(fact with { Due = Instant.Max(fact.Due, link.Now + OverrideInterval) });
    }

    public Instant Deadline => states.Deadline;

    public IEnumerable<Fact> Facts => states.All;

    public bool IsContested(Channel channel) => states.Find(channel) is not null;

    public void OnAssert(Address sender, AssertMessage message)
    {
        var heard = new AssertMetric(message.IsRpTree, message.Preference, message.Metric, sender);
        var (channel, shared) = (message.Channel, Channel.Shared(message.Channel.Group));
        if (!message.IsRpTree)
        {
            if (!channel.Source.IsAny) Hear(channel, heard, AssertTime);
        }
        else if (channel.Source.IsAny || (!IsContested(channel) && !heard.IsInfinite))
        {
            Hear(shared, heard, AssertTime);
        }
        else if (states.Find(channel) is { } state)
        {
            // Any claim for the source's tree beats this one, and a rival that sends it has given its own up.
            if (state.Rival?.Address == sender) states.Remove(channel);
            Defend(channel);
        }
    }

    /// <summary>Takes in another router's claim, from an Assert or a State Refresh.</summary>
    public void Hear(Channel channel, AssertMetric heard, TimeSpan holdtime)
    {
        var rival = states.Find(channel)?.Rival;
        if (rival is { } best && best.Address != heard.Address && !heard.Beats(best)) return;
        if (claims.TryGetValue(channel, out var own) && own.Beats(heard)) Claim(channel, own);
        else if (!heard.IsInfinite) states.Set(new(link.Name, channel, heard, link.Now + holdtime));
        else if (rival is not null) states.Remove(channel);
    }

    /// <summary>A router that joins this one has not heard of the winner, or has a reason to doubt it. The data decides again.</summary>
    public void OnJoin(Channel channel)
    {
        if (states.Find(channel)?.Rival is not null) states.Remove(channel);
    }

    /// <summary>Gives up a link that this router held by State Refresh messages alone.</summary>
    public void Resign(Channel channel)
    {
        if (!IsContested(channel)) Cancel(channel);
    }

    public void Obey(Change order)
    {
        if (order.Item is not AssertOrder(_, var channel, var claim)) return;
        var isForSharedTree = claim.IsRpTree && !channel.Source.IsAny;
        if (!order.Removed && !isForSharedTree)
        {
            claims[channel] = claim;
            Defend(channel);
            return;
        }

        if (claims.Remove(channel) && states.Find(channel) is { Rival: null })
        {
            states.Remove(channel);
            Cancel(channel);
        }

        var shared = Channel.Shared(channel.Group);
        if (!order.Removed && states.Find(shared)?.Rival?.Beats(claim) is not true) Claim(shared, claim, named: channel);
    }

    /// <summary>A new router must learn who has won, or it would join the loser.</summary>
    public void OnNewNeighbor(Address neighbor)
    {
        OnNeighborLost(neighbor);
        var at = link.Now + neighbors.Options.TriggeredHelloDelay;
        foreach (var won in states.All.Where(state => state.Rival is null && state.Due > at).ToList()) states.Set(won with { Due = at });
    }

    public void OnNeighborLost(Address neighbor)
    {
        foreach (var state in states.All.Where(state => state.Rival?.Address == neighbor).ToList())
        {
            states.Remove(state.Channel);
            Defend(state.Channel);
        }
    }

    public void Tick()
    {
        while (states.TakeDue() is { } state)
        {
            if (claims.TryGetValue(state.Channel, out var own)) Claim(state.Channel, own);
            else states.Remove(state.Channel);
        }
    }

    private void Defend(Channel channel)
    {
        if (claims.TryGetValue(channel, out var own) && states.Find(channel)?.Rival?.Beats(own) is not true) Claim(channel, own);
    }

    private void Claim(Channel channel, AssertMetric own, Channel? named = null)
    {
        if (states.Set(new(link.Name, channel, Rival: null, link.Now + (AssertTime - OverrideInterval)))) Send(named ?? channel, own);
    }

    private void Cancel(Channel channel) => Send(channel, AssertMetric.Of(null, isRpTree: true, link.Address));

    private void Send(Channel channel, AssertMetric metric)
    {
        if (neighbors.Count == 0) return;
        neighbors.SendOwedHello();
        link.Send(new AssertMessage(channel, metric.IsRpTree, metric.Preference, metric.Metric).From(link.Address), Counter.AssertSent);
    }
}
