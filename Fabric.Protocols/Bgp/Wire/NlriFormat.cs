using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Bgp.Wire;

/// <summary>How each family writes its destinations and its next hop (RFC 4760, 5; RFC 2545, 3). Nothing else on the wire differs.</summary>
internal static class NlriFormat
{
    public static BgpFamily? FamilyOf(int afi, byte safi) =>
        afi <= byte.MaxValue && new BgpFamily((Family)afi, (Safi)safi) is var family && BgpFamily.All.Contains(family) ? family : null;

    /// <summary>Null if the bytes are malformed. A destination that no host can be in is left out (RFC 4271, 6.3).</summary>
    public static ValueList<Nlri>? Read(ReadOnlySpan<byte> bytes, BgpFamily family)
    {
        var (all, size) = (new List<Nlri>(), family.Family.AddressBytes);
        Span<byte> address = stackalloc byte[size];
        while (bytes is [var length, .. var rest])
        {
            var used = (length + 7) / 8;
            if (used > size || used > rest.Length) return null;
            address.Clear();
            rest[..used].CopyTo(address);
            bytes = rest[used..];
            var first = Address.Read(address);
            if (first.Family != family.Family || first.Masked(length) is { IsMulticast: true } or { IsLinkLocal: true }) continue;
            all.Add(new(family.Safi, new(first.Masked(length), length)));
        }

        return new([.. all]);
    }

    public static int LengthOf(Nlri nlri) => 1 + (nlri.Prefix.Length + 7) / 8;

    public static byte[] Write(ReadOnlySpan<Nlri> all)
    {
        var writer = new PacketWriter();
        Span<byte> address = stackalloc byte[16];
        foreach (var nlri in all)
        {
            nlri.Prefix.Address.Write(address);
            writer.Byte(nlri.Prefix.Length).Bytes(address[..(LengthOf(nlri) - 1)]);
        }

        return writer.ToArray();
    }

    /// <summary>Null if the length is wrong. The link-local address that may follow an IPv6 one is not used.</summary>
    public static Address? ReadNextHop(ReadOnlySpan<byte> bytes, BgpFamily family) =>
        (family.Family, bytes.Length) is (Family.IPv4, 4) or (Family.IPv6, 16 or 32) ? Address.Read(bytes[..family.Family.AddressBytes]) : null;

    public static byte[] WriteNextHop(Address nextHop) => new PacketWriter(16).Address(nextHop).ToArray();
}
