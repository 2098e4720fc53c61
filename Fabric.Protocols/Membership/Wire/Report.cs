using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership.Wire;

/// <summary>
/// What a host says of its groups. An older version's report or leave is the one record that it stands for (RFC 9776, 7.3.2).
/// </summary>
internal sealed record Report(MembershipVersion Version, ValueList<GroupRecord> Records) : MembershipMessage(Version)
{
    /// <summary>An IGMPv2 Leave or an MLDv1 Done.</summary>
    public bool IsLeave => Version is MembershipVersion.V2 && Records[0].Type is RecordType.ToInclude;

    public static Report Join(MembershipVersion version, Address group) => new(version, [new(RecordType.IsExclude, group, [])]);

    public static Report Leave(Address group) => new(MembershipVersion.V2, [new(RecordType.ToInclude, group, [])]);

    /// <summary>Reads what follows the checksum of an IGMPv3 or MLDv2 report.</summary>
    public static Report Read(ref PacketReader reader, Family family)
    {
        reader.UInt16();
        var records = reader.ArrayOf<GroupRecord>(reader.UInt16(), 4 + family.AddressBytes);
        for (var i = 0; i < records.Length; i++)
        {
            var (type, auxiliaryWords, count) = ((RecordType)reader.Byte(), reader.Byte(), reader.UInt16());
            records[i] = new(type, reader.Address(family), new(reader.Addresses(family, count)));
            reader.Bytes(auxiliaryWords * 4);
        }

        return new(MembershipVersion.V3, new(records));
    }

    public Datagram From(Address source)
    {
        var family = source.Family;
        var writer = new PacketWriter();
        if (Version is MembershipVersion.V3)
        {
            writer.Byte(family.Pick(IgmpV3Report, MldV2Report)).Byte(0).UInt32(0).UInt16(Records.Count);
            foreach (var (type, group, sources) in Records)
            {
                writer.Byte((int)type).Byte(0).UInt16(sources.Count).Address(group).Addresses(sources);
            }

            return Seal(source, WellKnown.AllReportRouters[family], writer);
        }

        var report = Version is MembershipVersion.V1 ? IgmpV1Report : family.Pick(IgmpV2Report, MldV1Report);
        writer.Byte(IsLeave ? family.Pick(IgmpLeave, MldDone) : report).Byte(0).UInt16(0);
        if (family is Family.IPv6) writer.UInt32(0);
        return Seal(source, IsLeave ? WellKnown.AllRouters[family] : Records[0].Group, writer.Address(Records[0].Group));
    }
}

internal readonly record struct GroupRecord(RecordType Type, Address Group, ValueList<Address> Sources)
{
    public bool IsWellFormed
    {
        get
        {
            foreach (var source in Sources)
            {
                if (!source.IsUnicast) return false;
            }

            return Group.IsMulticast;
        }
    }

    /// <summary>Whether it asks for every source but those that it names.</summary>
    public bool IsExcluding => Type is RecordType.IsExclude or RecordType.ToExclude;

    /// <summary>Whether it only takes away.</summary>
    public bool IsLeaving => Type is RecordType.Block || (Type is RecordType.ToInclude && Sources.Count == 0);
}

/// <summary>RFC 9776, 4.2.13.</summary>
internal enum RecordType : byte
{
    IsInclude = 1,
    IsExclude = 2,
    ToInclude = 3,
    ToExclude = 4,
    Allow = 5,
    Block = 6,
}
