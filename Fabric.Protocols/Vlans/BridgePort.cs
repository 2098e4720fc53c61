namespace Fabric.Protocols.Vlans;

internal enum LinkType
{
    Access,
    Trunk,
    Hybrid,
}

/// <summary>What the configuration says of one port's VLANs. Only the settings of its own link type may be there.</summary>
internal sealed record BridgePort
{
    public LinkType LinkType { get; init; }

    public int? AccessVlan { get; init; }

    public int? TrunkPvid { get; init; }

    public VlanSet? TrunkVlans { get; init; }

    public int? HybridPvid { get; init; }

    public HybridVlans? HybridVlans { get; init; }

    public ValueList<(MacAddress Mac, int Vlan)> StaticMacs { get; init; }

    /// <summary>The VLAN of the frames that come in untagged. They are dropped unless it is also permitted.</summary>
    public int Pvid => AccessVlan ?? TrunkPvid ?? HybridPvid ?? BridgeSettings.DefaultVlan;

    /// <summary>Whether a VLAN leaves it with a tag; null if it is not let through.</summary>
    public bool? IsTaggedIn(int vlan) => LinkType switch
    {
        LinkType.Access => vlan == Pvid ? false : null,
        LinkType.Trunk => (TrunkVlans ?? VlanSet.Default).Contains(vlan) ? vlan != Pvid : null,
        _ => (HybridVlans ?? HybridVlans.Default) is var own && own.Untagged.Contains(vlan) ? false : own.Tagged.Contains(vlan) ? true
            : null,
    };

    /// <summary>The VLANs that it lets through, and whether each leaves with a tag.</summary>
    public IEnumerable<(int Vlan, bool IsTagged)> Permitted() => LinkType switch
    {
        LinkType.Access => [(Pvid, false)],
        LinkType.Trunk => (TrunkVlans ?? VlanSet.Default).Select(vlan => (vlan, vlan != Pvid)),
        _ => (HybridVlans ?? HybridVlans.Default).All(),
    };
}

/// <summary>The VLANs of a hybrid port. None is in both sets.</summary>
internal sealed record HybridVlans(VlanSet Tagged, VlanSet Untagged)
{
    public static HybridVlans Default { get; } = new(VlanSet.Empty, VlanSet.Default);

    public IEnumerable<(int Vlan, bool IsTagged)> All() =>
        Tagged.Select(vlan => (vlan, true)).Concat(Untagged.Select(vlan => (vlan, false)));
}
