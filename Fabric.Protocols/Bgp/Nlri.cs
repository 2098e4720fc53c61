namespace Fabric.Protocols.Bgp;

/// <summary>What a family's routes are for. The numbers are IANA's subsequent address family identifiers.</summary>
internal enum Safi : byte
{
    Unicast = 1,

    /// <summary>MBGP: routes that decide reverse paths and carry no unicast.</summary>
    Multicast = 2,
}

/// <summary>An AFI with its SAFI (RFC 4760): what peers negotiate, and what has a view and a table of its own.</summary>
internal readonly record struct BgpFamily(Family Family, Safi Safi)
{
    public static BgpFamily IPv4Unicast { get; } = new(Family.IPv4, Safi.Unicast);

    public static IReadOnlyList<BgpFamily> All { get; } =
        [.. from family in Families.Both from safi in Enum.GetValues<Safi>() select new BgpFamily(family, safi)];

    /// <summary>As commands name it, such as "ipv4 multicast".</summary>
    public string Keywords => ToString().ToLowerInvariant();

    public static BgpFamily Read(Unpacker from) => new(from.Family(), (Safi)from.Byte());

    /// <summary>Its place in a syntax, where "unicast" may be left out; and with <paramref name="isImplied"/>, "ipv4" too.</summary>
    public string Syntax(bool isImplied = false) => Keywords.Replace("unicast", "[ unicast ]", StringComparison.Ordinal) is var words
        && isImplied && this == IPv4Unicast ? $"[ {words} ]" : words;

    public Packer Write(Packer packer) => packer.Family(Family).Byte((byte)Safi);

    public override string ToString() => $"{Family} {Safi}";
}

/// <summary>What a route leads to, and so what tells it from the other routes of its peer.</summary>
internal readonly record struct Nlri(Safi Safi, Prefix Prefix) : IComparable<Nlri>
{
    public BgpFamily Family => new(Prefix.Family, Safi);

    public static Nlri Read(Unpacker from) => new((Safi)from.Byte(), from.Prefix());

    public ItemKey KeyOf(ItemKind kind, Address peer) => new(kind, A: peer, B: Prefix.Address, Tag: (int)Safi << 8 | Prefix.Length);

    public Packer Write(Packer packer) => packer.Byte((byte)Safi).Prefix(Prefix);

    public int CompareTo(Nlri other) => Safi == other.Safi ? Prefix.CompareTo(other.Prefix) : Safi - other.Safi;
}
