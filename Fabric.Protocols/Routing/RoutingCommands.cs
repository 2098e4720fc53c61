using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Routing;

internal static class RoutingCommands
{
    private const string NextHop = "<gateway:unicast> | <interface> [ <gateway:unicast> ] | <null0>";

    public static Setting RouterId => Scope.System().Set("router id <id:address>", "Set the identifier that BGP uses unless it has its own",
        "the highest IPv4 address of a loopback, or else of any interface", (router, a) =>
            router with { RouterId = a.Get<Address>("id") }) with
    {
        Refusal = a => a.Get<Address>("id").IsAny ? "A router ID cannot be 0.0.0.0." : null,
    };

    public static Scope<RoutingSettings> In(Family family) => Scope.System(family).Part<RoutingSettings>(
        (router, _, change) => router with { Routing = router.Routing.With(family, change(router.Routing[family])) });

    public static IEnumerable<Declaration> Of(Family family)
    {
        var system = In(family) with { Prefix = family.Pick("ip", "ipv6") };
        yield return system.List(
            $"route-static <destination:network> {{ {NextHop} }} [ preference <preference:1..255> ] [ description <note:text-60> ]",
            $"route-static <destination:network> [ {NextHop} ] [ preference <preference:1..255> ]",
            $"Add a static unicast route, of preference {StaticRoute.DefaultPreference} unless one is given",
            (routing, lines) => routing with { StaticRoutes = [.. lines.Select(RouteOf)] }) with
        {
            Key = ["destination", "interface", "gateway", "null0"],
            Refusal = a => RouteOf(a) switch
            {
                { Prefix.Address.IsMulticast: true } => "The destination of a unicast route cannot be a multicast address.",
                { Gateway.IsLinkLocal: true, Interface.IsNone: true } => "A link-local next hop needs its interface before it.",
                _ => null,
            },
        };
        yield return RpfRoutes(system);
        if (family is Family.IPv6)
        {
            yield return In(family).Shorthand("ipv6", "Version 5's way to turn on IPv6, which is always on", (_, _) => []) with
            {
                IsSpelling = true,
                Notice = a => a.Has("ipv6") ? null : "IPv6 is always on.",
            };
        }

        foreach (var command in BoundaryCommands.Of(family).Concat(RoutingDisplay.Of(family))) yield return command;
    }

    private static Setting RpfRoutes(Scope<RoutingSettings> system)
    {
        const string Route = "rpf-route-static <source:network> { <neighbor:unicast> | <interface> }";
        var setting = system.List($"{Route} [ preference <preference:1..255> ]", Route,
            $"Add a static multicast route, which only RPF uses, of preference {StaticRoute.RpfPreference} unless one is given",
            (routing, lines) => routing with { RpfRoutes = [.. lines.Select(RpfRouteOf)] });
        return setting.Or(setting.Reversal, $"delete {system.Prefix} rpf-route-static") with
        {
            Refusal = a => RpfRouteOf(a) switch
            {
                { Prefix.Address.IsMulticast: true } => "A source cannot be a multicast address.",
                { Gateway.IsLinkLocal: true } => "A link-local address does not tell the link. Give another address of the neighbor.",
                _ => null,
            },
        };
    }

    private static StaticRoute RpfRouteOf(Arguments a) =>
        new(a.Get<Prefix>("source"), a.Interface, a.Find<Address>("neighbor"), a.FindNumber("preference") ?? StaticRoute.RpfPreference);

    private static StaticRoute RouteOf(Arguments a) => new(
        a.Get<Prefix>("destination"), a.Interface, a.Find<Address>("gateway"),
        a.FindNumber("preference") ?? StaticRoute.DefaultPreference);
}
