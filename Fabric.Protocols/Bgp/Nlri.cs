using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp;

/// <summary>What a route leads to, and so what tells it from the other routes of its peer.</summary>
/// <param name="Safi">With the prefix's family, the route's.</param>
/// <param name="Prefix">Of an MDT route, the PE's address.</param>
/// <param name="Distinguisher">Only in a provider's families.</param>
/// <param name="GroupBits">Only of an MDT route: see <see cref="Group"/>.</param>
internal readonly record struct Nlri(Safi Safi, Prefix Prefix, VpnTag Distinguisher = default, uint GroupBits = 0) : IComparable<Nlri>
{
    public BgpFamily Family => new(Prefix.Family, Safi);

    /// <summary>The default group of an MDT route's domain.</summary>
    public Address Group => Address.Any(Addressing.Family.IPv4).Plus(GroupBits);

    public static Nlri OfDomain(VpnTag distinguisher, Address pe, Address group) =>
        new(Safi.Mdt, Prefix.Host(pe), distinguisher, (uint)group.Low);

    public static Nlri Read(Unpacker from) => new Nlri((Safi)from.Byte(), from.Prefix()) is var plain && plain.Family.IsOfProvider
        ? plain with { Distinguisher = new((ulong)from.Number()), GroupBits = (uint)from.Number() }
        : plain;

    /// <summary>An MDT route's address is IPv4, and so leaves room for its group.</summary>
    public ItemKey KeyOf(ItemKind kind, Address peer) => new(
        kind, A: peer, B: Prefix.Address with { High = Prefix.Address.High | GroupBits }, Tag: (long)Distinguisher.Bits,
        Detail: (ushort)((int)Safi << 8 | Prefix.Length));

    public Packer Write(Packer packer)
    {
        packer.Byte((byte)Safi).Prefix(Prefix);
        return Family.IsOfProvider ? packer.Number((long)Distinguisher.Bits).Number(GroupBits) : packer;
    }

    public int CompareTo(Nlri other) =>
        ((byte)Safi, Distinguisher, Prefix, GroupBits).CompareTo(((byte)other.Safi, other.Distinguisher, other.Prefix, other.GroupBits));
}
