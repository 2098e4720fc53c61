using Fabric.Dataplane.Table;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.LineCards.Flows;

/// <summary>
/// One family's <c>forwarding-table route-limit</c> on one card. An entry past it goes into the forwarder with no outgoing interface,
/// so that its data is not punted, and gets its list when there is room.
/// </summary>
internal sealed class RouteLimit(Family family, IEntryTable table, Func<EntryKey, bool> isStale)
{
    private readonly Dictionary<EntryKey, ForwardingOrder> waiting = [];

    // Kept only while there is a limit.
    private HashSet<EntryKey> forwarding = [];
    private int? limit;

    public void Configure(int? next)
    {
        (var before, limit) = (limit, next);
        if (before.HasValue != next.HasValue) Recount();
    }

    public void DropStale()
    {
        foreach (var key in waiting.Keys.Where(isStale).ToList()) waiting.Remove(key);
    }

    /// <summary>For when entries have left the table without an order.</summary>
    public void Recount() => forwarding = limit is null ? [] :
    [
        .. table.Keys.Where(key => key.Channel.Family == family && !key.Domain.IsBridge
            && table.Find(key)?.Any(copy => copy.Action is ReplicaAction.Route) is true),
    ];

    /// <summary>The changes as the forwarder is to have them, followed by the waiting orders that now have room.</summary>
    public Change[] Admit(Change[] changes) => limit is null && waiting.Count == 0 ? changes : [.. changes.Select(Admit), .. Promote()];

    private Change Admit(Change change)
    {
        if (change.Item is not ForwardingOrder order || order.Channel.Family != family) return change;
        var key = new EntryKey(order.Incoming, order.Channel);
        waiting.Remove(key);
        if (change.Removed || order.Outgoing.Count == 0) forwarding.Remove(key);
        else if (!TryAdd(key)) return new((waiting[key] = order) with { Outgoing = [] });
        return change;
    }

    private bool TryAdd(EntryKey key) => limit is null || forwarding.Contains(key) || (forwarding.Count < limit && forwarding.Add(key));

    private IEnumerable<Change> Promote()
    {
        // A dictionary may lose items while it is read.
        foreach (var (key, order) in waiting)
        {
            if (isStale(key)) waiting.Remove(key);
            else if (!TryAdd(key)) yield break;
            else if (waiting.Remove(key)) yield return new(order);
        }
    }
}
