using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Machines;

/// <summary>
/// A message that a line card has heard for a router machine, or is to send for one. It is an event, so no table
/// keeps it. While no MPU listens, a link's packets wait in the outbox, where one replaces the last with its number.
/// </summary>
/// <param name="Interface">The link; or the register tunnel, for unicast that follows the routes.</param>
/// <param name="Protocol">Whose it is.</param>
/// <param name="Datagram">The message.</param>
/// <param name="Number">Tells it from the others of its link.</param>
/// <param name="Counter">What sending it counts as.</param>
internal sealed record Packet(
    InterfaceName Interface, Protocol Protocol, Datagram Datagram, int Number = 0, Counter Counter = default) : Item
{
    public const int MaxWaiting = 1024;

    public override Protocol Protocol { get; } = Protocol;

    public override ItemKey Key => new(ItemKind.Packet, Interface, Tag: Number);

    public static Packet Read(Unpacker from) => new(
        from.Interface(),
        (Protocol)from.Byte(),
        new(from.Address(), from.Address(), (IpProtocol)from.Byte(), from.Bytes())
        {
            Ttl = from.Byte(),
            Dscp = from.Byte(),
            HasRouterAlert = from.Flag(),
        },
        (int)from.Number(),
        (Counter)from.Byte());

    public override void Write(Packer packer) => packer.Interface(Interface).Byte((byte)Protocol)
        .Address(Datagram.Source).Address(Datagram.Destination).Byte((byte)Datagram.Protocol).Bytes(Datagram.Payload.Span)
        .Byte(Datagram.Ttl).Byte(Datagram.Dscp).Flag(Datagram.HasRouterAlert).Number(Number).Byte((byte)Counter);
}
