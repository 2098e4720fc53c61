using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

internal enum PacketKind
{
    /// <summary>The host's business: anything but untagged IP multicast, and link-local groups.</summary>
    Other,
    Malformed,
    Protocol,
    Data,
}

/// <summary>What the forwarder reads from a frame. It follows parse_ipv4 and parse_ipv6 in packet.h.</summary>
internal readonly record struct Packet(PacketKind Kind, PuntClass Class = default, Channel Channel = default, int Length = 0, int Ttl = 0)
{
    private const int Ethernet = 14, IPv4Header = 20, IPv6Header = 40;
    private const int HopByHop = 0, Igmp = 2, IcmpV6 = 58, Pim = 103, PimV2Hello = 0x20, PimV2JoinPrune = 0x23, Fragmented = 0x3FFF;
    private const int Udp = 17, FragmentHeader = 44, UdpHeader = 8, FragmentOffset = 0x1FFF, AutoRpPort = 496;

    // UDP to these announces a data MDT.
    private static readonly Address PimRouters = Address.Parse("224.0.0.13"), Pim6Routers = Address.Parse("ff02::d");

    /// <summary>Data that is also a protocol's packet: Auto-RP is carried by the very trees that it sets up.</summary>
    public bool IsAutoRp { get; private init; }

    public bool IsQuery { get; private init; }

    /// <summary>A PIM Join/Prune in one piece.</summary>
    public bool IsJoinPrune { get; private init; }

    /// <summary>RFC 1812, 5.3.7 and RFC 4291, 2.5: packets from some sources never leave their link.</summary>
    public bool HasRoutableSource => Channel.Source is { IsUnicast: true, IsLinkLocal: false } source
        && (Channel.Family is Family.IPv4 || source.High != 0);

    public static Packet Read(ReadOnlySpan<byte> frame) => frame.Length < Ethernet || (frame[0] & 1) == 0
        ? default
        : BinaryPrimitives.ReadUInt16BigEndian(frame[12..]) switch
        {
            0x0800 => ReadIPv4(frame[Ethernet..]),
            0x86DD => ReadIPv6(frame[Ethernet..]),
            _ => default,
        };

    /// <summary>Turns a copy of the frame into the one that a router sends on.</summary>
    public void Route(Span<byte> frame, MacAddress from)
    {
        MacAddress.OfGroup(Channel.Group).Write(frame);
        from.Write(frame[6..]);
        var ip = frame[Ethernet..];
        ip[Channel.Family.Pick(8, 7)]--;
        if (Channel.Family is Family.IPv4) InternetSum.Seal(ip[..((ip[0] & 0xF) * 4)], 10);
    }

    private static Packet ReadIPv4(ReadOnlySpan<byte> ip)
    {
        if (ip.Length < IPv4Header) return new(PacketKind.Malformed);
        var group = Address.Read(ip[16..20]);

        // A multicast tunnel carries PIM's unicast under a group's MAC address.
        if (!group.IsMulticast && ip[9] != Pim) return default;
        var header = (ip[0] & 0xF) * 4;
        if (ip[9] == Udp && group == PimRouters) return new(PacketKind.Protocol, PuntClass.Pim);
        if (ip[9] == Igmp) return Membership(isQuery: ByteAt(ip, header) == 0x11);
        if (ip[9] == Pim) return PimMessage(ByteAt(ip, header), (BinaryPrimitives.ReadUInt16BigEndian(ip[6..]) & Fragmented) == 0);
        if (!group.IsRoutableGroup) return default;

        int length = BinaryPrimitives.ReadUInt16BigEndian(ip[2..]);
        return ip[0] >> 4 != 4 || header < IPv4Header || length < header || length > ip.Length
            || InternetSum.Of(ip[..header]) != InternetSum.Valid
            ? new(PacketKind.Malformed)
            : new(PacketKind.Data, Channel: new(Address.Read(ip[12..16]), group), Length: length, Ttl: ip[8])
            {
                Class = PuntClass.Pim,
                IsAutoRp = ip[16..20] is [224, 0, 1, 39 or 40] && ip[9] == Udp && length >= header + UdpHeader
                    && (BinaryPrimitives.ReadUInt16BigEndian(ip[6..]) & FragmentOffset) == 0
                    && BinaryPrimitives.ReadUInt16BigEndian(ip[(header + 2)..]) == AutoRpPort,
            };
    }

    private static Packet ReadIPv6(ReadOnlySpan<byte> ip)
    {
        if (ip.Length < IPv6Header) return new(PacketKind.Malformed);
        if (ip[24] != 0xFF && ip[6] != Pim) return default;
        var (next, payload) = ip[6] == HopByHop
            ? (ByteAt(ip, IPv6Header), IPv6Header + 8 + ByteAt(ip, IPv6Header + 1) * 8)
            : (ip[6], IPv6Header);
        if (next == IcmpV6 && ByteAt(ip, payload) is 130 or 131 or 132 or 143) return Membership(isQuery: ByteAt(ip, payload) == 130);
        if (next == Pim) return PimMessage(ByteAt(ip, payload), isWhole: true);
        if (next == FragmentHeader && ByteAt(ip, payload) == Pim) return new(PacketKind.Protocol, PuntClass.Pim);
        var group = Address.Read(ip[24..40]);
        if (ip[6] == Udp && group == Pim6Routers) return new(PacketKind.Protocol, PuntClass.Pim);
        if (!group.IsRoutableGroup) return default;

        var length = IPv6Header + BinaryPrimitives.ReadUInt16BigEndian(ip[4..]);
        return ip[0] >> 4 != 6 || length < payload || length > ip.Length
            ? new(PacketKind.Malformed)
            : new(PacketKind.Data, Channel: new(Address.Read(ip[8..24]), group), Length: length, Ttl: ip[7]);
    }

    private static Packet Membership(bool isQuery) => new(PacketKind.Protocol, PuntClass.Membership) { IsQuery = isQuery };

    private static Packet PimMessage(byte type, bool isWhole) =>
        new(PacketKind.Protocol, type == PimV2Hello ? PuntClass.Hello : PuntClass.Pim) { IsJoinPrune = isWhole && type == PimV2JoinPrune };

    private static byte ByteAt(ReadOnlySpan<byte> ip, int offset) => offset < ip.Length ? ip[offset] : default;
}
