using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 3973, 4.7.9. <paramref name="Upstream"/> is the sender of the Graft, and means nothing on receipt.</summary>
internal sealed record GraftAck(Address Upstream, ValueList<GroupSet> Groups) : PimMessage(PimType.GraftAck)
{
    public static GraftAck Read(ref PacketReader reader, Family family)
    {
        var body = JoinPrune.Read(ref reader, family);
        return new(body.Upstream, body.Groups);
    }

    public Datagram From(Address source, Address to) => Seal(source, to, new JoinPrune(Upstream, TimeSpan.Zero, Groups).Write(Begin(128)));
}
