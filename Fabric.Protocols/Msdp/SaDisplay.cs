using Fabric.Protocols.Bgp;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Msdp;

/// <summary>The SA cache. A source that several peers have announced is listed once, and counted for each of them.</summary>
internal static class SaDisplay
{
    private const string As = "<as:1..4294967295>";

    public static IEnumerable<Declaration> All =>
    [
        Displays.Show(Family.IPv4, $"msdp sa-cache [ <group> | <source:unicast> | {As} ] *", "Show the SA cache", Cache, Write),
        Displays.Show(Family.IPv4, $"msdp sa-count [ {As} ]", "Count the SA cache by peer and by AS", Counts, Write),
    ];

    /// <summary>Without a cache, the SAs that are passing through are not shown.</summary>
    public static IEnumerable<CachedSaFact> CachedIn(RouterState state) =>
        state.Settings.Msdp.Caches ? state.Facts.OfType<CachedSaFact>() : [];

    public static string AsText(uint? number) => $"{(object?)number ?? "?"}";

    private static List<Row> Rows(RouterState state)
    {
        var best = CachedIn(state).GroupBy(sa => sa.Channel).Select(CachedSaFact.Best).OfType<CachedSaFact>().ToList();
        var origins = best.Select(sa => sa.Rp).Distinct().ToDictionary(rp => rp, rp => (
            Protocol: PeerRpf.PathTo(state.Topology, rp) switch { (_, null) => null, (Safi.Multicast, _) => "MBGP", _ => "BGP" },
            As: PeerRpf.AsOf(state.Topology, rp)));
        return
        [
            .. from sa in best
               orderby sa.Channel.Source, sa.Channel.Group
               let heard = state.Facts.Find(SaKey.Of(ItemKind.HeardSa, sa.Peer, sa.Channel)) as HeardSaFact
               select new Row(
                   sa.Channel.Source, sa.Channel.Group, sa.Rp, sa.Peer, origins[sa.Rp].Protocol, origins[sa.Rp].As, state.Since(sa.Since),
                   state.Until(heard?.Due ?? state.Now)),
        ];
    }

    private static bool Admits(Arguments filter, uint? number) => filter.Admits("as", (long)(number ?? 0));

    private static CacheRows Cache(RouterState state, Arguments filter)
    {
        var all = Rows(state);
        return new(all.Count,
            all.FindAll(row => filter.Admits("group", row.Group) && filter.Admits("source", row.Source) && Admits(filter, row.As)));
    }

    private static void Write(Page page, CacheRows cache)
    {
        page.Add($" MSDP Total Source-Active Cache - {cache.Total} entries");
        page.Add($" Matched {cache.Entries.Count} entries");
        if (cache.Entries is []) return;
        page.Add("\nSource        Group          Origin RP       Pro  AS     Uptime   Expires");
        foreach (var row in cache.Entries)
        {
            page.Add($"{row.Source,-13} {row.Group,-14} {row.Rp,-15} {row.Protocol ?? "?",-4} {AsText(row.As),-6} "
                + $"{Page.Clock(row.Uptime),-8} {Page.Clock(row.Expires)}");
        }
    }

    private static CountRows Counts(RouterState state, Arguments filter)
    {
        var rows = Rows(state).FindAll(row => Admits(filter, row.As));
        var channels = rows.Select(row => new Channel(row.Source, row.Group)).ToHashSet();
        var peers = CachedIn(state).Where(sa => channels.Contains(sa.Channel)).CountBy(sa => sa.Peer).OrderBy(peer => peer.Key);
        var systems = rows.GroupBy(row => row.As).OrderBy(each => each.Key).Select(each =>
            new AsCount(each.Key, each.DistinctBy(row => row.Source).Count(), each.DistinctBy(row => row.Group).Count()));
        return new(rows.Count, [.. peers.Select(peer => new PeerCount(peer.Key, peer.Value))], [.. systems]);
    }

    private static void Write(Page page, CountRows counts)
    {
        page.Add(" (S, G) entries statistics, counted by peer\n  Peer address       SA count");
        foreach (var (peer, count) in counts.Peers) page.Add($"  {peer,-18} {count}");
        page.Add("\n (S, G) entries statistics, counted by AS\n  AS         Source count        Group count");
        foreach (var (number, sources, groups) in counts.Systems) page.Add($"  {AsText(number),-10} {sources,-19} {groups}");
        page.Add($"\n {counts.Total} (S, G) entries in total");
    }

    /// <summary>The protocol and the AS are those of BGP's route to the RP.</summary>
    private sealed record Row(
        Address Source, Address Group, Address Rp, Address Peer, string? Protocol, uint? As, TimeSpan Uptime, TimeSpan? Expires);

    private sealed record CacheRows(int Total, List<Row> Entries);

    private sealed record PeerCount(Address Peer, int SaCount);

    private sealed record AsCount(uint? As, int Sources, int Groups);

    private sealed record CountRows(int Total, List<PeerCount> Peers, List<AsCount> Systems);
}
