using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>
/// An IGMPv3 or MLDv2 host's State-Change reports (RFC 9776, 5.1). Each change goes at once, and is in one later report too.
/// </summary>
internal sealed class ChangeReports(IMachineLink link, ReportSender reports)
{
    private const int Robustness = 2;

    private static readonly TimeSpan UnsolicitedInterval = TimeSpan.FromSeconds(1);

    private readonly Dictionary<Address, Pending> pending = [];
    private readonly HashSet<Address> fresh = [];

    public Instant Deadline { get; private set; } = Instant.Never;

    /// <summary>Null stands for INCLUDE({}).</summary>
    public void Add(Address group, HostOrder? before, HostOrder? after)
    {
        var none = new HostOrder(link.Name, group, FilterMode.Include, []);
        var (old, now) = (before ?? none, after ?? none);
        if (old == now) return;
        if (!pending.TryGetValue(group, out var change)) pending[group] = change = new(now);
        change.State = now;
        fresh.Add(group);
        if (old.Mode != now.Mode)
        {
            change.ModeLeft = Robustness;
            change.SourcesLeft.Clear();
            return;
        }

        foreach (var source in old.Sources.Except(now.Sources).Concat(now.Sources.Except(old.Sources)))
            change.SourcesLeft[source] = Robustness;
    }

    public void Clear()
    {
        pending.Clear();
        fresh.Clear();
        Deadline = Instant.Never;
    }

    public void Tick()
    {
        var isDue = Deadline <= link.Now;
        if (!isDue && fresh.Count == 0) return;
        foreach (var group in isDue ? pending.Keys.ToList() : [.. fresh]) Send(pending[group]);
        fresh.Clear();
        if (pending.Count == 0) Deadline = Instant.Never;
        else if (isDue || Deadline.IsNever) Deadline = link.RandomlyWithin(UnsolicitedInterval) + TimeSpan.FromMilliseconds(1);
    }

    private void Send(Pending change)
    {
        var (state, left) = (change.State, change.SourcesLeft);
        if (change.ModeLeft > 0)
        {
            change.ModeLeft--;
            reports.Add(state, RecordType.ToInclude, RecordType.ToExclude);
        }
        else
        {
            reports.AddIfAny(RecordType.Allow, state.Group, left.Keys.Where(state.Wants));
            reports.AddIfAny(RecordType.Block, state.Group, left.Keys.Where(source => !state.Wants(source)));
            foreach (var source in left.Keys.ToList())
            {
                if (--left[source] == 0) left.Remove(source);
            }
        }

        if (change.ModeLeft == 0 && left.Count == 0) pending.Remove(state.Group);
    }

    private sealed class Pending(HostOrder state)
    {
        public HostOrder State { get; set; } = state;

        public int ModeLeft { get; set; }

        public SortedDictionary<Address, int> SourcesLeft { get; } = [];
    }
}
