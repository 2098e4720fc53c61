using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>A PIM version 2 message (RFC 7761, 4.9).</summary>
internal abstract record PimMessage(PimType Type)
{
    private const int Version = 2;

    /// <summary>Whether a packet is a Hello, told without reading it, so that Hellos can pass a queue.</summary>
    public static bool IsHello(Datagram datagram) => TypeOf(datagram) is PimType.Hello;

    /// <summary>What a packet says that it is, told without reading it; null unless it is PIM.</summary>
    public static PimType? TypeOf(Datagram datagram) =>
        datagram is { Protocol: IpProtocol.Pim, Payload.Span: [var first, ..] } && first >> 4 == Version ? (PimType)(first & 0xF) : null;

    public static Parsed<PimMessage> Parse(Datagram datagram)
    {
        var reader = new PacketReader(datagram.Payload.Span);
        var (first, flags, _) = (reader.Byte(), reader.Byte(), reader.UInt16());
        var type = (PimType)(first & 0xF);
        if (first >> 4 != Version || reader.Fault is not null) return new Malformed(reader.Fault ?? "the PIM version is not 2");

        // A Register's checksum leaves out the packet inside it, though some routers include that too.
        var covered = type is PimType.Register ? Math.Min(Register.HeaderLength, datagram.Payload.Length) : datagram.Payload.Length;
        var isIntact = (datagram with { Payload = datagram.Payload[..covered] }).HasRightChecksum || datagram.HasRightChecksum;
        if (!isIntact) return new Malformed("the checksum is wrong", Counter.BadChecksum);

        PimMessage message = type switch
        {
            PimType.Hello => Hello.Read(ref reader, datagram.Family),
            PimType.JoinPrune => JoinPrune.Read(ref reader, datagram.Family),
            PimType.Register => Register.Read(ref reader, datagram),
            PimType.RegisterStop => new RegisterStop(reader.EncodedChannel(datagram.Family)),
            PimType.Bootstrap => Bootstrap.Read(ref reader, datagram.Family, flags),
            PimType.Assert => AssertMessage.Read(ref reader, datagram.Family),
            PimType.Graft => Graft.Read(ref reader, datagram.Family),
            PimType.GraftAck => GraftAck.Read(ref reader, datagram.Family),
            PimType.CandidateRp => CandidateRpAdvertisement.Read(ref reader, datagram.Family),
            PimType.StateRefresh => StateRefresh.Read(ref reader, datagram.Family),
            PimType.DfElection => DfMessage.Read(ref reader, datagram.Family, flags),
            _ => new UnknownPimMessage(type),
        };
        return reader.Fault is { } fault ? new Malformed(fault, reader.Counter) : message;
    }

    private protected PacketWriter Begin(int capacity, int flags = 0) =>
        new PacketWriter(capacity).Byte(Version << 4 | (int)Type).Byte(flags).UInt16(0);

    private protected static Datagram Seal(Address source, PacketWriter writer) =>
        Seal(source, WellKnown.AllPimRouters[source.Family], writer);

    private protected static Datagram Seal(Address source, Address to, PacketWriter writer) =>
        Datagram.Checksummed(source, to, IpProtocol.Pim, writer.ToArray());

    /// <summary>For a router that may be many hops away.</summary>
    private protected static Datagram SealRouted(Address source, Address to, PacketWriter writer) =>
        Seal(source, to, writer) with { Ttl = byte.MaxValue };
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
