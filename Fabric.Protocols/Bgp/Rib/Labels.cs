using Fabric.Protocols.Domains;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Bgp.Rib;

/// <summary>
/// The labels of a border router in inter-AS option B: one for each next hop and label, while any route leads there. A label is
/// the stored one, or else the first free one from a place that the target decides. So the standby mostly guesses right, and a label
/// that has just been given up is unlikely to mean something else soon.
/// </summary>
internal sealed class Labels
{
    /// <summary>Lower ones are the router's own VPN instances'.</summary>
    private const int First = 4096;
    private const int Count = (1 << 20) - First;

    /// <summary>Half of all, so that a free one is never far away.</summary>
    private const int Limit = 500_000;

    private readonly Dictionary<int, RemoteHop> stored = [];
    private readonly Dictionary<RemoteHop, int> storedFor = [];
    private readonly Dictionary<RemoteHop, (int Label, HashSet<Nlri> Routes)> given = [];
    private readonly Dictionary<Nlri, RemoteHop> targets = [];
    private readonly HashSet<int> unstored = [];
    private readonly Dictionary<int, RemoteHop> table = [];
    private List<Change> unordered = [];

    public IEnumerable<LabelOrder> Orders => table.Select(each => new LabelOrder(each.Key, each.Value));

    /// <summary>The changes to <see cref="Orders"/> since the last call.</summary>
    public List<Change> TakeOrders() => Interlocked.Exchange(ref unordered, []);

    /// <summary>The label of a route that now leads to this target, or to none. Null if there are too many.</summary>
    public int? Use(Nlri route, RemoteHop? target)
    {
        if (targets.TryGetValue(route, out var before) && before != target)
        {
            targets.Remove(route);
            given[before].Routes.Remove(route);
            if (given[before].Routes.Count == 0) Release(before);
        }

        if (target is null) return null;
        if (!given.TryGetValue(target, out var use))
        {
            if (given.Count >= Limit) return null;
            given[target] = use = (storedFor.TryGetValue(target, out var label) ? label : Free(target), []);
            table[use.Label] = target;
            unordered.Add(new(new LabelOrder(use.Label, target)));
            unstored.Add(use.Label);
        }

        use.Routes.Add(route);
        targets[route] = target;
        return use.Label;
    }

    /// <summary>Returns the routes whose labels were guessed wrong, and must be asked for again.</summary>
    public List<Nlri> Apply(LabelFact fact, bool removed)
    {
        unstored.Add(fact.Label);
        if (stored.Remove(fact.Label, out var before) && storedFor.GetValueOrDefault(before) == fact.Label) storedFor.Remove(before);
        if (removed) return [];
        (stored[fact.Label], storedFor[fact.Target]) = (fact.Target, fact.Label);
        var holder = table.GetValueOrDefault(fact.Label);
        return holder == fact.Target ? [] : [.. Release(holder), .. Release(fact.Target)];
    }

    /// <summary>What would make the stored facts say what has been given out.</summary>
    public List<Change> TakeUnstored()
    {
        var changes = new List<Change>();
        foreach (var label in unstored)
        {
            var (now, before) = (table.GetValueOrDefault(label), stored.GetValueOrDefault(label));
            if (now != before) changes.Add(new(new LabelFact(label, now ?? before!), Removed: now is null));
        }

        unstored.Clear();
        return changes;
    }

    private HashSet<Nlri> Release(RemoteHop? target)
    {
        if (target is null || !given.Remove(target, out var use)) return [];
        foreach (var route in use.Routes) targets.Remove(route);
        table.Remove(use.Label);
        unordered.Add(new(new LabelOrder(use.Label, target), Removed: true));
        if (stored.ContainsKey(use.Label)) unstored.Add(use.Label);
        else unstored.Remove(use.Label);
        return use.Routes;
    }

    private int Free(RemoteHop target)
    {
        var offset = (int)(Digest.Of($"{target.NextHop} {target.Label}") % Count);
        while (table.ContainsKey(First + offset) || stored.ContainsKey(First + offset)) offset = (offset + 1) % Count;
        return First + offset;
    }
}
