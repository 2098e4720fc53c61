using System.Buffers.Binary;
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

    private const int Version = 1, Length = 24, UdpHeader = 8, Port = 3784, FirstSourcePort = 49152;

    public Diagnostic Diagnostic { get; init; }

    public ControlBits Bits { get; init; }

    public static bool IsIn(Datagram datagram) =>
        datagram is { Protocol: IpProtocol.Udp, Destination.IsMulticast: false, Payload.Span: [_, _, Port >> 8, Port & 0xFF, ..] };

    /// <summary>Makes the checks of RFC 5880, 6.8.6 that need no session.</summary>
    public static Parsed<ControlPacket> Parse(Datagram datagram)
    {
        var reader = new PacketReader(datagram.Payload.Span);
        reader.UInt32();
        var (udpLength, checksum) = (reader.UInt16(), reader.UInt16());
        var (first, second, multiplier, length) = (reader.Byte(), reader.Byte(), reader.Byte(), reader.Byte());
        var (mine, yours, transmit, receive) = (reader.UInt32(), reader.UInt32(), Interval(reader.UInt32()), Interval(reader.UInt32()));
        var packet = new ControlPacket((SessionState)(second >> 6), mine, yours, new(transmit, receive, multiplier))
        {
            Diagnostic = (Diagnostic)(first & 0x1F),
            Bits = (ControlBits)(second & 0x3F),
        };
        reader.UInt32();
        if (reader.Fault is { } cutShort) return new Malformed(cutShort);
        if (udpLength != datagram.Payload.Length) return new Malformed("the UDP length is wrong");

        // Only IPv4 may go without a UDP checksum.
        if (checksum == 0 ? datagram.Family is Family.IPv6 : ChecksumOf(datagram) != 0)
            return new Malformed("the UDP checksum is wrong", Counter.BadChecksum);
        if (first >> 5 != Version) return new Malformed("the BFD version is not 1");
        if (length < Length || length > udpLength - UdpHeader) return new Malformed("the BFD length is wrong");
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
        var udp = new PacketWriter(UdpHeader + Length)
            .UInt16(FirstSourcePort + (int)(MyDiscriminator % (65536 - FirstSourcePort))).UInt16(Port).UInt16(UdpHeader + Length).UInt16(0)
            .Byte(Version << 5 | (int)Diagnostic).Byte((int)State << 6 | (int)Bits).Byte(Timers.Multiplier).Byte(Length)
            .UInt32(MyDiscriminator).UInt32(YourDiscriminator)
            .UInt32((uint)Timers.Transmit.TotalMicroseconds).UInt32((uint)Timers.Receive.TotalMicroseconds).UInt32(0)
            .ToArray();
        var datagram = new Datagram(source, destination, IpProtocol.Udp, udp) { Ttl = HopLimit };
        BinaryPrimitives.WriteUInt16BigEndian(udp.AsSpan(6), ChecksumOf(datagram) is > 0 and var checksum ? checksum : ushort.MaxValue);
        return datagram;
    }

    private static TimeSpan Interval(uint microseconds) => TimeSpan.FromMicroseconds(microseconds);

    private static ushort ChecksumOf(Datagram udp) => Checksum.Of(udp.Source, udp.Destination, IpProtocol.Udp, udp.Payload.Span);
}
