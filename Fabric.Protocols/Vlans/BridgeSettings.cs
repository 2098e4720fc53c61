using System.Collections.Immutable;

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

    public BridgePort PortOf(InterfaceName name) => Ports.GetValueOrDefault(name) ?? new();

    /// <summary>The VLANs that pass a port in bridge mode: those that it permits, if they exist.</summary>
    public IEnumerable<(int Vlan, bool IsTagged)> VlansOf(InterfaceName name) =>
        PortOf(name).Permitted().Where(each => Vlans.ContainsKey(each.Vlan));
}

internal sealed record Vlan
{
    public string? Name { get; init; }

    public string? Description { get; init; }
}
