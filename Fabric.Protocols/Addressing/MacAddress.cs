using System.Buffers.Binary;

namespace Fabric.Protocols.Addressing;

/// <summary>An Ethernet address, in the low 48 bits.</summary>
internal readonly record struct MacAddress(ulong Bits)
{
    /// <summary>The IPv6 link-local address that this address gives by modified EUI-64 (RFC 4291, appendix A).</summary>
    public Address LinkLocal => new(0xFE80UL << 48, (Bits >> 24 ^ 0x02_0000) << 40 | 0xFFFEUL << 24 | Bits & 0xFF_FFFF);

    /// <summary>Whether it names a group of stations, or all.</summary>
    public bool IsGroup => (Bits >> 40 & 1) == 1;

    /// <summary>As the command line writes it, such as 0100-5e01-0101.</summary>
    public string Dashed => $"{Bits >> 32:x4}-{Bits >> 16 & 0xFFFF:x4}-{Bits & 0xFFFF:x4}";

    /// <summary>A virtual device's locally administered address: its kind, 28 bits of its chassis' identifier, and its number.</summary>
    public static MacAddress OfInterface(uint chassis, InterfaceName name) =>
        new((name.IsTunnel ? 0x0AUL : name.IsMTunnel ? 0x0EUL : name.IsProviderSide ? 0x12UL : 0x06UL) << 40
            | (ulong)(chassis >> 4) << 12 | (uint)name.Index);

    /// <summary>Where a group's frames are sent (RFC 1112, 6.4; RFC 2464, 7).</summary>
    public static MacAddress OfGroup(Address group) =>
        new(group.Family.Pick(0x0100_5E00_0000UL | group.Low & 0x7F_FFFF, 0x3333_0000_0000UL | group.Low & 0xFFFF_FFFF));

    public static MacAddress Read(ReadOnlySpan<byte> bytes) =>
        new((ulong)BinaryPrimitives.ReadUInt16BigEndian(bytes) << 32 | BinaryPrimitives.ReadUInt32BigEndian(bytes[2..]));

    public void Write(Span<byte> destination)
    {
        BinaryPrimitives.WriteUInt16BigEndian(destination, (ushort)(Bits >> 32));
        BinaryPrimitives.WriteUInt32BigEndian(destination[2..], (uint)Bits);
    }

    public override string ToString() => string.Join(':', $"{Bits:x12}".Chunk(2).Select(pair => new string(pair)));
}
