using Fabric.Protocols.Routing;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp;

/// <summary>A VPN instance's best route to one of its own sites, as the public network is told of it.</summary>
internal sealed record ExportedRouteFact(string Vpn, Prefix Prefix, int PreferredValue, PathAttributes Attributes) : CrossingFact(Vpn)
{
    public override ItemKey Key => KeyOf(Vpn, Prefix);

    public static ItemKey KeyOf(string vpn, Prefix prefix) =>
        new(ItemKind.ExportedRoute, A: prefix.Address, Tag: (long)Digest.Of(vpn), Detail: (ushort)prefix.Length);

    public static ExportedRouteFact Read(Unpacker from) => new(from.Text(), from.Prefix(), (int)from.Number(), PathAttributes.Read(from));

    public override void Write(Packer packer) => Attributes.Write(packer.Text(Vpn).Prefix(Prefix).Number(PreferredValue));
}

/// <summary>Another PE's route, as a VPN instance that imports one of its targets has it. The metric is that to the next hop.</summary>
internal sealed record ImportedRouteFact(string Vpn, Advertiser From, Nlri Nlri, int PreferredValue, uint Metric, PathAttributes Attributes)
    : CrossingFact(Vpn)
{
    public override ItemKey Key => Nlri.KeyOf(ItemKind.ImportedRoute, default);

    public static ImportedRouteFact Read(Unpacker from) =>
        new(from.Text(), Advertiser.Read(from), Nlri.Read(from), (int)from.Number(), (uint)from.Number(), PathAttributes.Read(from));

    public override void Write(Packer packer) =>
        Attributes.Write(Nlri.Write(From.Write(packer.Text(Vpn))).Number(PreferredValue).Number(Metric));
}

/// <summary>A label that a border router has given out. It is stored so that it keeps its meaning through a switchover.</summary>
internal sealed record LabelFact(int Label, RemoteHop Target) : Fact
{
    public override ItemKey Key => new(ItemKind.Label, Tag: Label);

    public static LabelFact Read(Unpacker from) => new((int)from.Number(), new(from.Address(), (int)from.Number()));

    public override void Write(Packer packer) => packer.Number(Label).Address(Target.NextHop).Number(Target.Label);
}
