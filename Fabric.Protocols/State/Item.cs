using System.Runtime.InteropServices;

namespace Fabric.Protocols.State;

/// <summary>
/// A piece of state that crosses between cards or reaches a journal. It says how things are and not what happened,
/// so a newer item replaces the one with its key, and applying one twice is harmless.
/// </summary>
internal abstract record Item
{
    public abstract ItemKey Key { get; }

    /// <summary>
    /// The protocol whose non-stop routing keeps this fact, or which carries out this order.
    /// A fact of none is always kept, and an order of none is for the dataplane.
    /// </summary>
    public virtual Protocol Protocol => Protocol.None;

    /// <summary>The line card that owns this fact or carries out this order; null for the steward.</summary>
    public virtual int? Card => Key.Interface.Slot;

    /// <summary>For an order that no one card can carry out.</summary>
    public virtual bool IsForEveryCard => false;

    /// <summary>Writes the fields in their stored order. A new field goes last, and is read only if it is there.</summary>
    public abstract void Write(Packer packer);
}

/// <summary>Something that the router was told or has seen. All other state is a function of the facts.</summary>
internal abstract record Fact : Item
{
    /// <summary>Whether anything derived from <paramref name="earlier"/> may now differ. A refreshed timer changes nothing.</summary>
    public virtual bool Changes(Fact earlier) => this != earlier;
}

/// <summary>A fact about one group, which only that group's entries read.</summary>
internal abstract record TreeFact(Channel Channel) : Fact
{
    /// <summary>False for a fact that its entry would ignore, and that is no reason to have one.</summary>
    public virtual bool ShapesTree => true;
}

/// <summary>Something that the active MPU wants a line card to keep doing.</summary>
internal abstract record Order : Item
{
    /// <summary>
    /// Whether it asks a neighbor to stop sending something that the order before it, if any, let come.
    /// Such an order waits while facts that could speak against it are being relearned.
    /// </summary>
    public virtual bool StopsMoreThan(Order? earlier) => false;
}

/// <summary>Something that a line card measures when a display asks.</summary>
internal abstract record Reading : Item;

/// <summary>An item's identity. Each kind uses the fields that it needs.</summary>
[StructLayout(LayoutKind.Auto)]
internal readonly record struct ItemKey(
    ItemKind Kind, InterfaceName Interface = default, Address A = default, Address B = default, long Tag = 0, ushort Detail = 0)
{
    public static ItemKey Of(ItemKind kind, InterfaceName name, Channel channel) => new(kind, name, channel.Source, channel.Group);

    public static ItemKey Of(ItemKind kind, Prefix prefix) => new(kind, A: prefix.Address, Tag: prefix.Length);
}

/// <summary>An item that is new or different, or one that has gone.</summary>
internal readonly record struct Change(Item Item, bool Removed = false);
