using System.Numerics;

namespace Fabric.Protocols.Membership.Wire;

/// <summary>
/// The times in a query: exact while the top bit is clear, and else three bits of exponent and a mantissa (RFC 9776, 4.1.1).
/// </summary>
internal static class FloatingCode
{
    public static int Decode(int code, int mantissaBits)
    {
        var one = 1 << mantissaBits;
        return code < one << 3 ? code : (code & one - 1 | one) << (code >> mantissaBits & 7) + 3;
    }

    /// <summary>Rounds down, and stops at the largest code.</summary>
    public static int Encode(int value, int mantissaBits)
    {
        var one = 1 << mantissaBits;
        if (value < one << 3) return value;
        var exponent = BitOperations.Log2((uint)value) - mantissaBits - 3;
        return exponent > 7 ? (one << 4) - 1 : one << 3 | exponent << mantissaBits | value >> exponent + 3 & one - 1;
    }

    /// <summary>Rounds up, and stops at the largest code.</summary>
    public static int EncodeUp(int value, int mantissaBits) =>
        Math.Min(Encode(value - 1, mantissaBits) + 1, (1 << mantissaBits + 4) - 1);
}
