using System.Buffers.Binary;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 7761, 4.9.3. <paramref name="Packet"/> is the IP packet inside, which for a Null-Register is a dummy header.</summary>
internal sealed record Register(Channel Channel, ReadOnlyMemory<byte> Packet, bool IsNull = false, bool IsBorder = false)
    : PimMessage(PimType.Register)
{
    public const int HeaderLength = 8;

    private const uint BorderFlag = 1u << 31, NullFlag = 1u << 30;

    public static Register Null(Channel channel)
    {
        var dummy = channel.Family is Family.IPv4
            ? new Datagram(channel.Source, channel.Group, IpProtocol.Pim, default)
            : Datagram.Checksummed(channel.Source, channel.Group, IpProtocol.Pim, new byte[4]);
        return new(channel, IpFrame.Write(dummy with { Dscp = 0 }, default).AsMemory(IpFrame.EthernetLength), IsNull: true);
    }

    public static Register Read(ref PacketReader reader, Datagram outer)
    {
        var (flags, family) = (reader.UInt32(), outer.Family);
        var (packet, isNull) = (outer.Payload[^reader.Remaining..], (flags & NullFlag) != 0);

        // Some routers leave a dummy header's version at zero.
        var version = packet.IsEmpty ? 0 : packet.Span[0] >> 4;
        if (version == family.Pick(6, 4)) reader.Fail("the packet inside is of the other family", Counter.WrongFamily);
        var head = reader.Bytes(family.Pick(12, 8));
        var channel = new Channel(reader.Address(family), reader.Address(family));
        if (!channel.Group.IsMulticast) reader.Fail("the packet inside is not for a group");
        if (reader.Fault is null && isNull && !IsDummyIntact(channel, packet.Span))
        {
            reader.Fail("the dummy header's checksum is wrong", Counter.BadChecksum);
        }

        if (reader.Fault is null && !isNull)
        {
            var length = BinaryPrimitives.ReadUInt16BigEndian(head[family.Pick(2, 4)..]) + family.Pick(0, 40);
            var headerLength = family.Pick((head[0] & 0xF) * 4, 40);
            if (version != family.Pick(4, 6) || headerLength < 20 || length < headerLength) reader.Fail("the packet inside is not IP");
            else if (length > packet.Length) reader.Fail("the packet inside is cut short");
            else packet = packet[..length];
        }

        return new(channel, packet, isNull, (flags & BorderFlag) != 0);
    }

    /// <summary>The checksum covers the first eight bytes alone, unless the RP is one that wants it over the whole message.</summary>
    public Datagram From(Address source, Address rp, bool checksumsWhole)
    {
        var writer = Begin(HeaderLength + Packet.Length).UInt32((IsBorder ? BorderFlag : 0) | (IsNull ? NullFlag : 0));
        if (checksumsWhole) return SealRouted(source, rp, writer.Bytes(Packet.Span));
        var header = SealRouted(source, rp, writer);
        return header with { Payload = (byte[])[.. header.Payload.Span, .. Packet.Span] };
    }

    public bool Equals(Register? other) => other is not null
        && (Channel, IsNull, IsBorder) == (other.Channel, other.IsNull, other.IsBorder) && Packet.Span.SequenceEqual(other.Packet.Span);

    public override int GetHashCode() => HashCode.Combine(Channel, Packet.Length);

    /// <summary>A dummy header is judged by its checksum alone, and only if it has one.</summary>
    private static bool IsDummyIntact(Channel channel, ReadOnlySpan<byte> dummy) => channel.Family is Family.IPv4
        ? dummy[10..12] is [0, 0] || Checksum.Of(dummy[..Math.Clamp((dummy[0] & 0xF) * 4, 20, dummy.Length)]) == 0
        : dummy.Length < 44 || dummy[6] != (byte)IpProtocol.Pim || dummy[42..44] is [0, 0]
            || Checksum.Of(channel.Source, channel.Group, IpProtocol.Pim, dummy[40..44]) == 0;
}
