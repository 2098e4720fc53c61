using System.Buffers.Binary;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Forwarding;

/// <summary>An untagged frame of multicast data, whose IP header the forwarder or the Register's reader has checked.</summary>
internal readonly struct DataFrame(byte[] bytes)
{
    public byte[] Bytes => bytes;

    public Channel Channel => IsIPv4
        ? new(Address.Read(Packet.Slice(12, 4)), Address.Read(Packet.Slice(16, 4)))
        : new(Address.Read(Packet.Slice(8, 16)), Address.Read(Packet.Slice(24, 16)));

    public int PacketLength => Packet.Length;

    /// <summary>The same for two copies of one packet that have come by different ways.</summary>
    public int Fingerprint
    {
        get
        {
            var hash = default(HashCode);
            hash.AddBytes(IsIPv4 ? Packet[4..8] : []);
            hash.AddBytes(Packet[(IsIPv4 ? 12 : 8)..]);
            return hash.ToHashCode();
        }
    }

    private bool IsIPv4 => bytes[IpFrame.EthernetLength] >> 4 == 4;

    /// <summary>Without the frame's padding.</summary>
    private ReadOnlySpan<byte> Packet
    {
        get
        {
            var packet = bytes.AsSpan(IpFrame.EthernetLength);
            var length = IsIPv4
                ? BinaryPrimitives.ReadUInt16BigEndian(packet[2..])
                : 40 + BinaryPrimitives.ReadUInt16BigEndian(packet[4..]);
            return packet[..Math.Clamp(length, IsIPv4 ? 20 : 40, packet.Length)];
        }
    }

    public static byte[] Around(ReadOnlySpan<byte> packet, Address group)
    {
        var frame = new byte[IpFrame.EthernetLength + packet.Length];
        MacAddress.OfGroup(group).Write(frame);
        BinaryPrimitives.WriteUInt16BigEndian(frame.AsSpan(12), group.Family.Pick<ushort>(0x0800, 0x86DD));
        packet.CopyTo(frame.AsSpan(IpFrame.EthernetLength));
        return frame;
    }

    /// <summary>The packet as it goes into a tunnel, with one hop less; null if it has none left.</summary>
    public byte[]? Routed()
    {
        var packet = Packet.ToArray();
        if (packet[IsIPv4 ? 8 : 7]-- <= 1) return null;
        if (!IsIPv4) return packet;
        (packet[10], packet[11]) = (0, 0);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(10), Checksum.Of(packet.AsSpan(0, (packet[0] & 0xF) * 4)));
        return packet;
    }
}
