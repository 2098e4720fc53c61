using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Bfd.Wire;

internal enum SessionState : byte
{
    AdminDown = 0,
    Down = 1,
    Init = 2,
    Up = 3,
}

/// <summary>Why a session last changed its state. These are the codes that this router sends.</summary>
internal enum Diagnostic : byte
{
    None = 0,
    DetectionTimeExpired = 1,
    NeighborSignaledDown = 3,
    AdministrativelyDown = 7,
}

[Flags]
internal enum ControlBits : byte
{
    None = 0,
    Multipoint = 0x01,
    Demand = 0x02,
    Authenticated = 0x04,
    ControlPlaneIndependent = 0x08,
    Final = 0x10,
    Poll = 0x20,
}

/// <summary>A BFD Control packet (RFC 5880, 4.1) in its single-hop UDP datagram (RFC 5881, 4).</summary>
internal sealed record ControlPacket(SessionState State, uint MyDiscriminator, uint YourDiscriminator, BfdTimers Timers)
{
    public const byte HopLimit = 255;

    private const int Version = 1, Length = 24, Port = 3784, FirstSourcePort = 49152;

    public Diagnostic Diagnostic { get; init; }

    public ControlBits Bits { get; init; }

    public static bool IsIn(Datagram datagram) =>
        datagram is { Protocol: IpProtocol.Udp, Destination.IsMulticast: false, Payload.Span: [_, _, Port >> 8, Port & 0xFF, ..] };

    /// <summary>Makes the checks of RFC 5880, 6.8.6 that need no session.</summary>
    public static Parsed<ControlPacket> Parse(Datagram datagram)
    {
        var reader = Udp.Open(datagram);
        var (first, second, multiplier, length) = (reader.Byte(), reader.Byte(), reader.Byte(), reader.Byte());
        var (mine, yours, transmit, receive) = (reader.UInt32(), reader.UInt32(), Interval(reader.UInt32()), Interval(reader.UInt32()));
        var packet = new ControlPacket((SessionState)(second >> 6), mine, yours, new(transmit, receive, multiplier))
        {
            Diagnostic = (Diagnostic)(first & 0x1F),
            Bits = (ControlBits)(second & 0x3F),
        };
        reader.UInt32();
        if (reader.Fault is { } fault) return new Malformed(fault, reader.Counter);
        if (first >> 5 != Version) return new Malformed("the BFD version is not 1");
        if (length < Length || length > datagram.Payload.Length - Udp.HeaderLength) return new Malformed("the BFD length is wrong");
        return packet switch
        {
            { Timers.Multiplier: 0 } => new Malformed("the detection multiplier is zero"),
            { MyDiscriminator: 0 } => new Malformed("the sender's discriminator is zero"),
            { YourDiscriminator: 0, State: > SessionState.Down } => new Malformed("the session is not down, yet names no discriminator"),
            _ when packet.Has(ControlBits.Multipoint) => new Malformed("the Multipoint bit is set"),
            _ when packet.Has(ControlBits.Authenticated) => new Malformed("the packet is authenticated", Counter.Authenticated),
            _ => packet,
        };
    }

    public bool Has(ControlBits bit) => (Bits & bit) != 0;

    /// <summary>The source port follows from the discriminator, so a session keeps it for life. It asks for no Echo packets.</summary>
    public Datagram Between(Address source, Address destination)
    {
        var sourcePort = FirstSourcePort + (int)(MyDiscriminator % (65536 - FirstSourcePort));
        var payload = new PacketWriter(Length)
            .Byte(Version << 5 | (int)Diagnostic).Byte((int)State << 6 | (int)Bits).Byte(Timers.Multiplier).Byte(Length)
            .UInt32(MyDiscriminator).UInt32(YourDiscriminator)
            .UInt32((uint)Timers.Transmit.TotalMicroseconds).UInt32((uint)Timers.Receive.TotalMicroseconds).UInt32(0)
            .ToArray();
        return Udp.Seal(source, sourcePort, destination, Port, payload) with { Ttl = HopLimit };
    }

    private static TimeSpan Interval(uint microseconds) => TimeSpan.FromMicroseconds(microseconds);
}
