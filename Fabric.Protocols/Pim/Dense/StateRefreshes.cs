using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Dense;

/// <summary>The State Refresh messages that one link takes in, passes on and originates (RFC 3973, 4.5).</summary>
internal sealed class StateRefreshes : IPimPart
{
    /// <summary>An order older than this is one that was carried out before this machine started.</summary>
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(10);

    private readonly LinkContext link;
    private readonly Neighborhood neighbors;
    private readonly DownstreamPrunes downstream;
    private readonly AssertTable asserts;
    private readonly TimedFacts<RefreshFact> heard;
    private readonly Dictionary<Channel, Sending> sending = [];
    private readonly Agenda<Sending> agenda = new();

    public StateRefreshes(
        LinkContext link, Neighborhood neighbors, DownstreamPrunes downstream, AssertTable asserts, IEnumerable<RefreshFact> earlier)
    {
        (this.link, this.neighbors, this.downstream, this.asserts, heard) = (link, neighbors, downstream, asserts, new(link));
        foreach (var fact in earlier) heard.Set(fact);
    }

    public Instant Deadline => Instant.Min(heard.Deadline, agenda.Next);

    public IEnumerable<Fact> Facts => heard.All;

    public void OnStateRefresh(Address sender, StateRefresh message)
    {
        var limit = link.Settings.Pim[link.Family].StateRefreshRateLimit;
        var isTooSoon = heard.Find(message.Channel) is { } last && last.Sender == sender && link.Now - last.Refresh.At < limit;
        var refresh = new Refresh(message.Originator, message.Ttl, message.Interval, message.PrunesNow, link.Now);
        if (isTooSoon) link.Count(Counter.RateLimited);
        else heard.Set(new(link.Name, message.Channel, sender, refresh));
    }

    public void Obey(Change order)
    {
        if (order.Item is ClearEntry clear) heard.Remove(clear.Channel);
        if (order.Item is not RefreshOrder next) return;
        var known = sending.GetValueOrDefault(next.Channel);
        if (order.Removed)
        {
            if (known is null) return;
            sending.Remove(next.Channel);
            known.Wakes = Instant.Never;
            if (known.Sent > 0) asserts.Resign(next.Channel);
            return;
        }

        (known ??= sending[next.Channel] = new(next)).Order = next;
        if (next.Originates) agenda.WakeBy(known, link.Now + next.Refresh.Interval);
        else if (link.Now - next.Refresh.At < Fresh) agenda.WakeBy(known, link.Now);
    }

    /// <summary>A new router learns of the channels that are pruned from these, once it has had time to hear a Hello (4.3.4).</summary>
    public void OnNewNeighbor(Address neighbor)
    {
        foreach (var each in sending.Values) agenda.WakeBy(each, link.Now + neighbors.Options.TriggeredHelloDelay);
    }

    public void Tick()
    {
        while (heard.TakeDue() is { } fact) heard.Remove(fact.Channel);
        while (agenda.TakeDue(link.Now) is { } due)
        {
            Send(due.Order, ++due.Sent);
            if (due.Order.Originates) agenda.WakeBy(due, link.Now + due.Order.Refresh.Interval);
        }
    }

    private void Send(RefreshOrder order, int number)
    {
        var (_, channel, refresh, metric, maskLength) = order;
        var message = new StateRefresh(
            channel, refresh.Originator, metric.Preference, metric.Metric, maskLength, refresh.Ttl, refresh.Interval)
        {
            IsPruned = downstream.IsPruned(channel),
            PrunesNow = order.Originates ? number % 3 == 0 : refresh.PrunesNow,
            OverridesAssert = !asserts.IsContested(channel),
        };
        neighbors.SendOwedHello();
        link.Send(message.From(link.Address), Counter.StateRefreshSent);

        // A neighbor that does not take these can only ask for data after it has been flooded again.
        var doAllTakeIt = neighbors.Facts.OfType<NeighborFact>().All(neighbor => neighbor.Hello.StateRefreshInterval is not null);
        if (message.IsPruned && doAllTakeIt) downstream.Prolong(channel);
    }

    private sealed class Sending(RefreshOrder order) : Timed
    {
        public RefreshOrder Order { get; set; } = order;

        public int Sent { get; set; }
    }
}
