using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>A PIM version 2 message (RFC 7761, 4.9).</summary>
internal abstract record PimMessage(PimType Type)
{
    private const int Version = 2;

    /// <summary>Whether a packet is a Hello, told without reading it, so that Hellos can pass a queue.</summary>
    public static bool IsHello(Datagram datagram) => datagram is { Protocol: IpProtocol.Pim, Payload.Span: [Version << 4, ..] };

    public static Parsed<PimMessage> Parse(Datagram datagram)
    {
        var reader = new PacketReader(datagram.Payload.Span);
        var first = reader.UInt32() >> 24;
        var type = (PimType)(first & 0xF);
        if (first >> 4 != Version) return new Malformed(reader.Fault ?? "the PIM version is not 2");

        // A Register's checksum leaves out the packet inside it, though some routers include that too.
        var header = type is PimType.Register && datagram.Payload.Length > 8 ? datagram with { Payload = datagram.Payload[..8] } : datagram;
        if (!header.HasRightChecksum && !datagram.HasRightChecksum) return new Malformed("the checksum is wrong");

        PimMessage message = type switch
        {
            PimType.Hello => Hello.Read(ref reader, datagram.Family),
            PimType.JoinPrune => JoinPrune.Read(ref reader, datagram.Family),
            _ => new UnknownPimMessage(type),
        };
        return reader.Fault is { } fault ? new Malformed(fault) : message;
    }

    private protected PacketWriter Begin(int capacity) => new PacketWriter(capacity).Byte(Version << 4 | (int)Type).Byte(0).UInt16(0);

    private protected static Datagram Seal(Address source, PacketWriter writer) =>
        Datagram.Checksummed(source, WellKnown.AllPimRouters[source.Family], IpProtocol.Pim, writer.ToArray());
}

/// <summary>A message of a type that this router does not take part in.</summary>
internal sealed record UnknownPimMessage(PimType Type) : PimMessage(Type);

internal enum PimType : byte
{
    Hello = 0,
    Register = 1,
    RegisterStop = 2,
    JoinPrune = 3,
    Bootstrap = 4,
    Assert = 5,
    Graft = 6,
    GraftAck = 7,
    CandidateRp = 8,
    StateRefresh = 9,
    DfElection = 10,
}
