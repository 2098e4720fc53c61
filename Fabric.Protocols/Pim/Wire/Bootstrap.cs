using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>A Bootstrap message, or one fragment of it (RFC 5059, 4.1). The fragments of one message share a tag.</summary>
internal sealed record Bootstrap(Address Bsr, int Priority, int HashLength, int Tag, ValueList<BootstrapRange> Ranges)
    : PimMessage(PimType.Bootstrap)
{
    private const int NoForwardFlag = 0x80;

    /// <summary>A copy for a new neighbor, which takes it without an RPF check and does not pass it on.</summary>
    public bool IsNoForward { get; init; }

    public static int HeaderLength(Family family) => 10 + family.AddressBytes;

    public static int RangeLength(Family family) => EncodedRange.Length(family) + 4;

    public static int RpLength(Family family) => 6 + family.AddressBytes;

    public static Bootstrap Read(ref PacketReader reader, Family family, byte flags)
    {
        var (tag, hashLength, priority, bsr) = (reader.UInt16(), reader.Byte(), reader.Byte(), reader.EncodedUnicast(family));
        if (hashLength > family.AddressBits) reader.Fail("the hash mask is longer than an address");
        var ranges = new List<BootstrapRange>();
        while (reader.Remaining > 0)
        {
            var (groups, total, here, _) = (EncodedRange.Read(ref reader, family), reader.Byte(), reader.Byte(), reader.UInt16());
            if (here > total) reader.Fail("a fragment has more RPs than its whole");
            var rps = reader.ArrayOf<BootstrapRp>(here, RpLength(family));
            for (var i = 0; i < rps.Length; i++)
            {
                rps[i] = new(reader.EncodedUnicast(family), TimeSpan.FromSeconds(reader.UInt16()), reader.UInt16() >> 8);
            }

            ranges.Add(new(groups, total, new(rps)));
        }

        return new(bsr, priority, hashLength, tag, [.. ranges]) { IsNoForward = (flags & NoForwardFlag) != 0 };
    }

    public Datagram From(Address source)
    {
        var writer = Begin(256, IsNoForward ? NoForwardFlag : 0).UInt16(Tag).Byte(HashLength).Byte(Priority).EncodedUnicast(Bsr);
        foreach (var (groups, total, rps) in Ranges)
        {
            groups.Write(writer).Byte(total).Byte(rps.Count).UInt16(0);
            foreach (var rp in rps) writer.EncodedUnicast(rp.Address).Holdtime(rp.Holdtime).Byte(rp.Priority).Byte(0);
        }

        return Seal(source, writer);
    }
}

/// <summary>A range of groups, how many RPs it has in the whole message, and those of them that are in this fragment.</summary>
internal readonly record struct BootstrapRange(EncodedRange Groups, int RpCount, ValueList<BootstrapRp> Rps);

internal readonly record struct BootstrapRp(Address Address, TimeSpan Holdtime, int Priority);
