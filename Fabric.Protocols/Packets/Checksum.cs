using System.Buffers.Binary;

namespace Fabric.Protocols.Packets;

/// <summary>The Internet checksum (RFC 1071). Over bytes that hold a right checksum it is zero.</summary>
internal static class Checksum
{
    public static ushort Of(ReadOnlySpan<byte> bytes) => Fold(Sum(bytes));

    /// <summary>With the pseudo-header of RFC 768 or RFC 8200, 8.1.</summary>
    public static ushort Of(Address source, Address destination, IpProtocol protocol, ReadOnlySpan<byte> bytes)
    {
        Span<byte> addresses = stackalloc byte[32];
        var length = source.Write(addresses);
        length += destination.Write(addresses[length..]);
        return Fold(Sum(addresses[..length]) + (ulong)protocol + (ulong)bytes.Length + Sum(bytes));
    }

    private static ulong Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = 0UL;
        for (; bytes.Length >= 4; bytes = bytes[4..]) sum += BinaryPrimitives.ReadUInt32BigEndian(bytes);
        for (var i = 0; i < bytes.Length; i++) sum += (ulong)bytes[i] << (i % 2 == 0 ? 8 : 0);
        return sum;
    }

    private static ushort Fold(ulong sum)
    {
        while (sum > ushort.MaxValue) sum = (sum & ushort.MaxValue) + (sum >> 16);
        return (ushort)~sum;
    }
}
