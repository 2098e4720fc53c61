using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>The checksums and the echo of ICMP (RFC 792) and ICMPv6 (RFC 4443).</summary>
internal static class Icmp
{
    private const int HeaderLength = 8;

    public static bool IsIn(HostPacket packet) => packet.Protocol == UnicastFilter.IcmpOf(packet.Destination.Family)
        && packet.Payload.Length >= HeaderLength
        && InternetSum.Of(packet.Payload, PseudoHeader(packet)) == InternetSum.Valid;

    /// <summary>A packet of the message, whose checksum is filled in.</summary>
    public static HostPacket Packet(Address source, Address destination, byte[] message)
    {
        var packet = new HostPacket(source, destination, UnicastFilter.IcmpOf(destination.Family), message);
        InternetSum.Seal(message, 2, PseudoHeader(packet));
        return packet;
    }

    /// <summary>The answer, if the message is an echo request.</summary>
    public static HostPacket? EchoReply(HostPacket request)
    {
        var family = request.Destination.Family;
        if (request.Payload[0] != UnicastFilter.EchoRequest(family)) return null;
        return Packet(request.Destination, request.Source, [UnicastFilter.EchoReply(family), .. request.Payload.AsSpan(1)]) with
        {
            Dscp = request.Dscp,
            Interface = request.Source.IsLinkLocal ? request.Interface : InterfaceName.None,
        };
    }

    private static int PseudoHeader(HostPacket packet) => packet.Destination.Family is Family.IPv4 ? 0 : InternetSum.OfPseudoHeader(packet);
}
