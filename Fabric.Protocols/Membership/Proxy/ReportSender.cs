using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>Sends a host's reports, with as many records in each as the MTU allows (RFC 9776, 4.2.17).</summary>
internal sealed class ReportSender(IMachineLink link, Action<Report> send)
{
    private const int HeaderLength = 8;

    private readonly List<GroupRecord> records = [];
    private int length;

    private int Room => link.Mtu - Datagram.HeaderLength(link.Family, routerAlert: true) - HeaderLength;

    public void Send(Report report) => send(report);

    /// <summary>A member's whole state, as the one type of record or the other by its mode.</summary>
    public void Add(HostOrder member, RecordType include, RecordType exclude) =>
        Add(member.Mode is FilterMode.Include ? include : exclude, member.Group, [.. member.Sources]);

    public void AddIfAny(RecordType type, Address group, IEnumerable<Address> sources)
    {
        if (sources.ToArray() is { Length: > 0 } some) Add(type, group, some);
    }

    public void Flush()
    {
        if (records.Count > 0) Send(new(MembershipVersion.V3, [.. records]));
        records.Clear();
        length = 0;
    }

    /// <summary>
    /// A list that is too long is split; but of excluded sources the rest are left out, since a second record would replace the first.
    /// </summary>
    private void Add(RecordType type, Address group, Address[] sources)
    {
        var size = link.Family.AddressBytes;
        var parts = sources.Chunk((Room - 4 - size) / size).DefaultIfEmpty([]);
        foreach (var part in type is RecordType.IsExclude or RecordType.ToExclude ? parts.Take(1) : parts)
        {
            var needed = 4 + size + part.Length * size;
            if (length + needed > Room) Flush();
            records.Add(new(type, group, new(part)));
            length += needed;
        }
    }
}
