using System.Globalization;

namespace Fabric.Protocols.Addressing;

/// <summary>An address with a mask length: an interface's address, or, with its host bits clear, a network.</summary>
internal readonly record struct Prefix(Address Address, int Length) : IComparable<Prefix>
{
    public Family Family => Address.Family;

    public Prefix Network => new(Address.Masked(Length), Length);

    /// <summary>The highest address that it contains.</summary>
    public Address Last
    {
        get
        {
            var hostBits = Length == Family.AddressBits ? 0 : UInt128.MaxValue >> 128 - Family.AddressBits + Length;
            return new(Address.High | (ulong)(hostBits >> 64), Address.Low | (ulong)hostBits);
        }
    }

    public static Prefix Host(Address address) => new(address, address.Family.AddressBits);

    public static Prefix Parse(string text) =>
        TryParse(text, out var prefix) ? prefix : throw new FormatException($"'{text}' is not an address with a prefix length.");

    public static bool TryParse(ReadOnlySpan<char> text, out Prefix prefix)
    {
        prefix = default;
        var slash = text.IndexOf('/');
        if (slash < 0 || !Address.TryParse(text[..slash], out var address)) return false;
        if (!byte.TryParse(text[(slash + 1)..], NumberStyles.None, null, out var length)) return false;
        if (length > address.Family.AddressBits) return false;
        prefix = new(address, length);
        return true;
    }

    public bool Contains(Address address) => address.Family == Family && address.Masked(Length) == Address.Masked(Length);

    public bool Overlaps(Prefix other) => Contains(other.Address) || other.Contains(Address);

    public int CompareTo(Prefix other) => (Address, Length).CompareTo((other.Address, other.Length));

    public override string ToString() => $"{Address}/{Length}";
}
