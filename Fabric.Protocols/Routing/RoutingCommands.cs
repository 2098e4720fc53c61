using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Routing;

internal static class RoutingCommands
{
    private const string NextHop = "<gateway:unicast> | <interface> [ <gateway:unicast> ] | <null0>";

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
        foreach (var display in RoutingDisplay.Of(family)) yield return display;
    }

    private static StaticRoute RouteOf(Arguments a) => new(
        a.Get<Prefix>("destination"), a.Interface, a.Find<Address>("gateway"),
        (int?)a.Find<long>("preference") ?? StaticRoute.DefaultPreference);
}
