namespace Fabric.Protocols.Addressing;

/// <summary>An IP version. The numbers are IANA's address families, as PIM puts them on the wire.</summary>
internal enum Family : byte
{
    IPv4 = 1,
    IPv6 = 2,
}

internal static class Families
{
    public static IReadOnlyList<Family> Both { get; } = [Family.IPv4, Family.IPv6];

    extension(Family family)
    {
        public int AddressBytes => family is Family.IPv4 ? 4 : 16;

        public int AddressBits => family.AddressBytes * 8;

        /// <summary>Picks the spelling or the constant that belongs to this family.</summary>
        public T Pick<T>(T ipv4, T ipv6) => family is Family.IPv4 ? ipv4 : ipv6;
    }
}
