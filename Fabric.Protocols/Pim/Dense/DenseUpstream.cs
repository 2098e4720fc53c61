using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>The upstream state machines of one dense-mode link (RFC 3973, 4.4.1). Orders say whether each olist is empty.</summary>
internal sealed class DenseUpstream : IPimPart
{
    /// <summary>Data that began longer ago than this is not a flood's first packet, and another router may have pruned it.</summary>
    private static readonly TimeSpan FreshFlood = TimeSpan.FromSeconds(2);

    /// <summary>How long after the upstream router's Prune Timer ends its data is taken to have come.</summary>
    private static readonly TimeSpan Reflood = TimeSpan.FromSeconds(1);

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly JoinPrunePacker outgoing;
    private readonly JoinPrunePacker toWinners;
    private readonly TimedFacts<UpstreamFact> states;
    private readonly Dictionary<Channel, DenseUpstreamOrder> orders = [];
    private readonly SortedSet<(Address Neighbor, Channel Channel)> grafts = [];

    public DenseUpstream(LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing, IEnumerable<UpstreamFact> earlier)
    {
        (this.link, this.neighbors, this.outgoing, states) = (link, neighbors, outgoing, new(link));
        toWinners = new(link, neighbors, holdtimeOf: options => options.AssertTime);

        // A Prune may have gone by that wanted overriding. One whose order does not come again ends when it is next due.
        var soon = link.Now + neighbors.Options.TriggeredHelloDelay;
        foreach (var fact in earlier)
        {
            var overrideAt = fact.State is UpstreamState.Pruned ? Instant.Never : soon;
            states.Set(fact with { Timer = Instant.Max(fact.Timer, soon), OverrideAt = overrideAt });
        }
    }

    public Instant Deadline => states.Deadline;

    public IEnumerable<Fact> Facts => states.All;

    public Address? NeighborFor(Channel channel) => orders.GetValueOrDefault(channel)?.Neighbor;

    public void Obey(Change order)
    {
        if (order.Item is ClearEntry clear) Forget(clear.Channel);
        if (order.Item is not DenseUpstreamOrder next) return;
        if (order.Removed)
        {
            orders.Remove(next.Channel);
            states.Remove(next.Channel);
            return;
        }

        orders[next.Channel] = next;
        var known = states.Find(next.Channel);
        var state = known?.Neighbor == next.Neighbor ? known.State : (UpstreamState?)null;
        if (!next.IsWanted)
        {
            if (state is null ? next.HasLost || !next.FlowingSince.IsNever : state is not UpstreamState.Pruned) Prune(next);
            else if (state is null) states.Remove(next.Channel);
        }
        else if (known is null && !next.FlowingSince.IsNever && link.Now - next.FlowingSince < FreshFlood)
        {
            Enter(next, UpstreamState.Forwarding, Instant.Never);
        }
        else if (state is null or UpstreamState.Pruned)
        {
            Graft(next);
        }
    }

    public void OnSeePrune(Channel channel, Overheard message)
    {
        if (Find(channel, message.Upstream) is { } state) OverrideBy(state, link.Now + neighbors.Delay.Override * message.Chance);
    }

    public void OnSeeJoin(Channel channel, Overheard message)
    {
        if (Find(channel, message.Upstream) is { OverrideAt.IsNever: false } state) states.Set(state with { OverrideAt = Instant.Never });
    }

    public void OnGraftAck(Channel channel, Address sender)
    {
        if (Find(channel, sender) is not { State: UpstreamState.AckPending } state) return;
        states.Set(state with { State = UpstreamState.Forwarding, Timer = Instant.Never });
    }

    public void OnStateRefresh(Channel channel, Address sender, bool isPruned)
    {
        if (orders.GetValueOrDefault(channel) is not { } order || order.Neighbor != sender) return;
        var state = states.Find(channel);
        if (!order.IsWanted && isPruned) Enter(order, UpstreamState.Pruned, PruneLimit(order));
        else if (!order.IsWanted && state is null) Prune(order);
        else if (state is not null && isPruned) OverrideBy(state, link.RandomlyWithin(neighbors.Delay.Override));
        else OnGraftAck(channel, sender);
    }

    /// <summary>A neighbor that has restarted floods again, and may have a Prune to override from a router that was quicker.</summary>
    public void OnNewNeighbor(Address neighbor)
    {
        var at = link.RandomlyWithin(neighbors.Delay.Override);
        foreach (var order in orders.Values.Where(order => order.Neighbor == neighbor))
        {
            if (!order.IsWanted) Prune(order);
            else if (states.Find(order.Channel) is { } state) OverrideBy(state, at);
        }
    }

    public void Tick()
    {
        while (states.TakeDue() is { } state)
        {
            var order = orders.GetValueOrDefault(state.Channel);
            if (order is null or { IsWanted: false, FlowingSince.IsNever: true }) states.Remove(state.Channel);
            else if (!order.IsWanted) Prune(order);
            else if (state.Timer <= link.Now) Graft(order);
            else
            {
                outgoing.Join(state.Neighbor, state.Channel, SourceBits.None);
                states.Set(state with { OverrideAt = Instant.Never });
            }
        }

        toWinners.Flush();
        if (grafts.Count > 0) SendGrafts();
    }

    /// <summary>Without its state a pruned channel could not be grafted for a later member, so it is asked to flood again.</summary>
    private void Forget(Channel channel)
    {
        if (states.Find(channel) is not { State: UpstreamState.Pruned } state) return;
        if (orders.GetValueOrDefault(channel) is { HasLost: true }) return;
        grafts.Add((state.Neighbor, channel));
        states.Remove(channel);
    }

    private Instant PruneLimit(DenseUpstreamOrder order) =>
        link.Now + (order.HasLost ? neighbors.Options.AssertTime : neighbors.Options.JoinPruneHoldtime) + Reflood;

    private UpstreamFact? Find(Channel channel, Address neighbor) =>
        states.Find(channel) is { } state && state.Neighbor == neighbor ? state : null;

    private void Enter(DenseUpstreamOrder order, UpstreamState state, Instant timer) =>
        states.Set(new(link.Name, order.Channel, order.Neighbor, state, timer, Instant.Never));

    private void OverrideBy(UpstreamFact state, Instant at)
    {
        if (state.State is not UpstreamState.Pruned && at < state.OverrideAt) states.Set(state with { OverrideAt = at });
    }

    private void Prune(DenseUpstreamOrder order)
    {
        grafts.Remove((order.Neighbor, order.Channel));
        (order.HasLost ? toWinners : outgoing).Prune(order.Neighbor, order.Channel, SourceBits.None);
        Enter(order, UpstreamState.Pruned, PruneLimit(order));
    }

    private void Graft(DenseUpstreamOrder order)
    {
        grafts.Add((order.Neighbor, order.Channel));
        Enter(order, UpstreamState.AckPending, link.Now + neighbors.Options.GraftRetry);
    }

    private void SendGrafts()
    {
        // A Prune that was decided on first must not overtake the Graft that undoes it.
        outgoing.Flush();
        neighbors.SendOwedHello();
        var family = link.Family;
        var room = link.Link.Mtu - Datagram.HeaderLength(family, routerAlert: false) - JoinPrune.HeaderLength(family);
        var perMessage = Math.Min(room / (JoinPrune.GroupLength(family) + JoinPrune.SourceLength(family)), JoinPrune.MaxGroups);
        foreach (var toOne in grafts.GroupBy(graft => graft.Neighbor, graft => graft.Channel))
        {
            foreach (var some in toOne.Chunk(perMessage))
            {
                var sets = some.GroupBy(channel => channel.Group, channel => new TreeSource(channel.Source, SourceBits.None))
                    .Select(sources => new GroupSet(Prefix.Host(sources.Key), [.. sources], []));
                link.Send(new Graft(toOne.Key, [.. sets]).From(link.Address, toOne.Key), Counter.GraftSent);
            }
        }

        grafts.Clear();
    }
}
