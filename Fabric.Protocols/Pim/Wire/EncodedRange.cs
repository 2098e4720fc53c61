using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>An encoded group with the flags that the BSR mechanism gives it (RFC 5059, 4).</summary>
/// <param name="Prefix">The groups.</param>
/// <param name="IsBidir">The B bit.</param>
/// <param name="IsZone">The Z bit: the range is an administratively scoped zone.</param>
internal readonly record struct EncodedRange(Prefix Prefix, bool IsBidir = false, bool IsZone = false)
{
    private const int BidirFlag = 0x80, ZoneFlag = 0x01;

    public static int Length(Family family) => 4 + family.AddressBytes;

    public static EncodedRange Read(ref PacketReader reader, Family family)
    {
        var (prefix, flags) = reader.EncodedPrefix(family);
        return new(prefix, (flags & BidirFlag) != 0, (flags & ZoneFlag) != 0);
    }

    public PacketWriter Write(PacketWriter writer) => writer.EncodedPrefix(Prefix, (IsBidir ? BidirFlag : 0) | (IsZone ? ZoneFlag : 0));
}
