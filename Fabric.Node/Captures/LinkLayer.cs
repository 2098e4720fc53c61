using System.Buffers.Binary;

namespace Fabric.Node.Captures;

/// <summary>The link types of a capture that can be read, by their numbers in the pcap registry.</summary>
internal static class LinkLayer
{
    private const int Ethernet = 1, Raw = 101, Cooked = 113, RawIPv4 = 228, RawIPv6 = 229, Cooked2 = 276;
    private const ushort IPv4Type = 0x0800, IPv6Type = 0x86DD;

    public static string? Refusal(int linkType) => linkType is Ethernet or Raw or Cooked or RawIPv4 or RawIPv6 or Cooked2
        ? null
        : $"link type {linkType} is not Ethernet, Linux cooked or raw IP";

    /// <summary>As a line card gets it, in Ethernet and untagged; null unless it holds IP. Its VLANs are added to the list.</summary>
    public static byte[]? Untagged(CapturedFrame frame, List<int> vlans)
    {
        ReadOnlySpan<byte> bytes = frame.Bytes;
        var (typeAt, length) = frame.LinkType switch { Ethernet => (12, 14), Cooked => (14, 16), Cooked2 => (0, 20), _ => (0, 0) };
        if (bytes.Length <= length) return null;
        var type = length > 0 ? BinaryPrimitives.ReadUInt16BigEndian(bytes[typeAt..]) : bytes[0] >> 4 == 6 ? IPv6Type : IPv4Type;
        for (bytes = bytes[length..]; type is 0x8100 or 0x88A8 or 0x9100 && bytes.Length >= 4; bytes = bytes[4..])
        {
            vlans.Add(BinaryPrimitives.ReadUInt16BigEndian(bytes) & 0xFFF);
            type = BinaryPrimitives.ReadUInt16BigEndian(bytes[2..]);
        }

        return type is IPv4Type or IPv6Type ? [.. new byte[12], (byte)(type >> 8), (byte)type, .. bytes] : null;
    }
}
