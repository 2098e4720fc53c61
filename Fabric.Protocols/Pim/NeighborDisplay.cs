using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Pim;

/// <summary>The neighbors, and what their last Hellos said. An option that a Hello lacked is null.</summary>
internal static class NeighborDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} neighbor [ <neighbor:unicast> | interface <interface> | verbose ] *", "Show the PIM neighbors",
        (state, filter) => Rows(state, family, filter), (page, rows) => Write(page, family, rows));

    private static List<Row> Rows(RouterState state, Family family, Arguments filter) =>
    [
        .. from fact in state.FactsOf<NeighborFact>(family.Pim, filter)
           where filter.Admits("neighbor", fact.Address)
           orderby fact.Interface, fact.Address
           let hello = fact.Hello
           select new Row(
               fact.Address, fact.Interface, state.Since(fact.Since), state.Until(fact.Expires), hello.DrPriority, hello.GenerationId,
               fact.Expires.IsNever ? null : hello.Holdtime, (int?)hello.PruneDelay?.Propagation.TotalMilliseconds,
               (int?)hello.PruneDelay?.Override.TotalMilliseconds, hello.PruneDelay?.TracksNeighbors, [.. hello.Addresses.Order()],
               hello.StateRefreshInterval, hello.IsBidirCapable),
    ];

    private static void Write(Page page, Family family, List<Row> rows)
    {
        page.Add($" Total Number of Neighbors = {rows.Count}\n");
        if (!page.IsVerbose) page.Add($" Neighbor        Interface           Uptime   Expires  Dr-Priority {family.Pick("Mode", "")}");
        foreach (var row in rows)
        {
            var (uptime, expires) = (Page.Clock(row.Uptime), Page.Clock(row.Expires, "never"));
            var (priority, mode) = ((object?)row.DrPriority ?? "-", family is Family.IPv4 && row.IsBidirCapable ? "B" : "");
            if (page.IsVerbose) Write(page, row, uptime, expires);
            else page.Add($" {row.Neighbor,-15} {row.Interface.Brief,-19} {uptime,-8} {expires,-8} {priority,-11} {mode}");
        }
    }

    private static void Write(Page page, Row row, string uptime, string expires)
    {
        page.Add($" Neighbor: {row.Neighbor}\n     Interface: {row.Interface}\n     Uptime: {uptime}\n     Expiry time: {expires}");
        if (row.DrPriority is { } priority) page.Add($"     DR Priority: {priority}");
        if (row.GenerationId is { } generation) page.Add($"     Generation ID: 0x{generation:X8}");
        if (row.Holdtime is { } holdtime) page.Add($"     Holdtime: {holdtime.TotalSeconds} s");
        if (row.TracksNeighbors is { } tracks)
        {
            page.Add($"     LAN delay: {row.LanDelayMs} ms\n     Override interval: {row.OverrideIntervalMs} ms");
            page.Add($"     Neighbor tracking: {(tracks ? "Enabled" : "Disabled")}");
        }

        if (row.StateRefreshInterval is { } refresh) page.Add($"     State refresh interval: {refresh.TotalSeconds} s");
        page.Add($"     Bidirectional PIM: {(row.IsBidirCapable ? "Enabled" : "Disabled")}");
        foreach (var address in row.SecondaryAddresses) page.Add($"     Secondary address: {address}");
    }

    private sealed record Row(
        Address Neighbor, InterfaceName Interface, TimeSpan Uptime, TimeSpan? Expires, uint? DrPriority, uint? GenerationId,
        TimeSpan? Holdtime, int? LanDelayMs, int? OverrideIntervalMs, bool? TracksNeighbors, List<Address> SecondaryAddresses,
        TimeSpan? StateRefreshInterval, bool IsBidirCapable);
}
