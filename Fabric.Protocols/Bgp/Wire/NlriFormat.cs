using Fabric.Protocols.Packets;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Bgp.Wire;

/// <summary>
/// How each family writes its destinations and its next hop (RFC 4760, 5; RFC 2545, 3; RFC 4364, 4.3; RFC 4659, 3.2; RFC 6037, 4.4.1).
/// Nothing else on the wire differs.
/// </summary>
internal static class NlriFormat
{
    private const int LabelLength = 3, DistinguisherLength = 8;

    /// <summary>What stands in a label's place when a route is withdrawn (RFC 8277, 2.4).</summary>
    private const int NoLabel = 0x800000;

    public static BgpFamily? FamilyOf(int afi, byte safi) =>
        afi <= byte.MaxValue && new BgpFamily((Family)afi, (Safi)safi) is var family && BgpFamily.All.Contains(family) ? family : null;

    /// <summary>Null if the bytes are malformed. A destination that no host can be in is left out (RFC 4271, 6.3).</summary>
    /// <param name="bytes">Any number of destinations.</param>
    /// <param name="family">Theirs.</param>
    /// <param name="labels">Gains the label of each, in a family that has them.</param>
    public static ValueList<Nlri>? Read(ReadOnlySpan<byte> bytes, BgpFamily family, List<int>? labels = null)
    {
        var all = new List<Nlri>();
        for (var reader = new PacketReader(bytes); reader.Remaining > 0;)
        {
            var length = reader.Byte() - 8 * OverheadOf(family.Safi);
            var label = family.Safi is Safi.Vpn ? reader.UInt16() << 4 | reader.Byte() >> 4 : (int?)null;
            var distinguisher = family.IsOfProvider ? new VpnTag((ulong)reader.UInt32() << 32 | reader.UInt32()) : default;
            if (length < (family.Safi is Safi.Mdt ? 32 : 0) || length > family.Family.AddressBits) return null;
            var first = Padded(reader.Bytes((length + 7) / 8), family.Family);
            var nlri = new Nlri(family.Safi, default, distinguisher, family.Safi is Safi.Mdt ? reader.UInt32() : 0);
            if (reader.Fault is not null) return null;
            if (first.Family != family.Family || first.Masked(length) is { IsMulticast: true } or { IsLinkLocal: true }) continue;
            if (family.Safi is Safi.Mdt && !(first.IsUnicast && nlri.Group.IsRoutableGroup)) continue;
            all.Add(nlri with { Prefix = new(first.Masked(length), length) });
            if (label is not null) labels?.Add(label.Value);
        }

        return new([.. all]);
    }

    public static int LengthOf(Nlri nlri) => 1 + OverheadOf(nlri.Safi) + (nlri.Prefix.Length + 7) / 8;

    public static byte[] Write(ReadOnlySpan<Nlri> all, int? label)
    {
        var (writer, entry) = (new PacketWriter(), label << 4 | 1 ?? NoLabel);
        Span<byte> address = stackalloc byte[16];
        foreach (var nlri in all)
        {
            writer.Byte(8 * OverheadOf(nlri.Safi) + nlri.Prefix.Length);
            if (nlri.Safi is Safi.Vpn) writer.Byte(entry >> 16).UInt16(entry);
            if (nlri.Family.IsOfProvider) writer.UInt32((uint)(nlri.Distinguisher.Bits >> 32)).UInt32((uint)nlri.Distinguisher.Bits);
            nlri.Prefix.Address.Write(address);
            writer.Bytes(address[..((nlri.Prefix.Length + 7) / 8)]);
            if (nlri.Safi is Safi.Mdt) writer.UInt32(nlri.GroupBits);
        }

        return writer.ToArray();
    }

    /// <summary>Null if the length is wrong. The link-local address that may follow an IPv6 one is not used.</summary>
    public static Address? ReadNextHop(ReadOnlySpan<byte> bytes, BgpFamily family)
    {
        var start = family.Safi is Safi.Vpn ? DistinguisherLength : 0;
        var end = start + family.Family.AddressBytes;
        return bytes.Length == end || family.Family is Family.IPv6 && bytes.Length == 2 * end ? Address.Read(bytes[start..end]) : null;
    }

    /// <summary>A VPN route's has a distinguisher of zero, and a VPNv6 route's is IPv4-mapped.</summary>
    public static byte[] WriteNextHop(Address nextHop, BgpFamily family)
    {
        var writer = new PacketWriter();
        if (family.Safi is Safi.Vpn) writer.UInt32(0).UInt32(0);
        if (family.Family != nextHop.Family) writer.UInt32(0).UInt32(0).UInt32(0xFFFF);
        return writer.Address(nextHop).ToArray();
    }

    /// <summary>The bytes that a destination has beside its prefix, and that its length counts too.</summary>
    private static int OverheadOf(Safi safi) => safi switch
    {
        Safi.Vpn => LabelLength + DistinguisherLength,
        Safi.Mdt => DistinguisherLength + 4,
        _ => 0,
    };

    private static Address Padded(ReadOnlySpan<byte> start, Family family)
    {
        Span<byte> address = stackalloc byte[family.AddressBytes];
        start.CopyTo(address);
        return Address.Read(address);
    }
}
