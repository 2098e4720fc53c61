using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Domains;

/// <summary>Where the unicast goes that a VPN instance routes into its tunnel for this prefix.</summary>
internal sealed record RemoteRouteOrder(InterfaceName Interface, Prefix Prefix, RemoteHop Hop) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.RemoteRoute, Prefix);

    public static RemoteRouteOrder Read(Unpacker from) => new(from.Interface(), from.Prefix(), new(from.Address(), (int)from.Number()));

    public override void Write(Packer packer) => packer.Interface(Interface).Prefix(Prefix).Address(Hop.NextHop).Number(Hop.Label);
}

/// <summary>A border router passes on what comes to it with this label.</summary>
internal sealed record LabelOrder(int Label, RemoteHop Hop) : Order
{
    public override ItemKey Key => new(ItemKind.LabelOrder, Tag: Label);

    public static LabelOrder Read(Unpacker from) => new((int)from.Number(), new(from.Address(), (int)from.Number()));

    public override void Write(Packer packer) => packer.Number(Label).Address(Hop.NextHop).Number(Hop.Label);
}
