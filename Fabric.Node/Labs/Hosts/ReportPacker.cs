using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Hosts;

/// <summary>Fills reports to the MTU. A record too long for one is split, or cut short if it excludes (RFC 9776, 4.2.17).</summary>
internal static class ReportPacker
{
    private const int ReportHeaderLength = 8;

    public static List<Report> Pack(IEnumerable<GroupRecord> records, Family family, int mtu)
    {
        var room = mtu - Datagram.HeaderLength(family, routerAlert: true) - ReportHeaderLength;
        var recordLength = 4 + family.AddressBytes;
        var (reports, left) = (new List<List<GroupRecord>>(), 0);
        foreach (var record in records.SelectMany(record => Split(record, (room - recordLength) / family.AddressBytes)))
        {
            var length = recordLength + record.Sources.Count * family.AddressBytes;
            if (length > left)
            {
                reports.Add([]);
                left = room;
            }

            reports[^1].Add(record);
            left -= length;
        }

        return reports.ConvertAll(some => new Report(MembershipVersion.V3, [.. some]));
    }

    private static IEnumerable<GroupRecord> Split(GroupRecord record, int maxSources) => record.Sources.Count <= maxSources
        ? [record]
        : record.Sources.Chunk(maxSources)
            .Take(record.Type is RecordType.IsExclude or RecordType.ToExclude ? 1 : int.MaxValue)
            .Select(sources => record with { Sources = new(sources) });
}
