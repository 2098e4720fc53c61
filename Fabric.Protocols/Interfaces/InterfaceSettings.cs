using Fabric.Protocols.Tunnels;

namespace Fabric.Protocols.Interfaces;

/// <summary>What the configuration says of one interface, apart from its protocols.</summary>
internal sealed record InterfaceSettings
{
    /// <summary>A logical interface but for a VXLAN tunnel, or a port in route mode. A port starts in bridge mode.</summary>
    public bool IsRouted { get; init; }

    public bool IsShutdown { get; init; }

    public string? Description { get; init; }

    /// <summary>The VPN instance that it is bound to; null in the public network.</summary>
    public string? Vpn { get; init; }

    /// <summary>Both families, without the link-local address. The primary IPv4 address comes before its <c>sub</c> addresses.</summary>
    public ValueList<Prefix> Addresses { get; init; }

    /// <summary>The IPv6 link-local address, where one is configured.</summary>
    public Address? LinkLocal { get; init; }

    /// <summary>Asks for a link-local address on an interface that has no other IPv6 address.</summary>
    public bool AutoLinkLocal { get; init; }

    /// <summary>The address that a multicast domain's interface speaks from. It is another interface's, and no stack has it here.</summary>
    public Address? Borrowed { get; init; }

    /// <summary>Null unless it is a tunnel.</summary>
    public TunnelSettings? Tunnel { get; init; }

    /// <summary>Multicast is routed out only if its TTL, after this hop, is larger.</summary>
    public PerFamily<byte> MinimumTtl { get; init; }

    public Address? PrimaryAddress(Family family) =>
        Addresses.Where(own => own.Family == family).Select(own => (Address?)own.Address).FirstOrDefault();
}
