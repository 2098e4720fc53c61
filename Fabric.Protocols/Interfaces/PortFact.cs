namespace Fabric.Protocols.Interfaces;

/// <summary>The network device behind a port, a Vlan-interface or a tunnel. One without this fact has no device, and is down.</summary>
internal sealed record PortFact(InterfaceName Interface, int Device, MacAddress Mac, int Mtu, bool HasCarrier) : Fact
{
    /// <summary>With a fabric link, the number that stands for the device on every host; otherwise 0.</summary>
    public int FarDevice { get; init; }

    /// <summary>What routes and other cards know the device by.</summary>
    public int SharedDevice => FarDevice == 0 ? Device : FarDevice;

    public override ItemKey Key => KeyOf(Interface);

    public static ItemKey KeyOf(InterfaceName name) => new(ItemKind.Port, name);

    public static PortFact Read(Unpacker from) =>
        new(from.Interface(), (int)from.Number(), new((ulong)from.Number()), (int)from.Number(), from.Flag())
        {
            FarDevice = from.HasMore ? (int)from.Number() : 0,
        };

    public override void Write(Packer packer) =>
        packer.Interface(Interface).Number(Device).Number((long)Mac.Bits).Number(Mtu).Flag(HasCarrier).Number(FarDevice);
}

/// <summary>Tells every line card how to reach a port, so that it can send copies to other cards' ports.</summary>
internal sealed record PortOrder(PortFact Port) : Order
{
    public override ItemKey Key => new(ItemKind.PortOrder, Port.Interface);

    public override void Write(Packer packer) => Port.Write(packer);
}
