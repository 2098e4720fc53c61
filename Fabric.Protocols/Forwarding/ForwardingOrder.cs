namespace Fabric.Protocols.Forwarding;

/// <summary>Copy a channel that comes in by one interface to these others. It goes to the card where the channel comes in.</summary>
internal sealed record ForwardingOrder(InterfaceName Incoming, Channel Channel, ValueList<InterfaceName> Outgoing) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.Forwarding, Incoming, Channel);

    /// <summary>A VLAN's data may come in by any card.</summary>
    public override bool IsForEveryCard => Incoming.IsVlanInterface;

    public static ForwardingOrder Read(Unpacker from) => new(from.Interface(), from.Channel(), from.List(each => each.Interface()));

    public override void Write(Packer packer) =>
        packer.Interface(Incoming).Channel(Channel).List(Outgoing, (each, name) => each.Interface(name));
}

/// <summary>An entry as a forwarder has it, with the packets that matched it and the copies that left.</summary>
internal sealed record EntryReading(ForwardingOrder Entry, long Packets, long Bytes, long Copies) : Reading
{
    public override ItemKey Key => Entry.Key with { Kind = ItemKind.EntryReading };

    public static EntryReading Read(Unpacker from) => new(ForwardingOrder.Read(from), from.Number(), from.Number(), from.Number());

    public override void Write(Packer packer)
    {
        Entry.Write(packer);
        packer.Number(Packets).Number(Bytes).Number(Copies);
    }
}
