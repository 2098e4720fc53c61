using System.Buffers.Binary;

namespace Fabric.Protocols.Packets;

/// <summary>An Ethernet frame around an IPv4 (RFC 791) or IPv6 (RFC 8200) packet.</summary>
internal static class IpFrame
{
    public const int EthernetLength = 14;

    private const ushort IPv4Type = 0x0800;
    private const ushort IPv6Type = 0x86DD;
    private const ushort VlanType = 0x8100;
    private const byte IPv4RouterAlert = 148;
    private const byte IPv6RouterAlert = 5;

    /// <summary>Reads a frame, passing over any VLAN tags. The payload is a slice of the frame.</summary>
    public static Parsed<Datagram> Parse(ReadOnlyMemory<byte> frame)
    {
        var reader = new PacketReader(frame.Span);
        reader.Bytes(12);
        var type = reader.UInt16();
        for (; type == VlanType; type = reader.UInt16()) reader.UInt16();
        var packet = frame[^reader.Remaining..];
        return type switch
        {
            IPv4Type => ParseIPv4(packet),
            IPv6Type => ParseIPv6(packet),
            _ => new Malformed(reader.Fault ?? "the frame holds no IP packet"),
        };
    }

    /// <summary>A frame to the packet's group, unless <paramref name="to"/> names another address.</summary>
    public static byte[] Write(Datagram datagram, MacAddress from, MacAddress? to = null)
    {
        var headerLength = Datagram.HeaderLength(datagram.Family, datagram.HasRouterAlert);
        var frame = new byte[EthernetLength + headerLength + datagram.Payload.Length];
        (to ?? MacAddress.OfGroup(datagram.Destination)).Write(frame);
        from.Write(frame.AsSpan(6));
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(12), datagram.Family.Pick(IPv4Type, IPv6Type));
        var header = frame.AsSpan(EthernetLength, headerLength);
        if (datagram.Family is Family.IPv4) WriteIPv4(datagram, header);
        else WriteIPv6(datagram, header);
        datagram.Payload.Span.CopyTo(frame.AsSpan(EthernetLength + headerLength));
        return frame;
    }

    private static Parsed<Datagram> ParseIPv4(ReadOnlyMemory<byte> packet)
    {
        var bytes = packet.Span;
        if (bytes.Length < 20 || bytes[0] >> 4 != 4) return new Malformed("the IPv4 header is cut short or of another version");
        var (headerLength, length) = ((bytes[0] & 0xF) * 4, BinaryPrimitives.ReadUInt16BigEndian(bytes[2..]));
        if (headerLength < 20 || length < headerLength || length > bytes.Length) return new Malformed("an IPv4 length is wrong");
        if (Checksum.Of(bytes[..headerLength]) != 0) return new Malformed("the IPv4 header checksum is wrong");
        if ((BinaryPrimitives.ReadUInt16BigEndian(bytes[6..]) & 0x3FFF) != 0) return new Malformed("the packet is a fragment");
        return new Datagram(Address.Read(bytes[12..16]), Address.Read(bytes[16..20]), (IpProtocol)bytes[9], packet[headerLength..length])
        {
            Ttl = bytes[8],
            Dscp = (byte)(bytes[1] >> 2),
            HasRouterAlert = HasOption(bytes[20..headerLength], Family.IPv4),
        };
    }

    private static Parsed<Datagram> ParseIPv6(ReadOnlyMemory<byte> packet)
    {
        var reader = new PacketReader(packet.Span);
        var (first, length, protocol, hopLimit) = (reader.UInt32(), (int)reader.UInt16(), (IpProtocol)reader.Byte(), reader.Byte());
        var (source, destination) = protocol is IpProtocol.Pim or IpProtocol.Udp
            ? (reader.Router(Family.IPv6), reader.Router(Family.IPv6))
            : (reader.Address(Family.IPv6), reader.Address(Family.IPv6));
        if (reader.Fault is { } fault) return new Malformed(fault);
        if (first >> 28 != 6 || length > reader.Remaining) return new Malformed("the IPv6 version or length is wrong");

        var (payload, routerAlert) = (packet.Slice(40, length), false);
        if (protocol is IpProtocol.HopByHop)
        {
            var options = payload.Span;
            if (options.Length < 8 || (options[1] + 1) * 8 > options.Length) return new Malformed("the hop-by-hop header is cut short");
            options = options[..((options[1] + 1) * 8)];
            (protocol, routerAlert, payload) = ((IpProtocol)options[0], HasOption(options[2..], Family.IPv6), payload[options.Length..]);
        }

        return new Datagram(source, destination, protocol, payload)
        {
            Ttl = hopLimit,
            Dscp = (byte)(first >> 22 & 0x3F),
            HasRouterAlert = routerAlert,
        };
    }

    /// <summary>Looks for Router Alert. IPv4's option lengths include their two-byte head, and IPv6's do not.</summary>
    private static bool HasOption(ReadOnlySpan<byte> options, Family family)
    {
        while (options.Length >= 2)
        {
            if (options[0] == family.Pick(IPv4RouterAlert, IPv6RouterAlert)) return true;
            var length = options[0] <= family.Pick(1, 0) ? 1 : options[1] + family.Pick(0, 2);
            if (length == 0 || length > options.Length) break;
            options = options[length..];
        }

        return false;
    }

    private static void WriteIPv4(Datagram datagram, Span<byte> header)
    {
        (header[0], header[1]) = ((byte)(0x40 | header.Length / 4), (byte)(datagram.Dscp << 2));
        BinaryPrimitives.WriteUInt16BigEndian(header[2..], (ushort)(header.Length + datagram.Payload.Length));
        (header[8], header[9]) = (datagram.Ttl, (byte)datagram.Protocol);
        datagram.Source.Write(header[12..]);
        datagram.Destination.Write(header[16..]);
        if (datagram.HasRouterAlert) (header[20], header[21]) = (IPv4RouterAlert, 4);
        BinaryPrimitives.WriteUInt16BigEndian(header[10..], Checksum.Of(header));
    }

    private static void WriteIPv6(Datagram datagram, Span<byte> header)
    {
        BinaryPrimitives.WriteUInt32BigEndian(header, 6u << 28 | (uint)datagram.Dscp << 22);
        BinaryPrimitives.WriteUInt16BigEndian(header[4..], (ushort)(header.Length - 40 + datagram.Payload.Length));
        (header[6], header[7]) = ((byte)(datagram.HasRouterAlert ? IpProtocol.HopByHop : datagram.Protocol), datagram.Ttl);
        datagram.Source.Write(header[8..]);
        datagram.Destination.Write(header[24..]);

        // Router Alert for MLD (RFC 2711), then two bytes of padding.
        ReadOnlySpan<byte> hopByHop = [(byte)datagram.Protocol, 0, IPv6RouterAlert, 2, 0, 0, 1, 0];
        if (datagram.HasRouterAlert) hopByHop.CopyTo(header[40..]);
    }
}
