using System.Buffers.Binary;

namespace Fabric.Dataplane.Hosting;

/// <summary>The one's complement sum of RFC 1071. Over bytes that hold a right checksum it is <see cref="Valid"/>.</summary>
internal static class InternetSum
{
    public const ushort Valid = 0xFFFF;

    public static ushort Of(ReadOnlySpan<byte> bytes, int start = 0)
    {
        long sum = start;
        for (var i = 0; i < bytes.Length; i++) sum += i % 2 == 0 ? bytes[i] << 8 : bytes[i];
        while (sum > ushort.MaxValue) sum = (sum & ushort.MaxValue) + (sum >> 16);
        return (ushort)sum;
    }

    /// <summary>RFC 768, and RFC 8200, 8.1.</summary>
    public static ushort OfPseudoHeader(HostPacket packet)
    {
        Span<byte> addresses = stackalloc byte[32];
        var length = packet.Source.Write(addresses);
        length += packet.Destination.Write(addresses[length..]);
        return Of(addresses[..length], packet.Protocol + packet.Payload.Length);
    }

    /// <summary>Writes the checksum of the bytes into them.</summary>
    public static void Seal(Span<byte> bytes, int offset, int start = 0)
    {
        bytes.Slice(offset, 2).Clear();
        BinaryPrimitives.WriteUInt16BigEndian(bytes[offset..], (ushort)~Of(bytes, start));
    }
}
