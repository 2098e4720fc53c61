namespace Fabric.Protocols.Routing;

/// <summary>A unicast route. One without hops discards, or leaves by a device that is not one of the router's ports.</summary>
internal sealed record Route(Prefix Prefix, RouteOrigin Origin, int Preference, uint Metric, ValueList<Hop> Hops)
{
    /// <summary>Set where a VPN instance's route leads through the public network.</summary>
    public RemoteHop? Remote { get; init; }

    /// <summary>The route with the lower preference; the first of equals.</summary>
    public static Route? Better(Route? a, Route? b) => a is null || b?.Preference < a.Preference ? b : a;

    /// <summary>The guides' preferences; the lowest wins. A kernel route of no known protocol ranks as a static one.</summary>
    public static int PreferenceOf(RouteOrigin origin) => origin switch
    {
        RouteOrigin.Direct => 0,
        RouteOrigin.Ospf => 10,
        RouteOrigin.Isis => 15,
        RouteOrigin.Rip => 100,
        RouteOrigin.Bgp or RouteOrigin.Mbgp => 255,
        _ => StaticRoute.DefaultPreference,
    };
}

/// <summary>A next hop, and its share of its route's load. It has no gateway where the destination is on the link.</summary>
internal readonly record struct Hop(InterfaceName Interface, Address? Gateway, int Weight = 1);

/// <summary>The way to a site behind another PE.</summary>
/// <param name="NextHop">Where its unicast is tunnelled to: that PE, or a border router on the way.</param>
/// <param name="Label">What the next hop knows the route by.</param>
internal sealed record RemoteHop(Address NextHop, int Label);

/// <summary>The way back to a source.</summary>
/// <param name="Route">The route that decided it.</param>
/// <param name="Interface">Where the source's packets must come in.</param>
/// <param name="Gateway">The route's next hop; null if the source is on that link.</param>
/// <param name="Neighbor">The PIM neighbor that has the gateway's address, by its primary address; null if there is none.</param>
internal sealed record ReversePath(Route Route, InterfaceName Interface, Address? Gateway, Address? Neighbor)
{
    public Address? AssertWinner { get; init; }

    /// <summary>The router that the route leads to, if that is an RPF vector and not the source.</summary>
    public Address? Vector { get; init; }

    /// <summary>RPF': whom Joins go to.</summary>
    public Address? Prime => AssertWinner ?? Neighbor;

    /// <summary>A way that no route decides: the register tunnel at an RP, or a proxy's upstream interface.</summary>
    public static ReversePath By(InterfaceName name, Address root) =>
        new(new(Prefix.Host(root), RouteOrigin.Direct, 0, 0, []), name, Gateway: null, Neighbor: null);
}
