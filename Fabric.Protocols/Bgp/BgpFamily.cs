namespace Fabric.Protocols.Bgp;

/// <summary>What a family's routes are for. The numbers are IANA's subsequent address family identifiers.</summary>
internal enum Safi : byte
{
    Unicast = 1,

    /// <summary>MBGP: routes that decide reverse paths and carry no unicast.</summary>
    Multicast = 2,

    /// <summary>The PEs of each multicast domain (RFC 6037, 4.4.1).</summary>
    Mdt = 66,

    /// <summary>The VPN instances' routes, each with a distinguisher and a label (RFC 4364; RFC 4659).</summary>
    Vpn = 128,
}

/// <summary>An AFI with its SAFI (RFC 4760): what peers negotiate, and what has a view and a table of its own.</summary>
internal readonly record struct BgpFamily(Family Family, Safi Safi)
{
    public static BgpFamily IPv4Unicast { get; } = new(Family.IPv4, Safi.Unicast);

    public static IReadOnlyList<BgpFamily> All { get; } =
    [
        IPv4Unicast, new(Family.IPv4, Safi.Multicast), new(Family.IPv4, Safi.Mdt), new(Family.IPv4, Safi.Vpn),
        new(Family.IPv6, Safi.Unicast), new(Family.IPv6, Safi.Multicast), new(Family.IPv6, Safi.Vpn),
    ];

    /// <summary>Whether it is spoken between PEs, and so only in the public network.</summary>
    public bool IsOfProvider => Safi >= Safi.Mdt;

    /// <summary>The family of its peers and next hops. A provider's network is IPv4.</summary>
    public Family Transport => IsOfProvider ? Family.IPv4 : Family;

    /// <summary>As commands name it, such as "ipv4 multicast".</summary>
    public string Keywords => ToString().ToLowerInvariant();

    public static BgpFamily Read(Unpacker from) => new(from.Family(), (Safi)from.Byte());

    /// <summary>Its place in a syntax, where "unicast" may be left out; and with <paramref name="isImplied"/>, "ipv4" too.</summary>
    public string Syntax(bool isImplied = false) => Keywords.Replace("unicast", "[ unicast ]", StringComparison.Ordinal) is var words
        && isImplied && this == IPv4Unicast ? $"[ {words} ]" : words;

    public Packer Write(Packer packer) => packer.Family(Family).Byte((byte)Safi);

    public override string ToString() => Safi switch
    {
        Safi.Vpn => Family.Pick("VPNv4", "VPNv6"),
        Safi.Mdt => $"{Family} MDT",
        _ => $"{Family} {Safi}",
    };
}
