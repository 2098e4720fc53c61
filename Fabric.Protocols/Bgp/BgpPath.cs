using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Bgp;

/// <summary>The peer that advertised a path: its address, its BGP identifier, and whether it is in another AS.</summary>
internal sealed record Advertiser(Address Address, Address Id, bool IsExternal)
{
    public static Advertiser Read(Unpacker from) => new(from.Address(), from.Address(), from.Flag());

    public Packer Write(Packer packer) => packer.Address(Address).Address(Id).Flag(IsExternal);
}

/// <summary>One way to a destination, as the import policy left it.</summary>
/// <param name="From">Null for a route of this router's own.</param>
/// <param name="Attributes">With the next hop and the AS path.</param>
internal sealed record BgpPath(Advertiser? From, PathAttributes Attributes)
{
    /// <summary>The preferred value of the router's own routes, which so win unless a policy says otherwise.</summary>
    public const int OwnValue = 32768;

    /// <summary>The first thing that is compared. It never leaves the router.</summary>
    public int PreferredValue { get; init; }

    /// <summary>The way to the next hop; null if there is none, or the route is this router's own.</summary>
    public NextHopRoute? Via { get; init; }

    /// <summary>Whether this router is the route reflector of the peer that gave it.</summary>
    public bool IsFromClient { get; init; }

    /// <summary>The label that a VPN route is advertised with where this router is its next hop.</summary>
    public int? LocalLabel { get; init; }

    /// <summary>Null unless it is a VPN route of another PE.</summary>
    public RemoteHop? Remote => Attributes.Label is { } label ? new(Attributes.NextHop, label) : null;

    public bool IsValid => From is null || Via is not null;
}

/// <summary>How a BGP next hop is reached, and at what IGP metric.</summary>
/// <param name="Hops">Empty only for another PE, in a VPN instance that has no multicast domain.</param>
/// <param name="Metric">That of the route to it.</param>
/// <param name="IsBehindBgp">Whether that route is itself one of BGP's.</param>
internal sealed record NextHopRoute(ValueList<Hop> Hops, uint Metric, bool IsBehindBgp = false);
