using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership.Wire;

/// <summary>A query: general if its group is <see cref="Address.Any"/>, and otherwise for that group or some of its sources.</summary>
internal sealed record Query(MembershipVersion Version, Address Group, TimeSpan MaxResponseTime) : MembershipMessage(Version)
{
    private const int SuppressFlag = 8;
    private const int MaxRobustness = 7;

    /// <summary>The S flag: routers must not lower their timers.</summary>
    public bool SuppressesRouters { get; init; }

    /// <summary>The querier's robustness variable, or 0 if the query does not say.</summary>
    public int Robustness { get; init; }

    /// <summary>The querier's query interval, or zero if the query does not say.</summary>
    public TimeSpan Interval { get; init; }

    public ValueList<Address> Sources { get; init; }

    public static int MaxSources(Family family, int mtu) =>
        Math.Max(1, (mtu - Datagram.HeaderLength(family, routerAlert: true) - family.Pick(12, 28)) / family.AddressBytes);

    /// <summary>Reads what follows the checksum. The length tells the version (RFC 9776, 7.1; RFC 9777, 8.1).</summary>
    public static Query Read(ref PacketReader reader, Family family, byte igmpCode)
    {
        var code = family is Family.IPv4 ? igmpCode : (int)(reader.UInt32() >> 16);
        var group = reader.Address(family);
        var isOlder = reader.Remaining == 0;

        // IGMPv1 ignores the group field (RFC 1112, appendix I).
        if (isOlder && family is Family.IPv4 && code == 0) return new(MembershipVersion.V1, Address.Any(family), TimeSpan.FromSeconds(10));
        if (!group.IsAny && !group.IsMulticast) reader.Fail("the group is not a multicast address");
        if (isOlder) return new(MembershipVersion.V2, group, code * Unit(family));

        var (flags, interval) = (reader.Byte(), reader.Byte());
        var sources = reader.Addresses(family, reader.UInt16());
        if (group.IsAny && sources.Length > 0) reader.Fail("a general query names sources");
        return new(MembershipVersion.V3, group, FloatingCode.Decode(code, family.Pick(4, 12)) * Unit(family))
        {
            SuppressesRouters = (flags & SuppressFlag) != 0,
            Robustness = flags & MaxRobustness,
            Interval = TimeSpan.FromSeconds(FloatingCode.Decode(interval, 4)),
            Sources = new(sources),
        };
    }

    public Datagram From(Address source)
    {
        var family = source.Family;
        var units = (int)(MaxResponseTime / Unit(family));
        var code = Version switch
        {
            MembershipVersion.V1 => 0,
            MembershipVersion.V2 => Math.Clamp(units, 1, family.Pick<int>(byte.MaxValue, ushort.MaxValue)),
            _ => FloatingCode.Encode(units, family.Pick(4, 12)),
        };
        var writer = family is Family.IPv4
            ? new PacketWriter().Byte(IgmpQuery).Byte(code).UInt16(0)
            : new PacketWriter().Byte(MldQuery).Byte(0).UInt16(0).UInt16(code).UInt16(0);
        writer.Address(Group);
        if (Version is MembershipVersion.V3)
        {
            writer.Byte((SuppressesRouters ? SuppressFlag : 0) | (Robustness <= MaxRobustness ? Robustness : 0));

            // Rounded down, it would have the other routers give up on this querier before its next query.
            writer.Byte(FloatingCode.EncodeUp((int)Interval.TotalSeconds, 4)).UInt16(Sources.Count).Addresses(Sources);
        }

        return Seal(source, Group.IsAny ? WellKnown.AllHosts[family] : Group, writer);
    }

    private static TimeSpan Unit(Family family) => TimeSpan.FromMilliseconds(family.Pick(100, 1));
}
