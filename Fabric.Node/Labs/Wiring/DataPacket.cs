using System.Buffers.Binary;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Wiring;

/// <summary>The UDP packets of a stream. The payload begins with the stream's number and the packet's, and the rest is zero.</summary>
internal readonly record struct DataPacket(int Stream, int Number)
{
    public const ushort Port = 5001;
    public const int MinSize = 8;
    public const int UdpHeaderLength = 8;

    public static int MaxSize(Family family) => End.Mtu - Datagram.HeaderLength(family, routerAlert: false) - UdpHeaderLength;

    public static DataPacket? Read(Datagram packet)
    {
        var udp = packet.Payload.Span;
        if (packet.Protocol is not IpProtocol.Udp || udp.Length < UdpHeaderLength + MinSize) return null;
        return BinaryPrimitives.ReadUInt16BigEndian(udp[2..]) == Port
            ? new(BinaryPrimitives.ReadInt32BigEndian(udp[8..]), BinaryPrimitives.ReadInt32BigEndian(udp[12..]))
            : null;
    }

    /// <summary>Whether a host would take the frame: untagged, to the group's MAC address, with TTL left and a right checksum.</summary>
    public static bool IsSound(byte[] frame, Datagram packet) => IsUntagged(frame)
        && MacAddress.Read(frame) == MacAddress.OfGroup(packet.Destination)
        && packet.Ttl > 0
        && Checksum.Of(packet.Source, packet.Destination, IpProtocol.Udp, packet.Payload.Span) == 0;

    public static bool IsUntagged(byte[] frame) => frame is not [_, _, _, _, _, _, _, _, _, _, _, _, 0x81, 0, ..];

    public void WritePayload(Span<byte> payload)
    {
        BinaryPrimitives.WriteInt32BigEndian(payload, Stream);
        BinaryPrimitives.WriteInt32BigEndian(payload[4..], Number);
    }

    public Datagram ToDatagram(Channel channel, StreamShape shape)
    {
        var udp = new byte[UdpHeaderLength + shape.Size];
        BinaryPrimitives.WriteUInt32BigEndian(udp, Port << 16 | Port);
        BinaryPrimitives.WriteUInt16BigEndian(udp.AsSpan(4), (ushort)udp.Length);
        WritePayload(udp.AsSpan(UdpHeaderLength));

        // A checksum of zero would mean that there is none (RFC 768).
        var checksum = Checksum.Of(channel.Source, channel.Group, IpProtocol.Udp, udp);
        BinaryPrimitives.WriteUInt16BigEndian(udp.AsSpan(6), checksum == 0 ? ushort.MaxValue : checksum);
        return new(channel.Source, channel.Group, IpProtocol.Udp, udp) { Ttl = shape.Ttl, Dscp = 0 };
    }
}
