namespace Fabric.Protocols.Tunnels;

/// <summary>What the tunnels' settings need of each other.</summary>
internal static class TunnelRules
{
    /// <summary>Each is a pair of network devices, and a row in the port table of every line card.</summary>
    public const int MaxTunnels = 1024;

    public static IEnumerable<string> ConflictsIn(RouterSettings settings)
    {
        var tunnels = settings.Tunnels().ToList();
        if (tunnels.Count > MaxTunnels) yield return $"A chassis has at most {MaxTunnels} tunnels.";

        foreach (var (name, _) in tunnels.Where(each => each.Tunnel.IsVxlan && IsUsedForRouting(settings, each.Name)))
            yield return $"{name} is a VXLAN tunnel, so it has no address and runs no PIM, IGMP or MLD.";

        // Nothing but its mode and its two addresses tells which tunnel a packet came by.
        Dictionary<(bool, Address, Address), InterfaceName> seen = [];
        foreach (var (name, tunnel) in tunnels)
        {
            if (settings.Interfaces.GetValueOrDefault(tunnel.SourceInterface)?.Vpn is { } vpn)
                yield return $"{name} runs over the public network, but its source {tunnel.SourceInterface} is in the VPN instance {vpn}.";
            if ((tunnel.SourceIn(settings), tunnel.Destination) is not ({ } source, { } destination)) continue;
            if (source == destination) yield return $"{name} has {source} as both its source and its destination.";
            else if (!seen.TryAdd((tunnel.IsVxlan, source, destination), name))
                yield return $"{name} has the same source and destination as {seen[(tunnel.IsVxlan, source, destination)]}.";
        }
    }

    private static bool IsUsedForRouting(RouterSettings settings, InterfaceName name) =>
        settings.Interfaces[name] is not { Addresses.Count: 0, LinkLocal: null, AutoLinkLocal: false } || Families.Both.Any(family =>
            settings.Pim[family].Interfaces.ContainsKey(name) || settings.Membership[family].Interfaces.ContainsKey(name));
}
