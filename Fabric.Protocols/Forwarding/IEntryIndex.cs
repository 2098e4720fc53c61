using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>The facts of some entries, and which of those entries are to be derived again.</summary>
internal interface IEntryIndex<TSlot>
    where TSlot : EntrySlot
{
    IReadOnlyCollection<TSlot> Slots { get; }

    /// <summary>The slot of a routed channel.</summary>
    TSlot? Find(Channel channel) => null;

    /// <summary>A group's routed slots in order of source; or its slot in each of some bridges, with that bridge's own.</summary>
    IEnumerable<EntrySlot> Of(Address group, IEnumerable<InterfaceName> bridges);

    void Apply(Change change);

    void Apply(TopologyChange change)
    {
    }

    List<TSlot> TakeDirty();

    EntryInput InputOf(TSlot slot);

    void Remove(TSlot slot);
}
