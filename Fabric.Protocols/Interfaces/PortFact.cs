namespace Fabric.Protocols.Interfaces;

/// <summary>The network device behind a port, a Vlan-interface or a tunnel. One without this fact has no device, and is down.</summary>
internal sealed record PortFact(InterfaceName Interface, int Device, MacAddress Mac, int Mtu, bool HasCarrier) : Fact
{
    public override ItemKey Key => KeyOf(Interface);

    public static ItemKey KeyOf(InterfaceName name) => new(ItemKind.Port, name);

    public static PortFact Read(Unpacker from) =>
        new(from.Interface(), (int)from.Number(), new((ulong)from.Number()), (int)from.Number(), from.Flag());

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Number(Device).Number((long)Mac.Bits).Number(Mtu).Flag(HasCarrier);
}

/// <summary>Tells every line card how to reach a port, so that it can send copies to other cards' ports.</summary>
internal sealed record PortOrder(PortFact Port) : Order
{
    public override ItemKey Key => new(ItemKind.PortOrder, Port.Interface);

    public override void Write(Packer packer) => Port.Write(packer);
}
