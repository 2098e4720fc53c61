namespace Fabric.Protocols.Tunnels;

/// <summary>A tunnel as the steward sees it, and the inner packets that have gone through it.</summary>
internal sealed record TunnelReading(
    InterfaceName Interface, TunnelState State, long PacketsIn, long BytesIn, long PacketsOut, long BytesOut) : Reading
{
    public override ItemKey Key => new(ItemKind.TunnelReading, Interface);

    public static TunnelReading Read(Unpacker from) =>
        new(from.Interface(), (TunnelState)from.Byte(), from.Number(), from.Number(), from.Number(), from.Number());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Byte((byte)State).Number(PacketsIn).Number(BytesIn).Number(PacketsOut).Number(BytesOut);
}
