using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Pim.Sparse;

namespace Fabric.Node.LineCards.Flows;

/// <summary>
/// The data that is coming into one card, as facts. A flow begins with a punted packet, and lasts while the forwarder's counter
/// for it moves. The counter is read a few times in a lifetime, so a flow ends up to one such interval late, and never early.
/// </summary>
internal sealed class FlowTable(int slot, IEntryTable forwarder, EventCounts events)
{
    public const int MaxOfInterface = 1 << 16;

    private static readonly TimeSpan BriefLifetime = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestPoll = TimeSpan.FromSeconds(15);

    private readonly Dictionary<EntryKey, Flow> flows = [];
    private readonly Dictionary<InterfaceName, int> counts = [];
    private readonly Agenda<Flow> agenda = new();

    public RouterSettings Settings { get; set; } = RouterSettings.Default;

    /// <summary>For its user to empty.</summary>
    public List<Change> Changes { get; } = [];

    public Instant Deadline => agenda.Next;

    public IEnumerable<FlowFact> All => flows.Values.Select(flow => flow.Fact);

    /// <summary>Whether the next packet is news: it would begin a flow, or renew a contested one.</summary>
    public bool Awaits(EntryKey key, Instant now) => flows.GetValueOrDefault(key) is not { } flow || flow.RenewsAt <= now;

    /// <summary>When a flow ends if no more packets come; null if there is none.</summary>
    public Instant? EndOf(EntryKey key, Instant now) => flows.GetValueOrDefault(key) is { } flow
        ? (forwarder.CountersOf(key).Packets is > 0 and var packets && packets != flow.Packets ? now : flow.Seen) + LifetimeOf(flow)
        : null;

    /// <summary>False if it would be a new flow past the limit.</summary>
    public bool See(EntryKey key, Tracking tracking, bool isMiss, Instant now)
    {
        if (flows.TryGetValue(key, out var known))
        {
            Renew(key, known, now);
            return true;
        }

        if (counts.GetValueOrDefault(key.Domain) >= MaxOfInterface) return false;
        Changes.Add(new(Add(new(slot, key.Domain, key.Channel, now), tracking, now)));
        events.Add(key, isMiss ? ForwardingEvent.NoCache : ForwardingEvent.Active);
        return true;
    }

    public void Forget(EntryKey key)
    {
        if (flows.TryGetValue(key, out var flow)) Remove(key, flow);
    }

    /// <summary>Takes up a flow that an earlier process of this card knew.</summary>
    public void Adopt(FlowFact fact, Instant now)
    {
        if (!flows.ContainsKey(new(fact.Interface, fact.Channel))) Add(fact, Tracking.Keepalive, now);
    }

    /// <summary>Until a sweep, an entry may be unwanted only because those who want it have not been heard again.</summary>
    public void Track(EntryKey key, ForwardingOrder order, bool awaitsSweep, Instant now)
    {
        if (flows.Count == 0 || !flows.TryGetValue(key, out var flow)) return;

        // What only data may bring about must not come about again by data that is past.
        var beginsAnew = !awaitsSweep
            && ((flow.Tracking, order.Tracking) is (Tracking.Keepalive, Tracking.Anew)
                || (flow.IsContested && order is { IsContested: false, Tracking: Tracking.Brief }));
        if (order.FailsRpf && !flow.FailsRpf) events.Add(key, ForwardingEvent.WrongInterface);
        (flow.Tracking, flow.IsContested, flow.FailsRpf) = (order.Tracking, order.IsContested, order.FailsRpf);
        if (order.Tracking is Tracking.None || beginsAnew) Remove(key, flow);
        else WakeLater(flow, now);
    }

    /// <summary>Returns the flows whose next packet is awaited.</summary>
    public List<EntryKey> Tick(Instant now)
    {
        var awaited = new List<EntryKey>();
        while (agenda.TakeDue(now) is { } flow)
        {
            var key = new EntryKey(flow.Fact.Interface, flow.Fact.Channel);
            var (packets, bytes, _) = forwarder.CountersOf(key);
            Meter(flow, new(now, bytes));
            if (packets != flow.Packets && (flow.Packets = packets) > 0) flow.Seen = now;
            if (now - flow.Seen < LifetimeOf(flow)) WakeLater(flow, now);
            else Expire(key, flow);
            if (Awaits(key, now)) awaited.Add(key);
        }

        return awaited;
    }

    private void Expire(EntryKey key, Flow flow)
    {
        events.Add(key, ForwardingEvent.Inactive);
        Remove(key, flow);
    }

    private void Renew(EntryKey key, Flow flow, Instant now)
    {
        flow.Seen = now;
        if (flow.RenewsAt > now) return;
        events.Add(key, ForwardingEvent.WrongInterface);
        Changes.Add(new(flow.Fact = flow.Fact with { Since = now }));
        WakeLater(flow, now);
    }

    /// <summary>Only a flow whose group moves to its source's tree by rate is measured.</summary>
    private void Meter(Flow flow, RateSample sample)
    {
        var group = flow.Fact.Channel.Group;
        if (SptRule.For(Settings, group) is not { IsByRate: true } rule) flow.Sample = null;
        else if (flow.Sample is not { } start) flow.Sample = sample;
        else if (sample.At - start.At >= Settings.Pim[group.Family].SptInterval)
        {
            var kbps = start.KbpsUntil(sample);
            if (rule.IsNewlyPassed(flow.Fact.Kbps, kbps)) Changes.Add(new(flow.Fact = flow.Fact with { Kbps = kbps }));
            flow.Sample = sample;
        }
    }

    private TimeSpan LifetimeOf(Flow flow) =>
        flow.Tracking is Tracking.Keepalive ? Settings.Pim[flow.Fact.Channel.Family].SourceLifetime : BriefLifetime;

    private void WakeLater(Flow flow, Instant now)
    {
        var poll = TimeSpan.FromTicks(Math.Clamp(LifetimeOf(flow).Ticks / 4, TimeSpan.TicksPerSecond, LongestPoll.Ticks));
        agenda.WakeBy(flow, Instant.Max(now + TimeSpan.FromSeconds(1), Instant.Min(now + poll, flow.Seen + LifetimeOf(flow))));
        if (flow.RenewsAt > now) agenda.WakeBy(flow, flow.RenewsAt);
        if (flow.Sample is { } start) agenda.WakeBy(flow, start.At + Settings.Pim[flow.Fact.Channel.Family].SptInterval);
    }

    private FlowFact Add(FlowFact fact, Tracking tracking, Instant now)
    {
        counts[fact.Interface] = counts.GetValueOrDefault(fact.Interface) + 1;
        var key = new EntryKey(fact.Interface, fact.Channel);
        var flow = flows[key] = new(fact) { Tracking = tracking, Seen = now };
        if (SptRule.For(Settings, fact.Channel.Group).IsByRate) flow.Sample = new(now, forwarder.CountersOf(key).Bytes);
        WakeLater(flow, now);
        return fact;
    }

    private void Remove(EntryKey key, Flow flow)
    {
        flows.Remove(key);
        counts[key.Domain]--;
        flow.Wakes = Instant.Never;
        Changes.Add(new(flow.Fact, Removed: true));
    }

    private sealed class Flow(FlowFact fact) : Timed
    {
        public FlowFact Fact { get; set; } = fact;

        public bool IsContested { get; set; }

        public bool FailsRpf { get; set; }

        public Instant RenewsAt => IsContested ? Fact.Since + FlowFact.AssertInterval : Instant.Never;

        public Tracking Tracking { get; set; }

        public Instant Seen { get; set; }

        public long Packets { get; set; }

        public RateSample? Sample { get; set; }
    }
}
