using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Snooping;

namespace Fabric.Node.Telemetry.Metrics;

/// <summary>Counts an instance's groups, neighbors and peers as its facts change, and its shards' entries. Any thread may read.</summary>
internal sealed class Census
{
    private static readonly int Protocols = (int)Enum.GetValues<Protocol>().Max() + 1;

    // For each protocol, what is up; and after those, what is down.
    private readonly int[] counts = new int[2 * Protocols];
    private readonly bool[] used = new bool[Protocols];
    private readonly int[] entries = new int[2];

    public static IReadOnlyList<Gauge> Gauges { get; } = [Gauge.Entries, Gauge.Groups, Gauge.Neighbors, Gauge.Peers];

    public void AddEntries(Family family, int count) => Interlocked.Add(ref entries[family.Pick(0, 1)], count);

    public void Apply(Fact? earlier, Change change)
    {
        if (PlaceOf(earlier) is { } old) counts[old]--;
        if (!change.Removed && PlaceOf(change.Item) is { } place) (counts[place], used[place % Protocols]) = (counts[place] + 1, true);
    }

    /// <summary>The public network has every series, so that a dashboard shows 0 and not a gap. A VPN has those it has used.</summary>
    public IEnumerable<Point> Read(Gauge gauge, string? vpn)
    {
        var name = vpn ?? Actors.VpnInstance.Public;
        if (gauge == Gauge.Entries)
        {
            foreach (var family in Families.Both) yield return new(entries[family.Pick(0, 1)], name, family.Pick("ipv4", "ipv6"));
            yield break;
        }

        Protocol[] protocols = gauge == Gauge.Peers ? [Protocol.Msdp, Protocol.Bgp, Protocol.Bfd, Protocol.Bfd6]
            : gauge == Gauge.Neighbors ? [Protocol.Pim, Protocol.Pim6]
            : [Protocol.Igmp, Protocol.Mld, Protocol.IgmpSnooping, Protocol.MldSnooping];
        foreach (var protocol in protocols)
        {
            var (up, down) = (counts[(int)protocol], counts[Protocols + (int)protocol]);
            if (vpn is not null && !used[(int)protocol]) continue;
            yield return new(up, name, Page.Name(protocol), "up");
            if (gauge == Gauge.Peers) yield return new(down, name, Page.Name(protocol), "down");
        }
    }

    /// <summary>A peer that has been shut down is not one that has failed.</summary>
    private static int? PlaceOf(Item? item) => item switch
    {
        GroupFact or NeighborFact or SnoopedMemberFact { Member: GroupFact } => (int)item.Protocol,
        MsdpSessionFact { State: MsdpState.Shutdown } => null,
        MsdpSessionFact session => (int)item.Protocol + (session.State is MsdpState.Established ? 0 : Protocols),
        BgpSessionFact session => (int)item.Protocol + (session.State is BgpState.Established ? 0 : Protocols),
        BfdSessionFact session => (int)item.Protocol + (session.Session.State is SessionState.Up ? 0 : Protocols),
        _ => null,
    };
}
