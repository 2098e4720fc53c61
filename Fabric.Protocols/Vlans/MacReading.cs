namespace Fabric.Protocols.Vlans;

/// <summary>A MAC address that a line card has learned on one of its ports. In a VSI, the VLAN is its bridge number.</summary>
internal sealed record MacReading(int Vlan, MacAddress Mac, InterfaceName Port, int SVid = 0) : Reading
{
    public override ItemKey Key => new(ItemKind.MacReading, Port, new(0, Mac.Bits), Tag: Vlan);

    public static MacReading Read(Unpacker from) =>
        new((int)from.Number(), new((ulong)from.Number()), from.Interface(), (int)from.Number());

    public override void Write(Packer packer) => packer.Number(Vlan).Number((long)Mac.Bits).Interface(Port).Number(SVid);
}
