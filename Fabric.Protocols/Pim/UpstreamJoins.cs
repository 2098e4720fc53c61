using Fabric.Protocols.Links;

namespace Fabric.Protocols.Pim;

/// <summary>
/// The Join Timers of the upstream (S,G) state machines whose RPF interface is this link (RFC 7761, 4.5.5).
/// A channel is in the Joined state for as long as the MPU's order for it stands.
/// </summary>
internal sealed class UpstreamJoins(LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing)
{
    private readonly Dictionary<Channel, Joined> joins = [];
    private readonly Agenda<Joined> agenda = new();

    public Instant Deadline => agenda.Next;

    /// <summary>Rounded down to a second, so that refreshes share their packets.</summary>
    private Instant NextPeriodic => neighbors.Options.JoinPruneInterval is var interval && interval > TimeSpan.Zero
        ? new((link.Now + interval).Milliseconds / 1000 * 1000)
        : Instant.Never;

    public void Obey(UpstreamJoinOrder order, bool removed)
    {
        if (joins.TryGetValue(order.Channel, out var old))
        {
            if (!removed && old.Order == order) return;
            outgoing.Prune(old.Order.Neighbor, order.Channel);
            old.Wakes = Instant.Never;
            joins.Remove(order.Channel);
        }

        if (!removed) SendJoin(joins[order.Channel] = new(order));
    }

    /// <summary>Another router's Join does for this one's too, unless the link has agreed to do without suppression.</summary>
    public void OnSeeJoin(Channel channel, Overheard message)
    {
        if (Find(channel, message.Upstream) is not { } joined || neighbors.Delay.TracksNeighbors) return;
        var suppressed = link.Now + neighbors.Options.JoinPruneInterval * (1.1 + 0.3 * message.Chance);
        joined.JoinTimer = Instant.Max(joined.JoinTimer, Instant.Min(suppressed, link.Now + message.Holdtime));
    }

    public void OnSeePrune(Channel channel, Overheard message)
    {
        if (Find(channel, message.Upstream) is { } joined) JoinBy(joined, link.Now + neighbors.Delay.Override * message.Chance);
    }

    public void OnNeighborRestart(Address neighbor)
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
        foreach (var (channel, joined) in joins) outgoing.Prune(joined.Order.Neighbor, channel);
    }

    public void Tick()
    {
        while (agenda.TakeDue(link.Now) is { } joined)
        {
            if (joined.JoinTimer <= link.Now) SendJoin(joined);
            else agenda.WakeBy(joined, joined.JoinTimer);
        }
    }

    private Joined? Find(Channel channel, Address upstream) =>
        joins.TryGetValue(channel, out var joined) && joined.Order.Neighbor == upstream ? joined : null;

    private void SendJoin(Joined joined)
    {
        outgoing.Join(joined.Order.Neighbor, joined.Order.Channel);
        agenda.WakeBy(joined, joined.JoinTimer = NextPeriodic);
    }

    private void JoinBy(Joined joined, Instant at) => agenda.WakeBy(joined, joined.JoinTimer = Instant.Min(joined.JoinTimer, at));

    private sealed class Joined(UpstreamJoinOrder order) : Timed
    {
        public UpstreamJoinOrder Order => order;

        public Instant JoinTimer { get; set; }
    }
}

/// <summary>A Join/Prune to another router. One chance, from 0 to 1, serves all its channels, so their answers share packets.</summary>
internal readonly record struct Overheard(Address Upstream, TimeSpan Holdtime, double Chance);
