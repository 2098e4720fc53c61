using System.Buffers.Binary;
using System.Globalization;

namespace Fabric.Protocols.Vpns;

/// <summary>
/// A route distinguisher or a route target, which are written alike (RFC 4364, 4.2): a type in the top 16 bits,
/// then who assigned it, then their number.
/// </summary>
internal readonly record struct VpnTag(ulong Bits) : IComparable<VpnTag>
{
    private const int ShortAs = 0, IPv4Address = 1, LongAs = 2;

    public int Type => (int)(Bits >> 48);

    /// <summary>Reads 100:1, 192.0.2.1:1 or 4200000000:1.</summary>
    public static VpnTag? Parse(string text)
    {
        if (text.Split(':') is not [var by, var assigned] || Whole(assigned) is not { } number) return null;
        if (Whole(by) is <= ushort.MaxValue and { } low) return new((ulong)low << 32 | number);
        if (number > ushort.MaxValue) return null;
        if (Whole(by) is { } high) return new((ulong)LongAs << 48 | (ulong)high << 16 | number);
        return Address.TryParse(by, out var address) ? new((ulong)IPv4Address << 48 | (ulong)(uint)address.Low << 16 | number) : null;
    }

    public int CompareTo(VpnTag other) => Bits.CompareTo(other.Bits);

    public override string ToString()
    {
        Span<byte> bytes = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, Bits);
        return Type switch
        {
            ShortAs => $"{(ushort)(Bits >> 32)}:{(uint)Bits}",
            IPv4Address => $"{Address.Read(bytes[2..6])}:{(ushort)Bits}",
            LongAs => $"{(uint)(Bits >> 16)}:{(ushort)Bits}",
            _ => $"0x{Bits:x16}",
        };
    }

    private static uint? Whole(string word) => uint.TryParse(word, NumberStyles.None, null, out var number) ? number : null;
}
