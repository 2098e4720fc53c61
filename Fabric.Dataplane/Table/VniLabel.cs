using System.Buffers.Binary;

namespace Fabric.Dataplane.Table;

/// <summary>
/// On a VXLAN tunnel's device, in either direction, a frame has two service tags that hold its VNI. It follows label_of in members.h.
/// </summary>
internal static class VniLabel
{
    public const int Size = 8;

    private const int Offset = 12;

    public static byte[] Put(ReadOnlySpan<byte> frame, int vni) =>
        [.. frame[..Offset], 0x88, 0xA8, 8, (byte)(vni >> 16), 0x88, 0xA8, (byte)(vni >> 8), (byte)vni, .. frame[Offset..]];

    /// <summary>Null if the frame has none.</summary>
    public static int? Read(ReadOnlySpan<byte> frame) =>
        frame.Length >= Offset + Size + 2 && frame[Offset..] is [0x88, 0xA8, 8, var high, 0x88, 0xA8, .. var rest]
            ? high << 16 | BinaryPrimitives.ReadUInt16BigEndian(rest)
            : null;

    public static byte[] Without(ReadOnlySpan<byte> frame) => [.. frame[..Offset], .. frame[(Offset + Size)..]];
}
