using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Mtrace.Wire;

/// <summary>Mtrace2's TLVs (RFC 8487, section 3).</summary>
internal static class Version2
{
    /// <summary>The port that IANA has assigned. It is not this router's default.</summary>
    public const int AssignedPort = 33435;

    private const byte StandardBlock = 4, AugmentedBlock = 5, ExtendedQuery = 6;
    private const int Head = 3, ExtensionHead = 6;

    private static readonly Address AllOnes = Address.Read([255, 255, 255, 255]);

    /// <summary>IPv4 says "any" with all ones.</summary>
    public static Address Wildcarded(Address field) => field == AllOnes ? Address.Any(Family.IPv4) : field;

    public static Address Spelled(Address address) => address == Address.Any(Family.IPv4) ? AllOnes : address;

    public static Parsed<TraceMessage> Parse(Datagram datagram)
    {
        var family = datagram.Family;
        var reader = Udp.Open(datagram, needsChecksum: true);
        var (kind, length, maxHops) = ((TraceKind)reader.Byte(), reader.UInt16(), reader.Byte());
        if (!Enum.IsDefined(kind)) reader.Fail("it begins with no Query, Request or Reply", Counter.Unsupported);
        if (length != HeaderLength(family)) reader.Fail("the header's length is not that of its family");
        var (group, source) = (Wildcarded(reader.Address(family)), Wildcarded(reader.Address(family)));
        var message = new TraceMessage(TraceVersion.V2, kind, maxHops, new(source, group), reader.Address(family), reader.UInt16())
        {
            ClientPort = reader.UInt16(),
        };

        var (queries, blocks) = (new List<Extension>(), new List<ResponseBlock>());
        while (reader.Remaining > 0)
        {
            var (type, size) = (reader.Byte(), reader.UInt16());
            if (size < 4 || size % 4 != 0) reader.Fail("a TLV's length is not a multiple of four");
            var value = new PacketReader(reader.Bytes(Math.Max(size - Head, 0)));
            if (type is StandardBlock && kind is not TraceKind.Query) blocks.Add(ReadBlock(ref value, family));
            else if (type is ExtendedQuery && blocks is []) queries.Add(ReadExtension(ref value));
            else if (type is AugmentedBlock && blocks is [.., var last])
                blocks[^1] = last with { Augments = [.. last.Augments, ReadExtension(ref value) with { IsTransitive = false }] };
            else reader.Fail($"a TLV of type {type} is unknown or out of place", Counter.Unsupported);
            if (value.Fault is not null || value.Remaining > 0) reader.Fail($"a TLV of type {type} has a wrong length");
        }

        if (kind is TraceKind.Request && blocks is []) reader.Fail("the Request has no response block");
        if (message.ClientPort == 0) reader.Fail("the client's port is zero");
        return reader.Fault is { } fault
            ? new Malformed(fault, reader.Counter)
            : message with { ExtendedQueries = [.. queries], Blocks = [.. blocks] };
    }

    public static byte[] Write(TraceMessage message)
    {
        var writer = new PacketWriter().Byte((int)message.Kind).UInt16(HeaderLength(message.Family)).Byte(message.MaxHops)
            .Address(Spelled(message.Channel.Group)).Address(Spelled(message.Channel.Source)).Address(message.Client)
            .UInt16(message.QueryId).UInt16(message.ClientPort);
        foreach (var query in message.ExtendedQueries) Write(writer, ExtendedQuery, query);
        foreach (var block in message.Blocks)
        {
            Write(writer, message.Family, block);
            foreach (var augment in block.Augments) Write(writer, AugmentedBlock, augment);
        }

        return writer.ToArray();
    }

    private static int HeaderLength(Family family) => 8 + 3 * family.AddressBytes;

    /// <summary>The prefix length's field when it is all ones. The S bit is the one above it.</summary>
    private static int GroupState(Family family) => family.Pick(0x7F, 0xFF);

    private static Extension ReadExtension(ref PacketReader reader)
    {
        var (isTransitive, type) = ((reader.Byte() & 1) != 0, reader.UInt16());
        return new(type, [.. reader.Bytes(reader.Remaining)], isTransitive);
    }

    private static void Write(PacketWriter writer, byte type, Extension extension) => writer.Byte(type)
        .UInt16(ExtensionHead + extension.Value.Count).Byte(extension.IsTransitive ? 1 : 0).UInt16(extension.Type)
        .Bytes(extension.Value.Span);

    private static ResponseBlock ReadBlock(ref PacketReader reader, Family family)
    {
        var (_, arrival) = (reader.Byte(), reader.UInt32());
        var (incomingId, outgoingId) = family is Family.IPv4 ? default : (reader.UInt32(), reader.UInt32());
        var incoming = reader.Address(family);
        var block = new ResponseBlock(incoming, family is Family.IPv4 ? reader.Address(family) : default, reader.Address(family))
        {
            ArrivalTime = arrival,
            IncomingId = incomingId,
            OutgoingId = outgoingId,
            InputPackets = ReadCount(ref reader),
            OutputPackets = ReadCount(ref reader),
            ChannelPackets = ReadCount(ref reader),
            UnicastProtocol = reader.UInt16(),
            MulticastProtocol = reader.UInt16(),
        };
        var (threshold, mask, allOnes) = (reader.Byte(), reader.UInt16(), GroupState(family));
        return block with
        {
            TtlThreshold = family.Pick(threshold, default),
            CountsManySources = (mask & allOnes + 1) != 0,
            PrefixLength = (mask & allOnes) == allOnes ? null : mask & allOnes,
            Code = (ForwardingCode)reader.Byte(),
        };
    }

    private static void Write(PacketWriter writer, Family family, ResponseBlock block)
    {
        writer.Byte(StandardBlock).UInt16(family.Pick(52, 80)).Byte(0).UInt32(block.ArrivalTime);
        if (family is Family.IPv4) writer.Address(block.Incoming).Address(block.Outgoing);
        else writer.UInt32(block.IncomingId).UInt32(block.OutgoingId).Address(block.Incoming);
        writer.Address(block.Upstream);
        foreach (var count in (ulong?[])[block.InputPackets, block.OutputPackets, block.ChannelPackets])
            writer.UInt32((uint)((count ?? ulong.MaxValue) >> 32)).UInt32((uint)(count ?? ulong.MaxValue));
        var allOnes = GroupState(family);
        writer.UInt16(block.UnicastProtocol).UInt16(block.MulticastProtocol).Byte(family.Pick(block.TtlThreshold, default))
            .UInt16((block.CountsManySources ? allOnes + 1 : 0) | (block.PrefixLength ?? allOnes)).Byte((int)block.Code);
    }

    private static ulong? ReadCount(ref PacketReader reader) =>
        ((ulong)reader.UInt32() << 32 | reader.UInt32()) is not ulong.MaxValue and var count ? count : null;
}
