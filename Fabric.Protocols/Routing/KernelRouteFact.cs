namespace Fabric.Protocols.Routing;

/// <summary>The kernel's best route to a prefix, as a routing daemon or an operator put it there.</summary>
internal sealed record KernelRouteFact(Prefix Prefix, RouteOrigin Origin, uint Metric, ValueList<KernelHop> Hops) : Fact
{
    /// <summary>One for each hop; or none, if all are 1.</summary>
    public ValueList<int> Weights { get; init; }

    public override ItemKey Key => ItemKey.Of(ItemKind.KernelRoute, Prefix);

    public static KernelRouteFact Read(Unpacker from) =>
        new(from.Prefix(), (RouteOrigin)from.Byte(), (uint)from.Number(), from.List(KernelHop.Read))
        {
            Weights = from.HasMore ? from.List(each => (int)each.Number()) : [],
        };

    public int WeightOf(int hop) => hop < Weights.Count ? Weights[hop] : 1;

    public override void Write(Packer packer) => packer.Prefix(Prefix).Byte((byte)Origin).Number(Metric).List(Hops, KernelHop.Write)
        .List(Weights, (each, weight) => each.Number(weight));
}

/// <summary>A resolved static or BGP route, for the kernel to forward unicast by.</summary>
internal sealed record UnicastRouteOrder(Prefix Prefix, int Preference, ValueList<KernelHop> Hops) : Order
{
    public override ItemKey Key => ItemKey.Of(ItemKind.UnicastRoute, Prefix);

    public static UnicastRouteOrder Read(Unpacker from) => new(from.Prefix(), (int)from.Number(), from.List(KernelHop.Read));

    public override void Write(Packer packer) => packer.Prefix(Prefix).Number(Preference).List(Hops, KernelHop.Write);
}

/// <summary>A next hop by its device's index. Device 0 discards, and <see cref="Address.Any"/> is no gateway.</summary>
internal readonly record struct KernelHop(int Device, Address Gateway)
{
    public static KernelHop Read(Unpacker from) => new((int)from.Number(), from.Address());

    public static void Write(Packer packer, KernelHop hop) => packer.Number(hop.Device).Address(hop.Gateway);
}
