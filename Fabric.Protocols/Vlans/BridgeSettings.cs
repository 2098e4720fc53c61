using System.Collections.Immutable;
using Fabric.Protocols.Vsis;

namespace Fabric.Protocols.Vlans;

/// <summary>The VLANs, and what the ports in bridge mode carry.</summary>
internal sealed record BridgeSettings
{
    /// <summary>The VLAN that always exists, and that ports start in.</summary>
    public const int DefaultVlan = 1;

    public ImmutableSortedDictionary<int, Vlan> Vlans { get; init; } = ImmutableSortedDictionary<int, Vlan>.Empty.Add(DefaultVlan, new());

    /// <summary>The ports that differ from an access port of VLAN 1.</summary>
    public ImmutableDictionary<InterfaceName, BridgePort> Ports { get; init; } = [];

    /// <summary>How long a MAC address is remembered after its last frame; null for ever.</summary>
    public TimeSpan? MacAging { get; init; } = TimeSpan.FromSeconds(300);

    /// <summary>The aggregate of each port that is in one.</summary>
    public ImmutableDictionary<InterfaceName, InterfaceName> Aggregated { get; init; } = [];

    /// <summary>The super VLAN of each sub-VLAN.</summary>
    public ImmutableDictionary<int, int> SuperVlans { get; init; } = [];

    /// <summary>The super VLANs' interfaces that route multicast from one of their sub-VLANs to the others.</summary>
    public ImmutableHashSet<(InterfaceName Interface, Family Family)> Communities { get; init; } = [];

    public VsiSettings Vsis { get; init; } = new();

    /// <summary>A port of an aggregate has the aggregate's.</summary>
    public BridgePort PortOf(InterfaceName name) => Ports.GetValueOrDefault(Aggregated.GetValueOrDefault(name, name)) ?? new();

    public IEnumerable<InterfaceName> PortsOf(InterfaceName aggregate) =>
        Aggregated.Where(each => each.Value == aggregate).Select(each => each.Key).Order();

    /// <summary>Whether a VLAN exists, and is not a super VLAN.</summary>
    public bool HasPorts(int vlan) => Vlans.GetValueOrDefault(vlan) is { IsSuper: false };

    /// <summary>The VLANs that pass a port in bridge mode: those that it permits, if they exist and no VSI takes their frames.</summary>
    public IEnumerable<(int Vlan, bool IsTagged)> VlansOf(InterfaceName name) =>
        PortOf(name).Permitted().Where(each => HasPorts(each.Vlan) && !Vsis.Takes(name, each.Vlan, each.IsTagged));
}

internal sealed record Vlan
{
    public string? Name { get; init; }

    public string? Description { get; init; }

    public bool IsSuper { get; init; }

    public VlanSet SubVlans { get; init; } = VlanSet.Empty;
}
