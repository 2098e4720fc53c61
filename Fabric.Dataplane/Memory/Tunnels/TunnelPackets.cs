using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory.Tunnels;

/// <summary>The IP header around a GRE or VXLAN packet. It follows read_outer in tunnel.h.</summary>
/// <param name="Protocol">Which of the two.</param>
/// <param name="Local">Its destination.</param>
/// <param name="Remote">Its source.</param>
/// <param name="Payload">Where the GRE or UDP packet lies in the frame.</param>
/// <param name="Fault">Why no tunnel can take it.</param>
internal readonly record struct OuterHeader(TunnelProtocol Protocol, Address Local, Address Remote, Range Payload, ForwarderDrop? Fault)
{
    private const int Ethernet = 14, IPv4Header = 20, IPv6Header = 40, FragmentHeader = 44, DestinationOptions = 60;

    /// <summary>Null unless the frame is GRE or VXLAN.</summary>
    public static OuterHeader? Read(ReadOnlySpan<byte> frame) => frame switch
    {
        [_, _, _, _, _, _, _, _, _, _, _, _, 8, 0, .. { Length: >= IPv4Header } ip] => ReadIPv4(ip),
        [_, _, _, _, _, _, _, _, _, _, _, _, 0x86, 0xDD, .. { Length: >= IPv6Header } ip] => ReadIPv6(ip),
        _ => null,
    };

    /// <summary>Whether a header of that protocol there begins what tunnels take. Only a first fragment shows its UDP port.</summary>
    private static bool IsTunneled(ReadOnlySpan<byte> ip, byte protocol, int at, bool isFirst) => protocol == (byte)TunnelProtocol.Gre
        || (protocol == (byte)TunnelProtocol.Vxlan && isFirst && (ByteAt(ip, at + 2) << 8 | ByteAt(ip, at + 3)) == VxlanHeader.Port);

    private static OuterHeader? ReadIPv4(ReadOnlySpan<byte> ip)
    {
        var (header, length) = ((ip[0] & 0xF) * 4, BinaryPrimitives.ReadUInt16BigEndian(ip[2..]));
        if (!IsTunneled(ip, ip[9], header, (BinaryPrimitives.ReadUInt16BigEndian(ip[6..]) & 0x1FFF) == 0)) return null;
        var isSound = ip[0] >> 4 == 4 && header >= IPv4Header && length >= header && length <= ip.Length
            && InternetSum.Of(ip[..header]) == InternetSum.Valid;
        var isFragment = (BinaryPrimitives.ReadUInt16BigEndian(ip[6..]) & 0x3FFF) != 0;
        return Of(ip[9], ip[16..20], ip[12..16], header, length, isSound, isFragment);
    }

    private static OuterHeader? ReadIPv6(ReadOnlySpan<byte> ip)
    {
        var (next, header, length) = (ip[6], IPv6Header, IPv6Header + BinaryPrimitives.ReadUInt16BigEndian(ip[4..]));

        // RFC 2473, 5.1: Linux sends a Tunnel Encapsulation Limit unless it is told not to.
        if (next == DestinationOptions) (next, header) = (ByteAt(ip, header), header + 8 + ByteAt(ip, header + 1) * 8);
        var isFragment = next == FragmentHeader;
        var isFirst = !isFragment || (ByteAt(ip, header + 2) | ByteAt(ip, header + 3) >> 3) == 0;
        if (isFragment) next = ByteAt(ip, header);
        if (!IsTunneled(ip, next, header + (isFragment ? 8 : 0), isFirst) || Address.Read(ip[24..40]).Family is Family.IPv4) return null;
        return Of(next, ip[24..40], ip[8..24], header, length, ip[0] >> 4 == 6 && length >= header && length <= ip.Length, isFragment);
    }

    private static OuterHeader Of(
        byte protocol, ReadOnlySpan<byte> local, ReadOnlySpan<byte> remote, int header, int length, bool isSound, bool isFragment) => new(
        (TunnelProtocol)protocol, Address.Read(local), Address.Read(remote), (Ethernet + header)..(Ethernet + length),
        !isSound ? ForwarderDrop.Malformed : isFragment ? ForwarderDrop.Unsupported : null);

    private static byte ByteAt(ReadOnlySpan<byte> ip, int offset) => offset < ip.Length ? ip[offset] : default;
}

/// <summary>What a tunnel needs to know of the packet that it carries. It follows read_inner in gre.h.</summary>
internal readonly record struct InnerHeader(int Length, byte Dscp, MacAddress? GroupMac)
{
    public const ushort IPv4Type = 0x0800, IPv6Type = 0x86DD;

    /// <summary>Null unless the bytes begin with a whole packet of that type.</summary>
    public static InnerHeader? Read(ushort type, ReadOnlySpan<byte> ip)
    {
        var family = type == IPv4Type ? Family.IPv4 : Family.IPv6;
        var least = family.Pick(20, 40);
        if (ip.Length < least || ip[0] >> 4 != family.Pick(4, 6)) return null;
        var length = family.Pick(0, least) + BinaryPrimitives.ReadUInt16BigEndian(ip[family.Pick(2, 4)..]);
        if (length < least || length > ip.Length) return null;
        var to = Address.Read(ip.Slice(family.Pick(16, 24), family.AddressBytes));
        var dscp = (byte)(BinaryPrimitives.ReadUInt16BigEndian(ip) >> family.Pick(2, 6) & 0x3F);
        return new(length, dscp, to.IsMulticast && to.Family == family ? MacAddress.OfGroup(to) : null);
    }
}

/// <summary>The header of RFC 2784. It follows read_gre in gre.h.</summary>
internal readonly record struct GreHeader(ushort Type, int Length, ForwarderDrop? Fault = null)
{
    // Section 2.3: bits 1 to 5, which hold a key and a sequence number, and any version but 0 are grounds to discard.
    private const int HasChecksum = 0x8000, MustBeZero = 0x7C07, Plain = 4;

    public static GreHeader Read(ReadOnlySpan<byte> gre)
    {
        if (gre.Length < Plain) return new(0, 0, ForwarderDrop.Malformed);
        var (flags, type) = (BinaryPrimitives.ReadUInt16BigEndian(gre), BinaryPrimitives.ReadUInt16BigEndian(gre[2..]));
        if ((flags & MustBeZero) != 0 || type is not (InnerHeader.IPv4Type or InnerHeader.IPv6Type))
            return new(0, 0, ForwarderDrop.Unsupported);
        if ((flags & HasChecksum) == 0) return new(type, Plain);
        return new(type, 2 * Plain, gre.Length >= 2 * Plain && InternetSum.Of(gre) == InternetSum.Valid ? null : ForwarderDrop.Malformed);
    }
}
