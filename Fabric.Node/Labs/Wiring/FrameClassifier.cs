using System.Buffers.Binary;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.Labs.Wiring;

/// <summary>A message in a frame, and the groups that it is about.</summary>
internal readonly record struct Sighting(Message Message, ValueList<Address> Groups);

/// <summary>Says what a packet counts as. A Join/Prune may count twice, and a malformed message does not count.</summary>
internal static class FrameClassifier
{
    private const ushort AutoRpPort = 496, VxlanPort = 4789, MtracePort = 33435;

    public static Sighting[] Classify(Datagram packet) => packet.Protocol switch
    {
        IpProtocol.Udp => IsData(packet) ? [new(Message.Data, [packet.Destination])] : [],
        IpProtocol.Gre => [new(Message.Gre, [packet.Destination])],
        IpProtocol.Pim => PimMessage.Parse(packet).Value is { } message ? Pim(message, packet) : [],
        _ when MembershipMessage.IsIn(packet) => MembershipMessage.Parse(packet).Value switch
        {
            Query query => [new(Message.Query, [query.Group])],
            Report report => [new(report.IsLeave ? Message.Leave : Message.Report, [.. report.Records.Select(record => record.Group)])],
            _ => [],
        },
        _ => [],
    };

    /// <summary>Multicast UDP, but for what routers send that way themselves.</summary>
    private static bool IsData(Datagram packet) => packet is { Destination.IsMulticast: true, Payload.Length: >= 8 }
        && BinaryPrimitives.ReadUInt16BigEndian(packet.Payload.Span[2..]) is not (AutoRpPort or VxlanPort or MtracePort);

    private static Sighting[] Pim(PimMessage message, Datagram packet)
    {
        var family = packet.Family;
        var body = new PacketReader(packet.Payload.Span[4..]);
        return message.Type switch
        {
            PimType.Hello => [new(Message.PimHello, [])],
            PimType.JoinPrune => JoinsAndPrunes(JoinPrune.Read(ref body, family)),
            PimType.Graft => [new(Message.PimGraft, [.. JoinPrune.Read(ref body, family).Groups.Select(set => set.Group.Address)])],
            PimType.Register => [new(Message.PimRegister, [RegisteredGroup(ref body, family)])],
            PimType.RegisterStop => [new(Message.PimRegisterStop, [body.EncodedPrefix(family).Prefix.Address])],
            PimType.Assert => [new(Message.PimAssert, [body.EncodedPrefix(family).Prefix.Address])],
            PimType.StateRefresh => [new(Message.PimStateRefresh, [body.EncodedPrefix(family).Prefix.Address])],
            PimType.Bootstrap => [new(Message.PimBootstrap, BootstrapRanges(ref body, family))],
            PimType.DfElection => [new(Message.PimDf, [])],
            _ => [],
        };
    }

    private static Sighting[] JoinsAndPrunes(JoinPrune message)
    {
        Sighting[] both =
        [
            new(Message.PimJoin, [.. message.Groups.Where(set => set.Joins.Count > 0).Select(set => set.Group.Address)]),
            new(Message.PimPrune, [.. message.Groups.Where(set => set.Prunes.Count > 0).Select(set => set.Group.Address)]),
        ];
        return Array.FindAll(both, sighting => sighting.Groups.Count > 0);
    }

    /// <summary>The destination of the inner header, which a Null-Register has too (RFC 7761, 4.9.3).</summary>
    private static Address RegisteredGroup(ref PacketReader body, Family family)
    {
        body.Bytes(4 + family.Pick(16, 24));
        return body.Address(family);
    }

    /// <summary>The first address of each group range (RFC 5059, 4.1).</summary>
    private static ValueList<Address> BootstrapRanges(ref PacketReader body, Family family)
    {
        var ranges = new List<Address>();
        body.UInt32();
        body.EncodedUnicast();
        while (body.Remaining > 0)
        {
            ranges.Add(body.EncodedPrefix(family).Prefix.Address);
            var rps = (int)(body.UInt32() >> 16 & 0xFF);
            body.Bytes(rps * (6 + family.AddressBytes));
        }

        return [.. ranges];
    }
}
