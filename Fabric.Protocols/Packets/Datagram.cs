using System.Buffers.Binary;

namespace Fabric.Protocols.Packets;

/// <summary>An IP packet of either family. <see cref="IpFrame"/> reads and writes it.</summary>
internal sealed record Datagram(Address Source, Address Destination, IpProtocol Protocol, ReadOnlyMemory<byte> Payload)
{
    public Family Family => Destination.Family;

    /// <summary>The TTL, or the hop limit.</summary>
    public byte Ttl { get; init; } = 1;

    /// <summary>Network control (CS6), unless set.</summary>
    public byte Dscp { get; init; } = 48;

    public bool HasRouterAlert { get; init; }

    /// <summary>For IGMP, ICMPv6 and PIM, which cover a pseudo-header in IPv6 and none in IPv4.</summary>
    public bool HasRightChecksum => ChecksumOf(Payload.Span) == 0;

    /// <summary>A packet of an IGMP, ICMPv6 or PIM message, whose checksum is filled in.</summary>
    public static Datagram Checksummed(Address source, Address destination, IpProtocol protocol, byte[] message)
    {
        var datagram = new Datagram(source, destination, protocol, message);
        BinaryPrimitives.WriteUInt16BigEndian(message.AsSpan(2), datagram.ChecksumOf(message));
        return datagram;
    }

    /// <summary>The bytes before the payload, which count against the MTU.</summary>
    public static int HeaderLength(Family family, bool routerAlert) => routerAlert ? family.Pick(24, 48) : family.Pick(20, 40);

    private ushort ChecksumOf(ReadOnlySpan<byte> message) =>
        Family is Family.IPv4 ? Checksum.Of(message) : Checksum.Of(Source, Destination, Protocol, message);
}

internal enum IpProtocol : byte
{
    HopByHop = 0,
    Igmp = 2,
    Tcp = 6,
    Udp = 17,
    Gre = 47,
    IcmpV6 = 58,
    Pim = 103,
}
