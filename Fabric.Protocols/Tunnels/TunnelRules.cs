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

        // Nothing but its two addresses tells which tunnel a packet came by.
        Dictionary<(Address, Address), InterfaceName> seen = [];
        foreach (var (name, tunnel) in tunnels)
        {
            if ((tunnel.SourceIn(settings), tunnel.Destination) is not ({ } source, { } destination)) continue;
            if (source == destination) yield return $"{name} has {source} as both its source and its destination.";
            else if (!seen.TryAdd((source, destination), name))
                yield return $"{name} has the same source and destination as {seen[(source, destination)]}.";
        }
    }
}
