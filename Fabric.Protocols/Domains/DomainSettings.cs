using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Domains;

/// <summary>A VPN instance's multicast domain (RFC 6037): how its multicast crosses the public network.</summary>
internal sealed record DomainSettings
{
    /// <summary>Its interface in the VPN instance.</summary>
    public InterfaceName Tunnel { get; init; }

    /// <summary>Null for a family of customers' packets that it does not carry.</summary>
    public PerFamily<DomainFamily?> Families { get; init; }

    /// <summary>This PE's address: that of <see cref="SourceInterface"/>, unless that is shut down or has none.</summary>
    public Address? Source { get; init; }

    /// <summary>Whether its Joins in the public network carry an RPF vector.</summary>
    public bool UsesVector { get; init; }

    /// <summary>Both families share one tunnel, so either may name it.</summary>
    public Address? DefaultGroup => Families.IPv4?.DefaultGroup ?? Families.IPv6?.DefaultGroup;

    public InterfaceName SourceInterface => Families.IPv4?.Source ?? Families.IPv6?.Source ?? InterfaceName.None;

    public bool IsComplete => Source is not null && DefaultGroup is not null;

    /// <summary>What other PEs put on the unicast that they send to this VPN instance.</summary>
    public int Label => Tunnel.Label;

    public IEnumerable<Prefix> Pools => new[] { Families.IPv4?.Pool, Families.IPv6?.Pool }.OfType<Prefix>().Distinct();

    public bool Uses(Address group) => group == DefaultGroup || Pools.Any(pool => pool.Contains(group));

    /// <summary>The way to what lies behind another PE. IPv6 knows a PE by its mapped address (RFC 6037, 5.1).</summary>
    public Hop HopTo(Family family, Address pe) => new(Tunnel, family.Pick(pe, pe.InIPv6));
}

/// <summary>The lines of one address family's view. Every group here is the provider's, and so IPv4.</summary>
internal sealed record DomainFamily
{
    public const int DefaultDelay = 3;

    public Address? DefaultGroup { get; init; }

    public InterfaceName? Source { get; init; }

    /// <summary>The data groups. Without any, every stream stays on the default MDT.</summary>
    public Prefix? Pool { get; init; }

    /// <summary>The ACL of the streams that move to a data MDT.</summary>
    public int? Policy { get; init; }

    public TimeSpan Delay { get; init; } = TimeSpan.FromSeconds(DefaultDelay);

    public bool LogsReuse { get; init; }
}
