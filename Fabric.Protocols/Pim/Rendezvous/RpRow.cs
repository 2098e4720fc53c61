using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>One RP of one range, as the RP set, Auto-RP's mappings and the C-RP set all show it.</summary>
internal sealed record RpRow(
    RpOrigin Origin, string Scope, Prefix Groups, bool IsBidir, bool IsNegative, Address Rp, bool IsLocal, int? Priority,
    TimeSpan Holdtime, TimeSpan Uptime, TimeSpan? Expires)
{
    public static List<RpRow> Of(RouterState state, IEnumerable<(LearnedRp Rp, TimeSpan Holdtime, Instant Since, Instant Expires)> all) =>
    [
        .. from each in all
           let rp = each.Rp
           orderby rp.Origin, rp.Zone.Range, rp.Groups, rp.IsBidir, rp.IsNegative, rp.Rp
           select new RpRow(
               rp.Origin, $"{rp.Zone}", rp.Groups, rp.IsBidir, rp.IsNegative, rp.Rp, state.Topology.OwnAddresses.Contains(rp.Rp),
               rp.Origin is RpOrigin.Bootstrap ? rp.Priority : null, each.Holdtime, state.Since(each.Since), state.Until(each.Expires)),
    ];

    /// <summary>A table for each range.</summary>
    public static void Write(Page page, string role, IEnumerable<RpRow> rows)
    {
        foreach (var range in rows.GroupBy(row => $"{row.Groups}{(row.IsBidir ? " [B]" : "")}{(row.IsNegative ? " [negative]" : "")}"))
        {
            page.Add($"     Group/MaskLen: {range.Key}\n       {role + " address",-24} Priority  HoldTime  Uptime    Expires");
            foreach (var row in range)
            {
                var (rp, priority) = ($"{row.Rp}{(row.IsLocal ? " (local)" : "")}", (object?)row.Priority ?? "-");
                var (uptime, expires) = (Page.Clock(row.Uptime), Page.Clock(row.Expires, "never"));
                page.Add($"       {rp,-24} {priority,-9} {row.Holdtime.TotalSeconds,-9} {uptime,-9} {expires}");
            }
        }
    }
}
