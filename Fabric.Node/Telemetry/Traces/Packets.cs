using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>What a trace calls a control packet: the word that a lab file has for it, where there is one.</summary>
internal static class Packets
{
    public static string NameOf(Datagram datagram) => string.Join(" and ", MessagesIn(datagram).Select(each => each.Name));

    /// <summary>A Join/Prune may be two messages, each with its own groups.</summary>
    public static IEnumerable<(string Name, ValueList<Address> Groups)> MessagesIn(Datagram datagram) =>
        FrameClassifier.Classify(datagram) is { Length: > 0 } known and not [{ Message: Message.Data }]
            ? known.Select(each => (each.Message.Word, each.Groups))
            : [(ControlPacket.IsIn(datagram) ? "bfd" : PimMessage.TypeOf(datagram) is { } type ? $"pim-{Page.Name(type)}" : "packet", [])];

    /// <summary>A Join/Prune goes to every router on the link, and names the one that it is for.</summary>
    public static Address? AddresseeOf(Datagram datagram) => !datagram.Destination.IsMulticast ? datagram.Destination
        : datagram.Protocol is IpProtocol.Pim && PimMessage.Parse(datagram).Value is { Type: PimType.JoinPrune } ? UpstreamIn(datagram)
        : null;

    private static Address UpstreamIn(Datagram datagram)
    {
        var body = new PacketReader(datagram.Payload.Span[4..]);
        return body.EncodedRouter(datagram.Family);
    }
}
