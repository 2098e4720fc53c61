using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>Where a fragment belongs in the payload of its packet.</summary>
internal readonly record struct Fragment(uint Id, int Offset, bool HasMore);

/// <summary>The bytes of an IPv4 (RFC 791) or IPv6 (RFC 8200) packet. Of IPv6's extension headers it knows only Fragment.</summary>
internal sealed class IpPacket
{
    private const int IPv4Header = 20, IPv6Header = 40, FragmentHeader = 8, DontFragment = 0x4000, MoreFragments = 0x2000;
    private const ushort IPv4Type = 0x0800, IPv6Type = 0x86DD;
    private const byte FragmentProtocol = 44;

    private IpPacket(byte[] bytes) => Bytes = bytes;

    public byte[] Bytes { get; }

    public Family Family => Bytes[0] >> 4 == 4 ? Family.IPv4 : Family.IPv6;

    public ushort EtherType => Family.Pick(IPv4Type, IPv6Type);

    public Address Source => Address.Read(Bytes.AsSpan(Family.Pick(12, 8), Family.AddressBytes));

    public Address Destination => Address.Read(Bytes.AsSpan(Family.Pick(16, 24), Family.AddressBytes));

    public byte HopLimit => Bytes[Family.Pick(8, 7)];

    /// <summary>Null for a whole packet.</summary>
    public Fragment? Fragment => Family switch
    {
        Family.IPv4 when (Word(6) & 0x3FFF) != 0 => new(Word(4), (Word(6) & 0x1FFF) * 8, (Word(6) & MoreFragments) != 0),
        Family.IPv6 when HasFragmentHeader => new((uint)Word(44) << 16 | Word(46), Word(42) & ~7, (Word(42) & 1) != 0),
        _ => null,
    };

    /// <summary>The header's fields and a copy of the payload, or of a fragment's part of it.</summary>
    public HostPacket Content => new(Source, Destination, Bytes[Family.Pick(9, HasFragmentHeader ? IPv6Header : 6)], Bytes[HeaderLength..])
    {
        HopLimit = HopLimit,
        Dscp = (byte)(Word(0) >> Family.Pick(2, 6) & 0x3F),
    };

    private bool HasFragmentHeader => Family is Family.IPv6 && Bytes[6] == FragmentProtocol;

    private int HeaderLength => Family.Pick((Bytes[0] & 0xF) * 4, IPv6Header + (HasFragmentHeader ? FragmentHeader : 0));

    /// <summary>Reads what follows a frame's MAC addresses and any tags. Null unless it is a sound IP packet.</summary>
    public static IpPacket? Read(ReadOnlySpan<byte> typeAndPayload)
    {
        if (typeAndPayload.Length < 2 + IPv4Header) return null;
        var ip = typeAndPayload[2..];
        var length = (BinaryPrimitives.ReadUInt16BigEndian(typeAndPayload), ip[0] >> 4) switch
        {
            (IPv4Type, 4) => BinaryPrimitives.ReadUInt16BigEndian(ip[2..]),
            (IPv6Type, 6) => IPv6Header + BinaryPrimitives.ReadUInt16BigEndian(ip[4..]),
            _ => 0,
        };
        if (length < IPv4Header || length > ip.Length) return null;
        var packet = new IpPacket([.. ip[..length]]);
        if (packet.HeaderLength < IPv4Header || packet.HeaderLength > length) return null;
        var isSound = packet.Family is Family.IPv4
            ? InternetSum.Of(ip[..packet.HeaderLength]) == InternetSum.Valid
            : packet is { Source.Family: Family.IPv6, Destination.Family: Family.IPv6 };
        return isSound ? packet : null;
    }

    public static IpPacket Of(HostPacket content, uint id = 0) => Of(content, new Fragment(id, 0, HasMore: false));

    /// <summary>The packet as the next router gets it.</summary>
    public IpPacket Forwarded()
    {
        byte[] copy = [.. Bytes];
        copy[Family.Pick(8, 7)]--;
        if (Family is Family.IPv4) InternetSum.Seal(copy.AsSpan(0, HeaderLength), 10);
        return new(copy);
    }

    /// <summary>The pieces in which a router sends it on. There are none if it is too big and only its source may fragment it.</summary>
    public List<IpPacket> InTransit(int mtu)
    {
        if (Bytes.Length <= mtu) return [this];
        return Family is Family.IPv4 && (Word(6) & DontFragment) == 0 ? Split(Content, Fragment ?? new(Word(4), 0, false), mtu) : [];
    }

    /// <summary>The pieces in which a source sends a packet.</summary>
    public static List<IpPacket> FromSource(HostPacket content, uint id, int mtu) =>
        Of(content, id) is var whole && whole.Bytes.Length <= mtu ? [whole] : Split(content, new(id, 0, false), mtu);

    private static List<IpPacket> Split(HostPacket content, Fragment whole, int mtu)
    {
        var room = (mtu - content.Destination.Family.Pick(IPv4Header, IPv6Header + FragmentHeader)) & ~7;
        return
        [
            .. content.Payload.Chunk(room).Select((part, index) => Of(
                content with { Payload = part },
                new Fragment(whole.Id, whole.Offset + index * room, whole.HasMore || (index + 1) * room < content.Payload.Length))),
        ];
    }

    private static IpPacket Of(HostPacket content, Fragment fragment)
    {
        var (id, offset, hasMore) = fragment;
        var (family, protocol, payload) = (content.Destination.Family, content.Protocol, content.Payload);
        var addresses = new byte[2 * family.AddressBytes];
        content.Destination.Write(addresses.AsSpan(content.Source.Write(addresses)));
        if (family is Family.IPv4)
        {
            byte[] bytes =
            [
                0x45, (byte)(content.Dscp << 2), .. Octets(IPv4Header + payload.Length), .. Octets((int)id),
                .. Octets(offset / 8 | (hasMore ? MoreFragments : 0)), content.HopLimit, protocol, 0, 0, .. addresses, .. payload,
            ];
            InternetSum.Seal(bytes.AsSpan(0, IPv4Header), 10);
            return new(bytes);
        }

        if (offset > 0 || hasMore)
        {
            payload = [protocol, 0, .. Octets(offset | (hasMore ? 1 : 0)), .. Octets((int)(id >> 16)), .. Octets((int)id), .. payload];
            protocol = FragmentProtocol;
        }

        byte[] head = [.. Octets(0x6000 | content.Dscp << 6), 0, 0, .. Octets(payload.Length), protocol, content.HopLimit];
        return new([.. head, .. addresses, .. payload]);
    }

    private static byte[] Octets(int word) => [(byte)(word >> 8), (byte)word];

    private ushort Word(int offset) => BinaryPrimitives.ReadUInt16BigEndian(Bytes.AsSpan(offset));
}
