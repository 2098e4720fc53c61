using Fabric.Protocols.Routing;

namespace Fabric.Node.Labs.Unicast;

/// <summary>What a routing daemon would see on a device: the interfaces that are up, and the routes that Fabric has installed.</summary>
internal sealed record RouterView(ValueList<RoutedInterface> Interfaces, ValueList<(Prefix Prefix, uint Metric)> Installed)
{
    /// <summary>The static routes or BGP's. The kernel tells them apart only by their metric, which is their preference.</summary>
    public IEnumerable<Prefix> RoutesOf(RouteOrigin origin) => Installed
        .Where(route => route.Metric == Route.PreferenceOf(RouteOrigin.Bgp) == origin is RouteOrigin.Bgp).Select(route => route.Prefix);
}

/// <summary>An interface of any kind.</summary>
/// <param name="Name">As the configuration writes it.</param>
/// <param name="Device">The index of its network device, by which a route names it.</param>
/// <param name="Addresses">Of both families; of link-local ones, the one that its protocols speak from comes first.</param>
internal sealed record RoutedInterface(string Name, int Device, ValueList<Prefix> Addresses)
{
    public bool IsLoopback { get; init; }

    /// <summary>The cable of a port, by which two that have only link-local addresses find each other.</summary>
    public int? Cable { get; init; }

    public IEnumerable<Prefix> Subnets(Family family) =>
        Addresses.Where(own => own.Family == family && !own.Address.IsLinkLocal).Select(own => own.Network);

    /// <summary>The address by which <paramref name="other"/> would route through this interface, if they are neighbors.</summary>
    public Address? GatewayFor(RoutedInterface other, Family family)
    {
        if (IsLoopback || other.IsLoopback) return null;
        var shared = First(own => own.Family == family && other.Subnets(family).Contains(own.Network));
        if (family is Family.IPv4) return shared;
        var isOnCable = Cable is not null && Cable == other.Cable && other.Addresses.Any(own => own.Address.IsLinkLocal);
        return shared is not null || isOnCable ? First(own => own.Address.IsLinkLocal) : null;
    }

    private Address? First(Func<Prefix, bool> fits) => Addresses.Where(fits).Select(own => (Address?)own.Address).FirstOrDefault();
}
