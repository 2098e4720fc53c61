using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Asserts;

/// <summary>
/// The (S,G) and (*,G) Assert state machines of one link (RFC 7761, 4.6; RFC 3973, 4.6). The link remembers every Assert that it
/// hears until it is told otherwise, so a tree that is not contested costs nothing here. An <see cref="AssertOrder"/> stands for
/// CouldAssert, with the metric.
/// </summary>
internal sealed class AssertTable : IPimPart
{
    private static readonly TimeSpan OverrideInterval = TimeSpan.FromSeconds(3);

    /// <summary>How long the MPU has to answer for the source that an Assert(*,G) names.</summary>
    private static readonly TimeSpan NamedTime = TimeSpan.FromSeconds(1);

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly TimedFacts<AssertFact> states;
    private readonly Dictionary<Channel, AssertOrder> claims = [];
    private readonly HashSet<Channel> untracked = [];

    public AssertTable(LinkContext link, Neighborhood neighbors, IReadOnlyList<Fact> earlier)
    {
        (this.link, this.neighbors, states) = (link, neighbors, new(link));

        // The orders come a moment later.
        foreach (var fact in earlier.OfType<AssertFact>())
        {
            states.Set(fact with { Due = Instant.Max(fact.Due, link.Now + OverrideInterval) });
        }
    }

    public Instant Deadline => states.Deadline;

    public IEnumerable<Fact> Facts => states.All;

    private TimeSpan AssertTime => neighbors.Options.AssertTime;

    public bool IsContested(Channel channel) => states.Find(channel) is not null;

    public void OnAssert(Address sender, AssertMessage message)
    {
        var (channel, shared) = (message.Channel, Channel.Shared(message.Channel.Group));

        // Dense mode ignores the RPT bit (RFC 3973, 4.7.7).
        var heard = new AssertMetric(message.IsRpTree && !link.Settings.IsDense(channel.Group), message.Preference, message.Metric, sender);
        if (!heard.IsRpTree)
        {
            if (!channel.Source.IsAny) Hear(channel, heard, AssertTime);
        }
        else if (channel.Source.IsAny || !IsContested(channel))
        {
            var hadRival = states.Find(shared)?.Rival is not null;
            Hear(shared, heard, AssertTime);
            if (hadRival || channel.Source.IsAny || states.Find(shared) is not { Rival: not null } lost) return;
            states.Set(lost with { Named = channel.Source, Due = link.Now + NamedTime });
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
        if (untracked.Contains(channel) || (rival is { } best && best.Address != heard.Address && !heard.Beats(best))) return;
        if (claims.TryGetValue(channel, out var own) && own.Claim.Beats(heard)) Claim(channel, own.Claim);
        else if (!heard.IsInfinite) states.Set(new(link.Name, channel, heard, link.Now + holdtime));
        else if (rival is not null) states.Remove(channel);
    }

    /// <summary>A router that joins this one has not heard of the winner, or has a reason to doubt it. The data decides again.</summary>
    public void OnJoin(Channel channel)
    {
        if (states.Find(channel)?.Rival is not null) states.Remove(channel);
    }

    /// <summary>In dense mode a loser stays one, and draws an Assert from the winner for the router that has not heard of it.</summary>
    public void OnDenseRequest(Channel channel)
    {
        if (states.Find(channel)?.Rival is not null && claims.TryGetValue(channel, out var own)) Send(channel, own.Claim);
    }

    /// <summary>Gives up a link that this router held by State Refresh messages alone.</summary>
    public void Resign(Channel channel)
    {
        if (!IsContested(channel)) Cancel(channel);
    }

    public void Obey(Change order)
    {
        if (order.Item is not AssertOrder(_, var channel, var claim) next) return;
        untracked.Remove(channel);
        var isForSharedTree = claim.IsRpTree && !channel.Source.IsAny;
        if (!order.Removed && !isForSharedTree && !claim.IsInfinite)
        {
            var known = claims.GetValueOrDefault(channel);
            claims[channel] = next;
            if (IsOutdated(next)) return;
            var isProvoked = !next.ProvokedAt.IsNever && next.ProvokedAt != known?.ProvokedAt;
            if (isProvoked || claim != (known?.Claim ?? claim) || states.Find(channel) is not { Rival: null }) Defend(channel);
            return;
        }

        if (claims.Remove(channel) && states.Find(channel) is { Rival: null })
        {
            states.Remove(channel);
            Cancel(channel);
        }

        if (order.Removed) return;
        var shared = Channel.Shared(channel.Group);
        if (claim.IsInfinite)
        {
            untracked.Add(channel);
            states.Remove(channel);
        }
        else if (states.Find(shared)?.Rival?.Beats(claim) is not true)
        {
            Claim(shared, claim, named: channel);
        }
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
            if (state.Named is not null) states.Set(state with { Named = null, Due = state.Due + (AssertTime - NamedTime) });
            else if (claims.TryGetValue(state.Channel, out var own)) Claim(state.Channel, own.Claim);
            else states.Remove(state.Channel);
        }
    }

    /// <summary>
    /// Whether an order answers a contest that has ended since. To obey it would begin the contest again, and the order and its
    /// withdrawal, both under way, would then cause each other without end.
    /// </summary>
    private bool IsOutdated(AssertOrder order) => order.ProvokedAt.IsNever && !IsContested(order.Channel)
        && states.Find(Channel.Shared(order.Channel.Group))?.Named != order.Channel.Source;

    private void Defend(Channel channel)
    {
        if (claims.GetValueOrDefault(channel)?.Claim is { } own && states.Find(channel)?.Rival?.Beats(own) is not true) Claim(channel, own);
    }

    private void Claim(Channel channel, AssertMetric own, Channel? named = null)
    {
        if (states.Set(new(link.Name, channel, Rival: null, link.Now + (AssertTime - OverrideInterval)))) Send(named ?? channel, own);
        if (states.Find(Channel.Shared(channel.Group)) is { } shared && shared.Named == channel.Source) states.Remove(shared.Channel);
    }

    private void Cancel(Channel channel) => Send(channel, AssertMetric.Infinite);

    private void Send(Channel channel, AssertMetric metric)
    {
        if (neighbors.Count == 0) return;
        neighbors.SendOwedHello();
        link.Send(new AssertMessage(channel, metric.IsRpTree, metric.Preference, metric.Metric).From(link.Address), Counter.AssertSent);
    }
}
