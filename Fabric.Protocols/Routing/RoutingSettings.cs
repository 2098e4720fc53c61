using System.Collections.Immutable;

namespace Fabric.Protocols.Routing;

/// <summary>One family's routing.</summary>
internal sealed record RoutingSettings
{
    public const int DefaultIPv6Copies = 5;

    public bool IsMulticastEnabled { get; init; }

    /// <summary>How many interfaces get a packet that came before its entry.</summary>
    public int MaxSoftwareCopies { get; init; } = int.MaxValue;

    /// <summary>How many entries forward on one line card.</summary>
    public int? RouteLimit { get; init; }

    /// <summary>How many outgoing interfaces one entry has in the forwarder.</summary>
    public int? DownstreamLimit { get; init; }

    public RpfRules Rpf { get; init; } = new();

    /// <summary>Whether a VPN instance's multicast domain joins with RPF vectors.</summary>
    public bool UsesVector { get; init; }

    public ValueList<StaticRoute> StaticRoutes { get; init; }

    /// <summary>The static multicast routes, which decide reverse paths and carry no unicast.</summary>
    public ValueList<StaticRoute> RpfRoutes { get; init; }

    /// <summary>For each interface, the groups that cross it in neither direction. An IPv6 scope is sixteen ranges.</summary>
    public ImmutableDictionary<InterfaceName, ValueList<Prefix>> Boundaries { get; init; } = [];

    /// <summary>The lines that <see cref="Boundaries"/> come from.</summary>
    public ValueList<Boundary> BoundaryLines { get; init; }

    public bool IsBoundary(InterfaceName name, Address group) =>
        !Boundaries.IsEmpty && Boundaries.GetValueOrDefault(name).Any(range => range.Contains(group));
}

/// <summary>A configured boundary: for a range of groups, or for an IPv6 scope.</summary>
internal sealed record Boundary(InterfaceName Interface, Prefix? Groups = null, int? Scope = null);

/// <summary>A configured route. It has an interface, a gateway or both; with neither, it discards (NULL0).</summary>
internal sealed record StaticRoute(Prefix Prefix, InterfaceName Interface, Address? Gateway, int Preference = StaticRoute.DefaultPreference)
{
    public const int DefaultPreference = 60;

    /// <summary>A static multicast route's default, which only a direct route beats.</summary>
    public const int RpfPreference = 1;
}
