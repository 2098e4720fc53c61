using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 7761, 4.9.4. A source of <see cref="Address.Any"/> stands for every source of the group.</summary>
internal sealed record RegisterStop(Channel Channel) : PimMessage(PimType.RegisterStop)
{
    public Datagram From(Address source, Address to) => SealRouted(source, to, Begin(48).EncodedChannel(Channel));
}
