using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>A message of the designated forwarder election (RFC 5015, 3.7), with the sender's own route to the RP.</summary>
internal sealed record DfMessage(DfSubtype Subtype, Address Rp, uint Preference, uint Metric) : PimMessage(PimType.DfElection)
{
    /// <summary>In a Backoff, the router with the best offer. In a Pass, the new winner.</summary>
    public DfOffer Target { get; init; }

    /// <summary>In a Backoff, how long worse routers are to keep quiet.</summary>
    public TimeSpan Interval { get; init; }

    private bool HasTarget => Subtype is DfSubtype.Backoff or DfSubtype.Pass;

    public static DfMessage Read(ref PacketReader reader, Family family, byte flags)
    {
        var message = new DfMessage((DfSubtype)(flags >> 4), reader.EncodedUnicast(family), reader.UInt32(), reader.UInt32());
        if (!Enum.IsDefined(message.Subtype)) reader.Fail("the election message is of an unknown subtype");
        return message with
        {
            Target = message.HasTarget ? new(reader.EncodedRouter(family), reader.UInt32(), reader.UInt32()) : default,
            Interval = TimeSpan.FromMilliseconds(message.Subtype is DfSubtype.Backoff ? reader.UInt16() : 0),
        };
    }

    public Datagram From(Address source)
    {
        var writer = Begin(64, (int)Subtype << 4).EncodedUnicast(Rp).UInt32(Preference).UInt32(Metric);
        if (HasTarget) writer.EncodedUnicast(Target.Address).UInt32(Target.Preference).UInt32(Target.Metric);
        if (Subtype is DfSubtype.Backoff) writer.UInt16((int)Interval.TotalMilliseconds);
        return Seal(source, writer);
    }
}

internal readonly record struct DfOffer(Address Address, uint Preference, uint Metric);

internal enum DfSubtype : byte
{
    Offer = 1,
    Winner = 2,
    Backoff = 3,
    Pass = 4,
}
