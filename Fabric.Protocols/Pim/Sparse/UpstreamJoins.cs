using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>
/// The timers of the upstream (*,G), (S,G) and (S,G,rpt) state machines whose RPF interface is this link (RFC 7761, 4.5.4 to 4.5.7).
/// A tree is Joined, and a source Pruned off the shared tree, for as long as the MPU's order for it stands.
/// </summary>
internal sealed class UpstreamJoins(LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing) : IPimPart
{
    private const int MaxOverrides = 1 << 16;

    private readonly Dictionary<Channel, Joined> joins = [];
    private readonly Agenda<Joined> agenda = new();
    private readonly SourcesByGroup rptPrunes = new();
    private readonly Dictionary<Channel, Override> overrides = [];
    private readonly Agenda<Override> overrideAgenda = new();

    // Without the source-specific groups, which see no Prune(*,G).
    private readonly SourcesByGroup sourceTrees = new();

    public Instant Deadline => Instant.Min(agenda.Next, overrideAgenda.Next);

    /// <summary>Rounded down to a second, so that refreshes share their packets.</summary>
    private Instant NextPeriodic => neighbors.Options.JoinPruneInterval is var interval && interval > TimeSpan.Zero
        ? new((link.Now + interval).Milliseconds / 1000 * 1000)
        : Instant.Never;

    public void Obey(Change order)
    {
        if (order.Item is UpstreamJoinOrder join) Obey(join, order.Removed);
        if (order.Item is not RptPruneOrder { Channel: var channel }) return;

        // A Join(*,G) lists the sources that are pruned, and so it tells of either change.
        if (order.Removed) rptPrunes.Remove(channel);
        else rptPrunes.Add(channel);
        if (joins.TryGetValue(Channel.Shared(channel.Group), out var shared)) JoinBy(shared, link.Now);
    }

    /// <summary>Another router's Join does for this one's too, unless the link has agreed to do without suppression.</summary>
    public void OnSeeJoin(Channel channel, Address? vector, Overheard message)
    {
        // A Join that is due now has news that the other's may lack.
        if (Find(channel, message) is not { } joined || neighbors.Delay.TracksNeighbors || joined.JoinTimer <= link.Now) return;
        if (joined.Order.Vector is { } own && own != vector) return;
        var suppressed = link.Now + neighbors.Options.JoinPruneInterval * (1.1 + 0.3 * message.Chance);
        joined.JoinTimer = Instant.Max(joined.JoinTimer, Instant.Min(suppressed, link.Now + message.Holdtime));
    }

    public void OnSeeRptJoin(Channel channel, Overheard message)
    {
        if (Find(Channel.Shared(channel.Group), message) is not null && overrides.Remove(channel, out var owed)) owed.Wakes = Instant.Never;
    }

    public void OnSeeSharedPrune(Address group, Overheard message)
    {
        foreach (var channel in sourceTrees.Of(group).Append(Channel.Shared(group)))
        {
            if (Find(channel, message) is { } joined) JoinBy(joined, OverrideTime(message));
        }
    }

    /// <summary>A Prune(S,G) or a Prune(S,G,rpt).</summary>
    public void OnSeeSourcePrune(Channel channel, Overheard message)
    {
        if (Find(channel, message) is { } joined) JoinBy(joined, OverrideTime(message));
        if (Find(Channel.Shared(channel.Group), message) is not { } shared || rptPrunes.Contains(channel)) return;
        if (overrides.Count >= MaxOverrides) JoinBy(shared, OverrideTime(message));
        else overrideAgenda.WakeBy(overrides.GetValueOrDefault(channel) ?? (overrides[channel] = new(channel)), OverrideTime(message));
    }

    public void OnNewNeighbor(Address neighbor)
    {
        var at = link.RandomlyWithin(neighbors.Delay.Override);
        foreach (var joined in joins.Values.Where(joined => joined.Order.Neighbor == neighbor)) JoinBy(joined, at);
    }

    public void OnNewInterval()
    {
        foreach (var joined in joins.Values) JoinBy(joined, NextPeriodic);
    }

    public void PruneAll()
    {
        foreach (var joined in joins.Values) SendPrune(joined.Order);
    }

    public void Tick()
    {
        while (agenda.TakeDue(link.Now) is { } joined)
        {
            if (joined.JoinTimer <= link.Now) SendJoin(joined);
            else agenda.WakeBy(joined, joined.JoinTimer);
        }

        while (overrideAgenda.TakeDue(link.Now) is { Channel: var channel })
        {
            overrides.Remove(channel);
            if (rptPrunes.Contains(channel) || !joins.TryGetValue(Channel.Shared(channel.Group), out var shared)) continue;
            outgoing.Join(shared.Order.Neighbor, channel, JoinPrunePacker.SourceOnSharedTree);
        }
    }

    private void Obey(UpstreamJoinOrder order, bool removed)
    {
        var (channel, isByAssert) = (order.Channel, false);
        if (joins.GetValueOrDefault(channel) is { } old)
        {
            if (!removed && old.Order == order) return;

            // When an Assert moves the neighbor, the loser has stopped already, and other routers are about to join the winner.
            isByAssert = !removed && order.Rp == old.Order.Rp && (order.FollowsAssert || old.Order.FollowsAssert);
            if (!isByAssert && (removed || old.Order with { Vector = order.Vector } != order)) SendPrune(old.Order);
            old.Wakes = Instant.Never;
            joins.Remove(channel);
            sourceTrees.Remove(channel);
        }

        if (removed) return;
        var joined = joins[channel] = new(order);
        if (!channel.Source.IsAny && !link.Settings.IsSourceSpecific(channel.Group)) sourceTrees.Add(channel);

        // A Join(*,G) waits for the orders that came with it, since they may prune sources.
        if (isByAssert) JoinBy(joined, link.RandomlyWithin(neighbors.Delay.Override));
        else if (channel.Source.IsAny) JoinBy(joined, link.Now);
        else SendJoin(joined);
    }

    private Instant OverrideTime(Overheard message) => link.Now + neighbors.Delay.Override * message.Chance;

    private Joined? Find(Channel channel, Overheard message) =>
        joins.TryGetValue(channel, out var joined) && joined.Order.Neighbor == message.Upstream ? joined : null;

    private void SendJoin(Joined joined)
    {
        var (_, channel, neighbor) = joined.Order;
        agenda.WakeBy(joined, joined.JoinTimer = NextPeriodic);
        if (!channel.Source.IsAny)
        {
            outgoing.Join(neighbor, channel, joined.Order.Vector);
            return;
        }

        outgoing.Join(neighbor, channel with { Source = joined.Order.Rp }, JoinPrunePacker.SharedTree);
        foreach (var pruned in rptPrunes.Of(channel.Group)) outgoing.Prune(neighbor, pruned, JoinPrunePacker.SourceOnSharedTree);
    }

    private void SendPrune(UpstreamJoinOrder order)
    {
        if (order.Channel.Source.IsAny)
        {
            outgoing.Prune(order.Neighbor, order.Channel with { Source = order.Rp }, JoinPrunePacker.SharedTree);
        }
        else
        {
            outgoing.Prune(order.Neighbor, order.Channel);
        }
    }

    private void JoinBy(Joined joined, Instant at) => agenda.WakeBy(joined, joined.JoinTimer = Instant.Min(joined.JoinTimer, at));

    private sealed class Joined(UpstreamJoinOrder order) : Timed
    {
        public UpstreamJoinOrder Order => order;

        public Instant JoinTimer { get; set; } = Instant.Never;
    }

    /// <summary>The Override Timer of an (S,G,rpt).</summary>
    private sealed class Override(Channel channel) : Timed
    {
        public Channel Channel => channel;
    }
}
