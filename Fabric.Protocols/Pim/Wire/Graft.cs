using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 3973, 4.7.8: a Join/Prune in its layout, but sent to the upstream neighbor alone.</summary>
internal sealed record Graft(Address Upstream, ValueList<GroupSet> Groups) : PimMessage(PimType.Graft)
{
    public static Graft Read(ref PacketReader reader, Family family)
    {
        var body = JoinPrune.Read(ref reader, family);
        return new(body.Upstream, body.Groups);
    }

    public Datagram From(Address source, Address to) => Seal(source, to, new JoinPrune(Upstream, TimeSpan.Zero, Groups).Write(Begin(128)));
}
