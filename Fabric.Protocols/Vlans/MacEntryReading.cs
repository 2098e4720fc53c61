namespace Fabric.Protocols.Vlans;

/// <summary>A static multicast MAC address as one card's forwarder has it, with the frames that matched it.</summary>
internal sealed record MacEntryReading(int Slot, InterfaceName Bridge, MacAddress Mac, ValueList<InterfaceName> Ports, long Packets)
    : Reading
{
    public override ItemKey Key => new(ItemKind.MacEntryReading, Bridge, new(0, Mac.Bits), Tag: Slot);

    public static MacEntryReading Read(Unpacker from) =>
        new((int)from.Number(), from.Interface(), new((ulong)from.Number()), from.List(each => each.Interface()), from.Number());

    public override void Write(Packer packer) =>
        packer.Number(Slot).Interface(Bridge).Number((long)Mac.Bits).List(Ports, (each, port) => each.Interface(port)).Number(Packets);
}
