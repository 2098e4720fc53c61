using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Mtrace.Wire;

/// <summary>The first mtrace, which never became an RFC (draft-ietf-idmr-traceroute-ipm). It is IGMP, with 32 bytes for each hop.</summary>
internal static class Version1
{
    private const byte ReplyType = 0x1E, RequestType = 0x1F;
    private const int BlockLength = 32, ManySources = 0x40, GroupState = 0x3F;

    public static bool IsIn(Datagram datagram) =>
        datagram is { Family: Family.IPv4, Protocol: IpProtocol.Igmp, Payload.Span: [ReplyType or RequestType, ..] };

    public static Parsed<TraceMessage> Parse(Datagram datagram)
    {
        var reader = new PacketReader(datagram.Payload.Span);
        var (type, maxHops, _) = (reader.Byte(), reader.Byte(), reader.UInt16());
        var (group, source) = (reader.Address(Family.IPv4), Version2.Wildcarded(reader.Address(Family.IPv4)));
        var (receiver, client, ttlAndId) = (reader.Address(Family.IPv4), reader.Address(Family.IPv4), reader.UInt32());
        if (reader.Fault is { } fault) return new Malformed(fault);
        if (!datagram.HasRightChecksum) return new Malformed("the checksum is wrong", Counter.BadChecksum);
        if (reader.Remaining % BlockLength != 0) return new Malformed("a response block is cut short");

        var blocks = new ResponseBlock[reader.Remaining / BlockLength];
        for (var i = 0; i < blocks.Length; i++) blocks[i] = ReadBlock(ref reader);
        var kind = type is ReplyType ? TraceKind.Reply : blocks is [] ? TraceKind.Query : TraceKind.Request;
        return new TraceMessage(TraceVersion.V1, kind, maxHops, new(source, group), client, (int)(ttlAndId & 0xFF_FFFF))
        {
            Receiver = receiver,
            ReplyTtl = (byte)(ttlAndId >> 24),
            Blocks = new(blocks),
        };
    }

    /// <summary>Without its checksum.</summary>
    public static byte[] Write(TraceMessage message)
    {
        var writer = new PacketWriter().Byte(message.Kind is TraceKind.Reply ? ReplyType : RequestType).Byte(message.MaxHops).UInt16(0)
            .Address(message.Channel.Group).Address(Version2.Spelled(message.Channel.Source))
            .Address(message.Receiver ?? message.Client).Address(message.Client)
            .UInt32((uint)(message.ReplyTtl << 24 | message.QueryId));
        foreach (var block in message.Blocks)
        {
            writer.UInt32(block.ArrivalTime).Address(block.Incoming).Address(block.Outgoing).Address(block.Upstream)
                .UInt32(Spelled(block.InputPackets)).UInt32(Spelled(block.OutputPackets)).UInt32(Spelled(block.ChannelPackets))
                .Byte(block.MulticastProtocol).Byte(block.TtlThreshold)
                .Byte((block.CountsManySources ? ManySources : 0) | (block.PrefixLength ?? GroupState)).Byte((int)block.Code);
        }

        return writer.ToArray();
    }

    private static ResponseBlock ReadBlock(ref PacketReader reader)
    {
        var arrival = reader.UInt32();
        var block = new ResponseBlock(reader.Address(Family.IPv4), reader.Address(Family.IPv4), reader.Address(Family.IPv4))
        {
            ArrivalTime = arrival,
            InputPackets = CountOf(reader.UInt32()),
            OutputPackets = CountOf(reader.UInt32()),
            ChannelPackets = CountOf(reader.UInt32()),
            MulticastProtocol = reader.Byte(),
            TtlThreshold = reader.Byte(),
        };
        var mask = reader.Byte();
        return block with
        {
            CountsManySources = (mask & ManySources) != 0,
            PrefixLength = (mask & GroupState) is not GroupState and var length ? length : null,
            Code = (ForwardingCode)reader.Byte(),
        };
    }

    private static ulong? CountOf(uint field) => field == uint.MaxValue ? null : field;

    /// <summary>A count wraps at 32 bits.</summary>
    private static uint Spelled(ulong? count) => (uint)(count ?? uint.MaxValue);
}
