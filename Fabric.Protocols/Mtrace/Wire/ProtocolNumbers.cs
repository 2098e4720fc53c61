using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Mtrace.Wire;

/// <summary>How a response block names routing protocols. Version 2 uses IANA's numbers, and version 1 its own.</summary>
internal static class ProtocolNumbers
{
    public static int Unicast(RouteOrigin origin) => origin switch
    {
        RouteOrigin.Direct => 2,
        RouteOrigin.Static or RouteOrigin.MulticastStatic => 3,
        RouteOrigin.Rip => 8,
        RouteOrigin.Isis => 9,
        RouteOrigin.Ospf => 13,
        RouteOrigin.Bgp or RouteOrigin.Mbgp => 14,
        _ => 1,
    };

    /// <summary>Version 1 has no number for a proxy, and version 2 none for source-specific or bidirectional PIM.</summary>
    public static int Multicast(TraceVersion version, TreeMode mode, ReversePath path) => (version, mode) switch
    {
        (TraceVersion.V2, TreeMode.Dense) => 9,
        (TraceVersion.V2, TreeMode.Proxied) => 10,
        (TraceVersion.V2, _) => 8,
        (_, TreeMode.Proxied) => 0,
        _ when path.AssertWinner is not null => 11,
        _ when path.Route.Origin is RouteOrigin.Mbgp => 8,
        _ when path.Route.Origin is RouteOrigin.MulticastStatic => 6,
        _ => 3,
    };

    public static string? NameOfUnicast(int number) => number switch
    {
        0 => null,
        1 => "other",
        2 => "direct",
        3 => "static",
        8 => "RIP",
        9 => "IS-IS",
        13 => "OSPF",
        14 => "BGP",
        _ => $"{number}",
    };

    public static string? NameOfMulticast(TraceVersion version, int number) => (version, number) switch
    {
        (_, 0) => null,
        (TraceVersion.V1, 1 or 7) or (TraceVersion.V2, 4) => "DVMRP",
        (TraceVersion.V1, 3 or 5) or (TraceVersion.V2, 6) => "PIM",
        (TraceVersion.V1, 6) => "PIM/static",
        (TraceVersion.V1, 8) => "PIM/MBGP",
        (TraceVersion.V1, 11) => "PIM/assert",
        (TraceVersion.V2, 8) => "PIM-SM",
        (TraceVersion.V2, 9) => "PIM-DM",
        (TraceVersion.V2, 10) => "Proxy",
        _ => $"{number}",
    };
}
