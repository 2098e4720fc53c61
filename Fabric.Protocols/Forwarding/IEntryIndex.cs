using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Forwarding;

/// <summary>The facts of some entries, and which of those entries are to be derived again.</summary>
internal interface IEntryIndex<TSlot>
    where TSlot : EntrySlot
{
    IReadOnlyCollection<TSlot> Slots { get; }

    /// <summary>The slot of a routed channel.</summary>
    TSlot? Find(Channel channel) => null;

    void Apply(Change change);

    void Apply(TopologyChange change)
    {
    }

    List<TSlot> TakeDirty();

    EntryInput InputOf(TSlot slot);

    void Remove(TSlot slot);
}
