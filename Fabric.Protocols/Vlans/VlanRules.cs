namespace Fabric.Protocols.Vlans;

/// <summary>What the VLAN settings need of each other.</summary>
internal static class VlanRules
{
    /// <summary>Each is a pair of network devices, and a row in the port table of every line card.</summary>
    public const int MaxInterfaces = 1024;

    public static IEnumerable<string> ConflictsIn(RouterSettings settings)
    {
        var interfaces = settings.Interfaces.Keys.Where(name => name.IsVlanInterface).ToList();
        if (interfaces.Count > MaxInterfaces) yield return $"A chassis has at most {MaxInterfaces} Vlan-interfaces.";
        foreach (var name in interfaces.Where(name => !settings.Bridge.Vlans.ContainsKey(name.Vlan.GetValueOrDefault())))
            yield return Needs(name, name.Vlan);

        foreach (var (name, port) in settings.Bridge.Ports.OrderBy(each => each.Key))
        {
            if (settings.Interfaces[name].IsRouted || name.IsTunnel)
                yield return $"{name} is not a port in bridge mode, so it has no link type and no VLANs.";
            else if (Misfit(port) is { } type) yield return $"{name} has a setting that needs 'port link-type {type}'.";
            else if (port.AccessVlan is { } vlan && !settings.Bridge.Vlans.ContainsKey(vlan)) yield return Needs(name, vlan);
        }
    }

    private static string Needs(InterfaceName name, int? vlan) => $"{name} needs VLAN {vlan} to exist ('vlan {vlan}' in system view).";

    private static string? Misfit(BridgePort port) => port switch
    {
        { LinkType: not LinkType.Access, AccessVlan: not null } => "access",
        { LinkType: not LinkType.Trunk } and ({ TrunkPvid: not null } or { TrunkVlans: not null }) => "trunk",
        { LinkType: not LinkType.Hybrid } and ({ HybridPvid: not null } or { HybridVlans: not null }) => "hybrid",
        _ => null,
    };
}
