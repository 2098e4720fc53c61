using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 5059, 4.2. A holdtime of zero withdraws. Older routers list no ranges to mean every group.</summary>
internal sealed record CandidateRpAdvertisement(Address Rp, int Priority, TimeSpan Holdtime, ValueList<EncodedRange> Ranges)
    : PimMessage(PimType.CandidateRp)
{
    public static int HeaderLength(Family family) => 10 + family.AddressBytes;

    public static CandidateRpAdvertisement Read(ref PacketReader reader, Family family)
    {
        var (count, priority, holdtime, rp) = (reader.Byte(), reader.Byte(), reader.UInt16(), reader.EncodedUnicast(family));
        var ranges = reader.ArrayOf<EncodedRange>(count, EncodedRange.Length(family));
        for (var i = 0; i < ranges.Length; i++) ranges[i] = EncodedRange.Read(ref reader, family);
        return new(rp, priority, TimeSpan.FromSeconds(holdtime), new(ranges));
    }

    public Datagram From(Address source, Address bsr)
    {
        var writer = Begin(64).Byte(Ranges.Count).Byte(Priority).Holdtime(Holdtime).EncodedUnicast(Rp);
        foreach (var range in Ranges) range.Write(writer);
        return SealRouted(source, bsr, writer);
    }
}
