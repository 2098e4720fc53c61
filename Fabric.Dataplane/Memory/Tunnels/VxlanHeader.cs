using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Tunnels;

/// <summary>The UDP header and that of RFC 7348, 5. It follows vxlan.h.</summary>
internal static class VxlanHeader
{
    public const int Port = 4789, Size = 16;

    // The kernel cannot cut a packet down to less.
    private const int LeastFrame = 26;
    private const byte VniIsValid = 8;

    /// <summary>The VNI of a UDP packet, or null if it is malformed. A checksum is not verified, as section 5 allows.</summary>
    public static int? Read(ReadOnlySpan<byte> udp) =>
        udp.Length >= Size + LeastFrame && BinaryPrimitives.ReadUInt16BigEndian(udp[4..]) == udp.Length && (udp[8] & VniIsValid) != 0
            ? (int)(BinaryPrimitives.ReadUInt32BigEndian(udp[12..]) >> 8)
            : null;

    public static HostPacket Around(byte[] frame, int vni, Address source, Address destination)
    {
        byte[] udp = [0, 0, Port >> 8, Port & 0xFF, 0, 0, 0, 0, VniIsValid, 0, 0, 0, 0, 0, 0, 0, .. frame];
        BinaryPrimitives.WriteUInt16BigEndian(udp, (ushort)(0xC000 | Replicator.HashOfMacs(frame)));
        BinaryPrimitives.WriteUInt16BigEndian(udp.AsSpan(4), (ushort)udp.Length);
        BinaryPrimitives.WriteInt32BigEndian(udp.AsSpan(12), vni << 8);
        var packet = new HostPacket(source, destination, (byte)TunnelProtocol.Vxlan, udp) { Dscp = DscpOf(frame) };
        if (source.Family is Family.IPv4) return packet;

        // Over IPv6 a host drops UDP without a checksum (RFC 8200, 8.1).
        InternetSum.Seal(udp, 6, InternetSum.OfPseudoHeader(packet));
        if (udp[6..8] is [0, 0]) udp[6] = udp[7] = 0xFF;
        return packet;
    }

    private static byte DscpOf(ReadOnlySpan<byte> frame) => frame[12..] switch
    {
        [8, 0, _, var tos, ..] => (byte)(tos >> 2),
        [0x86, 0xDD, var high, var low, ..] => (byte)((high & 0xF) << 2 | low >> 6),
        _ => 0,
    };
}
