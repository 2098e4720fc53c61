using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace Fabric.Protocols.Addressing;

/// <summary>
/// An IPv4 or IPv6 address in sixteen bytes. IPv4 is held in its mapped form (RFC 4291, 2.5.5.2), so a reader of
/// IPv6 input must check <see cref="Family"/>: a mapped address there is not a valid one, but see <see cref="InIPv6"/>.
/// </summary>
internal readonly record struct Address(ulong High, ulong Low) : IComparable<Address>
{
    private const ulong Mapped = 0xFFFF_0000_0000, Lifted = 1UL << 48;

    public Family Family => High == 0 && Low >> 32 == Mapped >> 32 ? Family.IPv4 : Family.IPv6;

    /// <summary>0.0.0.0 or ::, which also stands for the * of (*,G).</summary>
    public bool IsAny => High == 0 && Low is 0 or Mapped;

    public bool IsMulticast => Family is Family.IPv4 ? (uint)Low >> 28 == 0xE : High >> 56 == 0xFF;

    /// <summary>An address that a host can send from: not unspecified, loopback, multicast or reserved.</summary>
    public bool IsUnicast => Family is Family.IPv4 ? (uint)Low >> 24 is > 0 and < 224 and not 127 : !IsMulticast && (High != 0 || Low > 1);

    /// <summary>fe80::/10.</summary>
    public bool IsLinkLocal => High >> 54 == 0xFE80 >> 6;

    /// <summary>A group that routers may forward: outside 224.0.0.0/24, or wider than link-local scope.</summary>
    public bool IsRoutableGroup => IsMulticast && (Family is Family.IPv4 ? (uint)Low >> 8 != 0xE00000 : (High >> 48 & 0xF) > 2);

    /// <summary>In 232.0.0.0/8 or FF3x::/32 (RFC 4607).</summary>
    public bool IsSourceSpecific => Family is Family.IPv4 ? (uint)Low >> 24 == 232 : (High >> 32 & 0xFFF0_FFFF) == 0xFF30_0000;

    /// <summary>
    /// An IPv4 address as IPv6 PIM knows a PE by it (RFC 6037, 5.1). It is written in the mapped form, and held with one more bit set,
    /// in a reserved range, so that it is of that family.
    /// </summary>
    public Address InIPv6 => Family is Family.IPv4 ? new(0, Low | Lifted) : this;

    /// <summary>The reverse of <see cref="InIPv6"/>. Any other address stays as it is.</summary>
    public Address InIPv4 => High == 0 && Low >> 32 == (Mapped | Lifted) >> 32 ? new(0, Low & ~Lifted) : this;

    private UInt128 Bits => new(High, Low);

    public static Address Any(Family family) => new(0, family.Pick(Mapped, 0UL));

    /// <summary>Reads four or sixteen bytes in network order.</summary>
    public static Address Read(ReadOnlySpan<byte> bytes) => bytes.Length == 4
        ? new(0, Mapped | BinaryPrimitives.ReadUInt32BigEndian(bytes))
        : new(BinaryPrimitives.ReadUInt64BigEndian(bytes), BinaryPrimitives.ReadUInt64BigEndian(bytes[8..]));

    public static Address Parse(string text) =>
        TryParse(text, out var address) ? address : throw new FormatException($"'{text}' is not an IP address.");

    /// <summary>Accepts four decimal octets or IPv6 text, and none of inet_aton's short, octal or scoped forms.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Address address)
    {
        address = default;
        if (!text.Contains(':')) return TryParseDotted(text, out address);
        if (text.ContainsAny('%', '[') || !IPAddress.TryParse(text, out var parsed)) return false;
        address = From(parsed);
        return parsed.AddressFamily is AddressFamily.InterNetworkV6 && address.Family is Family.IPv6;
    }

    public static Address From(IPAddress address) => Read(address.GetAddressBytes());

    public static bool operator <(Address a, Address b) => a.Bits < b.Bits;

    public static bool operator >(Address a, Address b) => a.Bits > b.Bits;

    public static bool operator <=(Address a, Address b) => a.Bits <= b.Bits;

    public static bool operator >=(Address a, Address b) => a.Bits >= b.Bits;

    /// <summary>Writes four or sixteen bytes in network order, and returns how many.</summary>
    public int Write(Span<byte> destination)
    {
        if (Family is Family.IPv4) BinaryPrimitives.WriteUInt32BigEndian(destination, (uint)Low);
        else BinaryPrimitives.WriteUInt128BigEndian(destination, InIPv4.Bits);
        return Family.AddressBytes;
    }

    /// <summary>The address that many places further on.</summary>
    public Address Plus(uint offset) => From(Bits + offset);

    /// <summary>The first <paramref name="length"/> bits, and zeros after them.</summary>
    public Address Masked(int length)
    {
        var hostBits = Family.AddressBits - length;
        return hostBits == 128 ? default : From(Bits >> hostBits << hostBits);
    }

    public IPAddress ToIPAddress()
    {
        Span<byte> bytes = stackalloc byte[16];
        return new IPAddress(bytes[..Write(bytes)]);
    }

    public int CompareTo(Address other) => Bits.CompareTo(other.Bits);

    // The default would fold each half to 32 bits first, which lets a sender choose addresses that collide.
    public override int GetHashCode() => HashCode.Combine((uint)High, (uint)(High >> 32), (uint)Low, (uint)(Low >> 32));

    /// <summary>IPv6 is in upper case, as the command language shows it.</summary>
    public override string ToString() => ToIPAddress().ToString().ToUpperInvariant();

    private static Address From(UInt128 bits) => new((ulong)(bits >> 64), (ulong)bits);

    private static bool TryParseDotted(ReadOnlySpan<char> text, out Address address)
    {
        address = default;
        Span<byte> octets = stackalloc byte[4];
        var count = 0;
        foreach (var part in text.Split('.'))
        {
            if (count == 4 || !byte.TryParse(text[part], System.Globalization.NumberStyles.None, null, out octets[count++])) return false;
        }

        if (count == 4) address = Read(octets);
        return count == 4;
    }
}
