using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Snooping;

/// <summary>Snoopers' facts by bridge and group. An entry depends on nothing else, so a change marks one.</summary>
internal sealed class BridgeIndex<TSlot>(Func<Channel, TSlot> newSlot) : IEntryIndex<TSlot>
    where TSlot : EntrySlot
{
    private readonly Dictionary<(InterfaceName Bridge, Address Group), TSlot> slots = [];
    private List<TSlot> dirty = [];

    public IReadOnlyCollection<TSlot> Slots => slots.Values;

    public IEnumerable<EntrySlot> Of(Address group, IEnumerable<InterfaceName> bridges) =>
        bridges.SelectMany(bridge => new[] { group, Address.Any(group.Family) }.Select(each => slots.GetValueOrDefault((bridge, each))))
            .OfType<EntrySlot>();

    public void Apply(Change change)
    {
        var fact = (BridgeFact)change.Item;
        var isGone = change.Removed || !fact.ShapesTree;
        if (!slots.TryGetValue((fact.Bridge, fact.Channel.Group), out var slot))
        {
            if (isGone) return;
            slots[(fact.Bridge, fact.Channel.Group)] = slot = newSlot(Channel.Shared(fact.Channel.Group));
            slot.Interfaces = [fact.Bridge];
        }

        if (!slot.Apply(fact, isGone) || slot.IsDirty) return;
        slot.IsDirty = true;
        dirty.Add(slot);
    }

    public List<TSlot> TakeDirty()
    {
        var taken = dirty;
        if (taken.Count > 0) dirty = [];
        foreach (var slot in taken) slot.IsDirty = false;
        return taken;
    }

    public EntryInput InputOf(TSlot slot) => new(slot.Channel, new(TreeMode.Bridged, null), slot.Facts, [], Topology.Empty);

    public void Remove(TSlot slot) => slots.Remove((slot.Interfaces[0], slot.Channel.Group));
}
