namespace Fabric.Protocols.Addressing;

/// <summary>What put a unicast route there. Journals hold these numbers.</summary>
internal enum RouteOrigin : byte
{
    Direct = 0,
    Static = 1,
    Ospf = 2,
    Isis = 3,
    Rip = 4,
    Bgp = 5,

    /// <summary>A kernel route of any other protocol, such as one added by hand.</summary>
    Kernel = 6,

    /// <summary>A static multicast route, which is in no unicast table.</summary>
    MulticastStatic = 7,

    /// <summary>A route of BGP's multicast family, which is in none either.</summary>
    Mbgp = 8,
}
