using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 7761, 4.9.6. The preference has 31 bits. An Assert for the shared tree may have no source.</summary>
internal sealed record AssertMessage(Channel Channel, bool IsRpTree, uint Preference, uint Metric) : PimMessage(PimType.Assert)
{
    public const uint MaxPreference = int.MaxValue;

    public static AssertMessage Read(ref PacketReader reader, Family family)
    {
        var (channel, preference) = (reader.EncodedChannel(family), reader.UInt32());
        return new(channel, preference > MaxPreference, preference & MaxPreference, reader.UInt32());
    }

    public Datagram From(Address source) => Seal(
        source,
        Begin(64).EncodedChannel(Channel).UInt32((IsRpTree ? ~MaxPreference : 0) | Math.Min(Preference, MaxPreference)).UInt32(Metric));
}
