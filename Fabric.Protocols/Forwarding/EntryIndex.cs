using Fabric.Protocols.Domains;
using Fabric.Protocols.Pim.Rendezvous;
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

    /// <summary>The mode and the RP that it had.</summary>
    public GroupMapping Mapping { get; set; }

    public bool IsDirty { get; set; }

    /// <summary>Returns whether the entry may now differ.</summary>
    public bool Apply(TreeFact fact, bool isGone)
    {
        var (facts, key, at) = (Facts, fact.Key, 0);
        while (at < facts.Length && facts[at].Key != key) at++;
        var earlier = at < facts.Length ? facts[at] : null;
        var rest = facts.AsSpan(earlier is null ? at : at + 1);
        Facts = isGone ? [.. facts.AsSpan(0, at), .. rest] : [.. facts.AsSpan(0, at), fact, .. rest];
        return earlier is null ? !isGone : isGone || fact.Changes(earlier);
    }
}

/// <summary>
/// Tree facts by channel, indexed by all that an entry depends on, so that a change marks exactly the entries that it may touch.
/// </summary>
internal sealed class EntryIndex<TSlot>(Func<Channel, TSlot> newSlot) : IEntryIndex<TSlot>
    where TSlot : EntrySlot
{
    private static readonly Address Last = new(ulong.MaxValue, ulong.MaxValue);

    /// <summary>What a dense, bidirectional or proxied entry looks at.</summary>
    private static readonly InterfaceName[] EveryInterface = [new(uint.MaxValue)];

    /// <summary>What an entry looks at whose way may lead to an RPF vector: every interface, and in the second place every route.</summary>
    private static readonly InterfaceName[] Everything = [EveryInterface[0], new(uint.MaxValue - 1)];

    private readonly Dictionary<Channel, TSlot> slots = [];
    private readonly SortedSet<EntrySlot> byGroup = new(Comparer<EntrySlot>.Create((a, b) => a.Channel.CompareTo(b.Channel)));
    private readonly SortedSet<EntrySlot> bySource = new(Comparer<EntrySlot>.Create((a, b) => Swapped(a).CompareTo(Swapped(b))));
    private readonly Dictionary<(Family, InterfaceName), HashSet<EntrySlot>> byInterface = [];
    private readonly SortedDictionary<Address, HashSet<EntrySlot>> byRp = [];
    private List<TSlot> dirty = [];
    private Topology topology = Topology.Empty;

    public IReadOnlyCollection<TSlot> Slots => slots.Values;

    public TSlot? Find(Channel channel) => slots.GetValueOrDefault(channel);

    public IEnumerable<EntrySlot> Of(Address group, IEnumerable<InterfaceName> bridges) => Within(Prefix.Host(group));

    public void Apply(Change change)
    {
        var fact = (TreeFact)change.Item;
        var isGone = change.Removed || !fact.ShapesTree;
        if ((isGone ? slots.GetValueOrDefault(fact.Channel) : Open(fact.Channel)) is not { } slot) return;
        if (!slot.Apply(fact, isGone)) return;
        if (fact.Channel.Source.IsAny) Mark(Within(Prefix.Host(fact.Channel.Group)));
        else Mark(slot);
    }

    public void Apply(TopologyChange change)
    {
        var before = topology;
        topology = change.Topology;
        foreach (var groups in change.Groups) Mark(Within(groups));
        foreach (var prefix in change.Prefixes)
        {
            // A longer or a better route may hide the change from some of the prefix's addresses.
            (Address? Source, bool HasMoved) last = default;
            foreach (var slot in bySource.GetViewBetween(new(new(prefix.Address, default)), new(new(prefix.Last, Last))))
            {
                var source = slot.Channel.Source;
                if (source != last.Source) last = (source, !source.IsAny && source.Family == prefix.Family && HasMoved(source));
                if (last.HasMoved) Mark(slot);
            }

            foreach (var (_, users) in byRp.Where(each => prefix.Contains(each.Key) && HasMoved(each.Key)))
            {
                Mark(users.Order(byGroup.Comparer));
            }
        }

        foreach (var link in change.Links.Union(change.Links.Select(link => (link.Family, EveryInterface[0]))))
        {
            if (byInterface.TryGetValue(link, out var users)) Mark(users.Order(byGroup.Comparer));
        }

        var mayMoveVectors = change.Prefixes.Count > 0 || topology.MdtRoutes != before.MdtRoutes;
        if (mayMoveVectors && byInterface.TryGetValue((Family.IPv4, Everything[1]), out var vectored))
            Mark(vectored.Order(byGroup.Comparer));

        bool HasMoved(Address address) => !topology.RoutesLike(before, address);
    }

    /// <summary>The slots to derive again, in the order in which they were marked.</summary>
    public List<TSlot> TakeDirty()
    {
        (Address Group, GroupMapping Mapping) last = default;
        for (var i = 0; i < dirty.Count; i++)
        {
            var (source, group) = dirty[i].Channel;
            if (group != last.Group) last = (group, topology.Rps[group.Family].Find(group));
            Map(dirty[i], last.Mapping);

            // What is said of a source counts for its group, if that is bidirectional or proxied.
            if (last.Mapping.MergesSources && !source.IsAny) Mark(Open(Channel.Shared(group)));
        }

        var taken = dirty;
        if (taken.Count > 0) dirty = [];
        foreach (var slot in taken) slot.IsDirty = false;
        return taken;
    }

    /// <summary>What the slot's entry is to be derived from. From now on a change to any of it marks the slot.</summary>
    public EntryInput InputOf(TSlot slot)
    {
        var ((source, group), (mode, rp)) = (slot.Channel, slot.Mapping);
        var groupFacts = !source.IsAny ? slots.GetValueOrDefault(Channel.Shared(group))?.Facts ?? []
            : slot.Mapping.MergesSources ? [.. Within(Prefix.Host(group)).Where(other => other != slot).SelectMany(other => other.Facts)]
            : [];
        Watch(slot, mode is not (TreeMode.Sparse or TreeMode.SourceSpecific) ? EveryInterface
            : DomainRules.MayHaveVector(slot.Facts) ? Everything
            : InterfacesOf(slot, groupFacts, rp));
        return new(slot.Channel, slot.Mapping, slot.Facts, groupFacts, topology);
    }

    public void Remove(TSlot slot)
    {
        Watch(slot, []);
        Map(slot, default);
        slots.Remove(slot.Channel);
        byGroup.Remove(slot);
        bySource.Remove(slot);
    }

    private static Channel Swapped(EntrySlot slot) => new(slot.Channel.Group, slot.Channel.Source);

    private TSlot Open(Channel channel)
    {
        if (slots.TryGetValue(channel, out var slot)) return slot;
        slots[channel] = slot = newSlot(channel);
        byGroup.Add(slot);
        bySource.Add(slot);
        return slot;
    }

    private SortedSet<EntrySlot> Within(Prefix groups) =>
        byGroup.GetViewBetween(new(new(default, groups.Address)), new(new(Last, groups.Last)));

    private InterfaceName[] InterfacesOf(EntrySlot slot, TreeFact[] groupFacts, Address? rp)
    {
        var toSource = slot.Channel.Source.IsAny ? [] : topology.RpfRouteTo(slot.Channel.Source)?.Hops ?? [];
        var toRp = rp is { } address ? topology.RpfRouteTo(address)?.Hops ?? [] : [];
        var (names, count) = (new InterfaceName[slot.Facts.Length + groupFacts.Length + toSource.Count + toRp.Count], 0);
        foreach (var fact in slot.Facts) names[count++] = fact.Key.Interface;
        foreach (var fact in groupFacts) names[count++] = fact.Key.Interface;
        foreach (var hop in toSource) names[count++] = hop.Interface;
        foreach (var hop in toRp) names[count++] = hop.Interface;
        return names;
    }

    private void Map(EntrySlot slot, GroupMapping mapping)
    {
        var before = slot.Mapping.Rp;
        slot.Mapping = mapping;
        if (before == mapping.Rp) return;
        if (before is { } old && byRp[old].Remove(slot) && byRp[old].Count == 0) byRp.Remove(old);
        if (mapping.Rp is not { } rp) return;
        if (!byRp.TryGetValue(rp, out var users)) byRp[rp] = users = [];
        users.Add(slot);
    }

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
