using System.Buffers.Binary;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.Labs.Wiring;

/// <summary>What gives a router's restart away on the wire: a new generation ID, or the end of a BGP or MSDP connection.</summary>
internal sealed class RestartWatch
{
    private const IpProtocol Tcp = (IpProtocol)6;
    private const ushort BgpPort = 179, MsdpPort = 639;
    private const int Fin = 0x01, Syn = 0x02, Reset = 0x04;

    private readonly Dictionary<(End, Address), uint?> generations = [];
    private readonly HashSet<(Address Client, ushort Port, Address Server)> connections = [];

    public int NewGenerations { get; private set; }

    /// <summary>Connections that had carried data, and were closed or replaced.</summary>
    public int EndedSessions { get; private set; }

    public void See(End from, Datagram packet, Sighting[] sightings)
    {
        if (packet is { Protocol: Tcp, Payload.Length: >= 20 }) SeeSegment(packet);
        if (sightings is not [{ Message: Message.PimHello }] || PimMessage.Parse(packet).Value is not Hello hello) return;
        if (generations.TryGetValue((from, packet.Source), out var last) && last != hello.GenerationId) NewGenerations++;
        generations[(from, packet.Source)] = hello.GenerationId;
    }

    private void SeeSegment(Datagram packet)
    {
        var segment = packet.Payload.Span;
        var (from, to) = (BinaryPrimitives.ReadUInt16BigEndian(segment), BinaryPrimitives.ReadUInt16BigEndian(segment[2..]));
        var isToServer = to is BgpPort or MsdpPort;
        if (!isToServer && from is not (BgpPort or MsdpPort)) return;
        var connection = isToServer ? (packet.Source, to, packet.Destination) : (packet.Destination, from, packet.Source);
        if ((segment[13] & (Fin | Syn | Reset)) != 0) EndedSessions += connections.Remove(connection) ? 1 : 0;
        else if (segment.Length > (segment[12] >> 4) * 4) connections.Add(connection);
    }
}
