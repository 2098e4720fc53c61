namespace Fabric.Protocols.Routing;

/// <summary>One family's routing.</summary>
internal sealed record RoutingSettings
{
    public bool IsMulticastEnabled { get; init; }

    public ValueList<StaticRoute> StaticRoutes { get; init; }
}

/// <summary>A configured unicast route. It has an interface, a gateway or both; with neither, it discards (NULL0).</summary>
internal sealed record StaticRoute(Prefix Prefix, InterfaceName Interface, Address? Gateway, int Preference = StaticRoute.DefaultPreference)
{
    public const int DefaultPreference = 60;
}
