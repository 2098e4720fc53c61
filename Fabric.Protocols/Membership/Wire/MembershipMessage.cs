using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership.Wire;

/// <summary>A message of any version of IGMP (RFC 1112, 2236, 9776) or MLD (RFC 2710, 9777).</summary>
internal abstract record MembershipMessage(MembershipVersion Version)
{
    private protected const byte IgmpQuery = 0x11, IgmpV1Report = 0x12, IgmpV2Report = 0x16, IgmpLeave = 0x17, IgmpV3Report = 0x22;
    private protected const byte MldQuery = 130, MldV1Report = 131, MldDone = 132, MldV2Report = 143;

    /// <summary>Whether a packet is IGMP or MLD. The rest of ICMPv6 is not.</summary>
    public static bool IsIn(Datagram datagram) => datagram.Family is Family.IPv4
        ? datagram.Protocol is IpProtocol.Igmp
        : datagram is { Protocol: IpProtocol.IcmpV6, Payload.Span: [MldQuery or MldV1Report or MldDone or MldV2Report, ..] };

    /// <summary>Told without reading it.</summary>
    public static bool IsQuery(Datagram datagram) => IsIn(datagram) && datagram.Payload.Span is [IgmpQuery or MldQuery, ..];

    /// <summary>A report or a leave, told without reading it.</summary>
    public static bool IsReport(Datagram datagram) => IsIn(datagram)
        && datagram.Payload.Span is [IgmpV1Report or IgmpV2Report or IgmpLeave or IgmpV3Report or MldV1Report or MldDone or MldV2Report,
            ..];

    public static Parsed<MembershipMessage> Parse(Datagram datagram)
    {
        var family = datagram.Family;
        var reader = new PacketReader(datagram.Payload.Span);
        var (type, code, _) = (reader.Byte(), reader.Byte(), reader.UInt16());
        if (reader.Fault is null && !datagram.HasRightChecksum) return new Malformed("the checksum is wrong");

        MembershipMessage message = (family, type) switch
        {
            (Family.IPv4, IgmpQuery) or (Family.IPv6, MldQuery) => Query.Read(ref reader, family, code),
            (Family.IPv4, IgmpV1Report) => Report.Join(MembershipVersion.V1, ReadGroup(ref reader, family)),
            (Family.IPv4, IgmpV2Report) or (Family.IPv6, MldV1Report) => Report.Join(MembershipVersion.V2, ReadGroup(ref reader, family)),
            (Family.IPv4, IgmpLeave) or (Family.IPv6, MldDone) => Report.Leave(ReadGroup(ref reader, family)),
            (Family.IPv4, IgmpV3Report) or (Family.IPv6, MldV2Report) => Report.Read(ref reader, family),
            _ => new UnknownMembershipMessage(type),
        };
        return reader.Fault is { } fault ? new Malformed(fault) : message;
    }

    private protected static Datagram Seal(Address source, Address destination, PacketWriter writer) =>
        Datagram.Checksummed(source, destination, source.Family.Pick(IpProtocol.Igmp, IpProtocol.IcmpV6), writer.ToArray()) with
        {
            HasRouterAlert = true,
        };

    private static Address ReadGroup(ref PacketReader reader, Family family)
    {
        if (family is Family.IPv6) reader.UInt32();
        var group = reader.Address(family);
        if (!group.IsMulticast) reader.Fail("the group is not a multicast address");
        return group;
    }
}

/// <summary>Another use of IGMP's protocol number, such as DVMRP. It is ignored (RFC 9776, section 4).</summary>
internal sealed record UnknownMembershipMessage(byte Type) : MembershipMessage(MembershipVersion.V1);
