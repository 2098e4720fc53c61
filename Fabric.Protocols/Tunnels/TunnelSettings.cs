namespace Fabric.Protocols.Tunnels;

/// <summary>What the configuration says of a tunnel's outside. Inside, GRE is a routed interface and VXLAN a port of VSIs.</summary>
/// <param name="Family">The family of its outer header.</param>
internal sealed record TunnelSettings(Family Family)
{
    public bool IsVxlan { get; init; }

    public Address? Source { get; init; }

    /// <summary>The interface whose address is the source, in place of <see cref="Source"/>; or none.</summary>
    public InterfaceName SourceInterface { get; init; }

    public Address? Destination { get; init; }

    public int? Mtu { get; init; }

    /// <summary>Of an interface it is the primary IPv4 address, or the first IPv6 one.</summary>
    public Address? SourceIn(RouterSettings router) => Source
        ?? router.Interfaces.GetValueOrDefault(SourceInterface)?.Addresses.Where(own => own.Family == Family)
            .Select(own => (Address?)own.Address).FirstOrDefault();
}

internal static class TunnelsOfRouter
{
    public static IEnumerable<(InterfaceName Name, TunnelSettings Tunnel)> Tunnels(this RouterSettings router) =>
        from each in router.Interfaces where each.Value.Tunnel is not null select (each.Key, each.Value.Tunnel!);
}
