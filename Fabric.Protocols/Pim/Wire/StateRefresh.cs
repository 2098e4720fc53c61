using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 3973, 4.7.10. The preference, the metric and the mask length are those of the sender's route to the source.</summary>
internal sealed record StateRefresh(
    Channel Channel, Address Originator, uint Preference, uint Metric, int MaskLength, int Ttl, TimeSpan Interval)
    : PimMessage(PimType.StateRefresh)
{
    private const int PrunedFlag = 0x80, PruneNowFlag = 0x40, OverrideFlag = 0x20;

    public bool IsPruned { get; init; }

    public bool PrunesNow { get; init; }

    public bool OverridesAssert { get; init; }

    public static StateRefresh Read(ref PacketReader reader, Family family)
    {
        var (channel, originator) = (reader.EncodedChannel(family), reader.EncodedUnicast(family));
        var (preference, metric) = (reader.UInt32() & AssertMessage.MaxPreference, reader.UInt32());
        var (maskLength, ttl, flags) = (reader.Byte(), reader.Byte(), reader.Byte());
        return new(channel, originator, preference, metric, maskLength, ttl, TimeSpan.FromSeconds(reader.Byte()))
        {
            IsPruned = (flags & PrunedFlag) != 0,
            PrunesNow = (flags & PruneNowFlag) != 0,
            OverridesAssert = (flags & OverrideFlag) != 0,
        };
    }

    public Datagram From(Address source) => Seal(source, Begin(80).EncodedChannel(Channel).EncodedUnicast(Originator)
        .UInt32(Math.Min(Preference, AssertMessage.MaxPreference)).UInt32(Metric).Byte(MaskLength).Byte(Ttl)
        .Byte((IsPruned ? PrunedFlag : 0) | (PrunesNow ? PruneNowFlag : 0) | (OverridesAssert ? OverrideFlag : 0))
        .Byte((int)Interval.TotalSeconds));
}
