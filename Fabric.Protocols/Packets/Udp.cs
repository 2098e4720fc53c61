using System.Buffers.Binary;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Packets;

/// <summary>The UDP header (RFC 768).</summary>
internal static class Udp
{
    public const int HeaderLength = 8;

    /// <summary>Both are zero in a packet that is too short to have them.</summary>
    public static (int Source, int Destination) PortsOf(Datagram datagram)
    {
        var reader = new PacketReader(datagram.Payload.Span);
        return (reader.UInt16(), reader.UInt16());
    }

    /// <summary>A reader at the payload, which has failed if the header is not sound. Only IPv4 may go without a checksum.</summary>
    public static PacketReader Open(Datagram datagram, bool needsChecksum = false)
    {
        var reader = new PacketReader(datagram.Payload.Span);
        var (_, length, checksum) = (reader.UInt32(), reader.UInt16(), reader.UInt16());
        if (length != datagram.Payload.Length) reader.Fail("the UDP length is wrong");
        if (checksum == 0 ? needsChecksum || datagram.Family is Family.IPv6 : ChecksumOf(datagram) != 0)
            reader.Fail("the UDP checksum is wrong", Counter.BadChecksum);
        return reader;
    }

    public static Datagram Seal(Address source, int sourcePort, Address destination, int destinationPort, ReadOnlySpan<byte> payload)
    {
        var length = HeaderLength + payload.Length;
        var udp = new PacketWriter(length).UInt16(sourcePort).UInt16(destinationPort).UInt16(length).UInt16(0).Bytes(payload).ToArray();
        var datagram = new Datagram(source, destination, IpProtocol.Udp, udp);
        BinaryPrimitives.WriteUInt16BigEndian(udp.AsSpan(6), ChecksumOf(datagram) is > 0 and var checksum ? checksum : ushort.MaxValue);
        return datagram;
    }

    private static ushort ChecksumOf(Datagram udp) => Checksum.Of(udp.Source, udp.Destination, IpProtocol.Udp, udp.Payload.Span);
}
