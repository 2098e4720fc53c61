using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp;

/// <summary>Give a session to any router that calls from this subnet.</summary>
/// <param name="Subnet">Where they call from.</param>
/// <param name="Session">What each is given, but for its address.</param>
/// <param name="Near">Where a caller must also be: the connected subnets, for external peers without <c>ebgp-max-hop</c>.</param>
internal sealed record BgpRangeOrder(Prefix Subnet, BgpPeerOrder Session, ValueList<Prefix> Near) : RangeOrder(Subnet)
{
    public override ItemKey Key => ItemKey.Of(ItemKind.BgpRangeOrder, Subnet);

    public override Protocol Protocol => Protocol.Bgp;

    public static BgpRangeOrder Read(Unpacker from) => new(from.Prefix(), BgpPeerOrder.Read(from), from.List(each => each.Prefix()));

    public override Endpoint? Listening() => Session.Hindrance is "" ? Session.Endpoint : null;

    public override PeerOrder For(Address caller) => Session with
    {
        Peer = caller,
        Endpoint = Session.Endpoint with { Remote = caller },
        Hindrance = Session.Hindrance is not "" || Near.Any(subnet => subnet.Contains(caller)) ? Session.Hindrance : BgpPeerOrder.TooFar,
    };

    public override void Write(Packer packer)
    {
        Session.Write(packer.Prefix(Subnet));
        packer.List(Near, (to, subnet) => to.Prefix(subnet));
    }
}

/// <summary>A <see cref="ResetBgp"/> for those of a subnet's dynamic peers that are within a prefix.</summary>
internal sealed record ResetBgpRange(Prefix Subnet, Prefix Within, BgpFamily Family, ResetKind Kind) : Item, IRangeEvent
{
    public override ItemKey Key => ItemKey.Of(ItemKind.ResetBgpRange, Subnet);

    public override Protocol Protocol => Protocol.Bgp;

    public static ResetBgpRange Read(Unpacker from) => new(from.Prefix(), from.Prefix(), BgpFamily.Read(from), (ResetKind)from.Byte());

    public Item? For(Address caller) => Within.Contains(caller) ? new ResetBgp(caller, Family, Kind) : null;

    public override void Write(Packer packer) => Family.Write(packer.Prefix(Subnet).Prefix(Within)).Byte((byte)Kind);
}
