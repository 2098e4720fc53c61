using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>A channel that has facts, and the entry that was last derived from them.</summary>
internal class EntrySlot(Channel channel)
{
    public Channel Channel => channel;

    /// <summary>Replaced and never changed, so an entry may read it on another thread.</summary>
    public TreeFact[] Facts { get; set; } = [];

    public RouteEntry? Entry { get; set; }

    /// <summary>The interfaces that the last derivation looked at.</summary>
    public InterfaceName[] Interfaces { get; set; } = [];

    public bool IsDirty { get; set; }
}

/// <summary>
/// Tree facts by channel, indexed by all that an entry depends on, so that a change marks exactly the entries that it may touch.
/// </summary>
internal sealed class EntryIndex<TSlot>(Func<Channel, TSlot> newSlot)
    where TSlot : EntrySlot
{
    private static readonly Address Last = new(ulong.MaxValue, ulong.MaxValue);

    private readonly Dictionary<Channel, TSlot> slots = [];
    private readonly SortedSet<EntrySlot> byGroup = new(Comparer<EntrySlot>.Create((a, b) => a.Channel.CompareTo(b.Channel)));
    private readonly SortedSet<EntrySlot> bySource = new(Comparer<EntrySlot>.Create((a, b) => Swapped(a).CompareTo(Swapped(b))));
    private readonly Dictionary<(Family, InterfaceName), HashSet<EntrySlot>> byInterface = [];
    private List<TSlot> dirty = [];
    private Topology topology = Topology.Empty;

    public IReadOnlyCollection<TSlot> Slots => slots.Values;

    public void Apply(Change change)
    {
        var fact = (TreeFact)change.Item;
        var isGone = change.Removed || !fact.ShapesTree;
        if (!slots.TryGetValue(fact.Channel, out var slot))
        {
            if (isGone) return;
            slots[fact.Channel] = slot = newSlot(fact.Channel);
            byGroup.Add(slot);
            bySource.Add(slot);
        }

        var (facts, key, at) = (slot.Facts, fact.Key, 0);
        while (at < facts.Length && facts[at].Key != key) at++;
        var earlier = at < facts.Length ? facts[at] : null;
        var rest = facts.AsSpan(earlier is null ? at : at + 1);
        slot.Facts = isGone ? [.. facts.AsSpan(0, at), .. rest] : [.. facts.AsSpan(0, at), fact, .. rest];
        if (earlier is null ? isGone : !isGone && !fact.Changes(earlier)) return;

        if (fact.Channel.Source.IsAny) Mark(byGroup.GetViewBetween(slot, new(fact.Channel with { Source = Last })));
        else Mark(slot);
    }

    public void Apply(TopologyChange change)
    {
        topology = change.Topology;
        foreach (var prefix in change.Prefixes) Mark(bySource.GetViewBetween(new(new(prefix.Address, default)), new(new(prefix.Last, Last))));
        foreach (var link in change.Links)
        {
            if (byInterface.TryGetValue(link, out var users)) Mark(users.Order(byGroup.Comparer));
        }
    }

    /// <summary>The slots to derive again, in the order in which they were marked.</summary>
    public List<TSlot> TakeDirty()
    {
        var taken = dirty;
        if (taken.Count > 0) dirty = [];
        foreach (var slot in taken) slot.IsDirty = false;
        return taken;
    }

    /// <summary>What the slot's entry is to be derived from. From now on a change to any of it marks the slot.</summary>
    public EntryInput InputOf(TSlot slot)
    {
        var (source, group) = slot.Channel;
        var groupFacts = source.IsAny ? [] : slots.GetValueOrDefault(new(Address.Any(group.Family), group))?.Facts ?? [];
        var hops = source.IsAny ? [] : topology.Routes[source.Family].Find(source)?.Hops ?? [];

        var (names, count) = (new InterfaceName[slot.Facts.Length + groupFacts.Length + hops.Count], 0);
        foreach (var fact in slot.Facts) names[count++] = fact.Key.Interface;
        foreach (var fact in groupFacts) names[count++] = fact.Key.Interface;
        foreach (var hop in hops) names[count++] = hop.Interface;
        Watch(slot, names);
        return new(slot.Channel, slot.Facts, groupFacts, topology);
    }

    public void Remove(TSlot slot)
    {
        Watch(slot, []);
        slots.Remove(slot.Channel);
        byGroup.Remove(slot);
        bySource.Remove(slot);
    }

    private static Channel Swapped(EntrySlot slot) => new(slot.Channel.Group, slot.Channel.Source);

    private void Watch(EntrySlot slot, InterfaceName[] names)
    {
        if (names.AsSpan().SequenceEqual(slot.Interfaces)) return;
        var family = slot.Channel.Family;
        foreach (var name in slot.Interfaces) byInterface[(family, name)].Remove(slot);
        foreach (var name in slot.Interfaces = names)
        {
            if (!byInterface.TryGetValue((family, name), out var users)) byInterface[(family, name)] = users = [];
            users.Add(slot);
        }
    }

    private void Mark(IEnumerable<EntrySlot> some)
    {
        foreach (var slot in some) Mark(slot);
    }

    private void Mark(EntrySlot slot)
    {
        if (!slot.IsDirty) dirty.Add((TSlot)slot);
        slot.IsDirty = true;
    }
}
