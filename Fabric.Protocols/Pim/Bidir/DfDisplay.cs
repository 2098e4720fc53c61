using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Pim.Bidir;

/// <summary>Each bidirectional RP's designated forwarders: as the elections stand, and as forwarding uses them.</summary>
internal static class DfDisplay
{
    private const int AddressWidth = 18;

    public static IEnumerable<Verb> Of(string name, Family family) =>
    [
        Displays.Show(family, $"{name} df-info [ <rp:unicast> ]", "Show each link's DF for each bidirectional RP",
            (state, filter) => Elections(state, family, filter), Write),
        Displays.Show(
            family, family.Pick("", "ipv6 ") + $"multicast forwarding df-info [ <rp:unicast> ] [ verbose ] [ {ForwardingDisplay.Slot} ]",
            "Show each bidirectional RP's RPF interface, and the interfaces on which this router is its DF",
            (state, filter) => Forwarding(state, family, filter), Write)
            .Or(family.Pick("multicast forwarding", "ipv6 multicast forwarding"),
                family.Pick("multicast", "multicast ipv6") + " forwarding-table"),
    ];

    private static List<RpRow> Elections(RouterState state, Family family, Arguments filter) =>
    [
        .. from rp in state.Topology.Rps[family].BidirRps
           where filter.Admits("rp", rp)
           select new RpRow(rp, [.. state.Topology.Multicast[family].Keys.Order().Select(name => ElectionOn(state, name, rp))]),
    ];

    /// <summary>A link without an election may still have this router as its DF: one that is passive, or runs no PIM.</summary>
    private static LinkRow ElectionOn(RouterState state, InterfaceName name, Address rp)
    {
        if (state.Facts.Find(DfFact.KeyOf(name, rp)) is DfFact fact)
        {
            var (forwarder, uptime) = (fact.Forwarder, fact.Forwarder is null ? (TimeSpan?)null : state.Since(fact.Since));
            return new(name, fact.State, forwarder?.Metric.Preference, forwarder?.Metric.Cost, uptime, forwarder?.Address, fact.IsActing);
        }

        return state.Topology.Multicast[rp.Family][name].ForwarderFor(rp) is { } own && state.Topology.RpfRouteTo(rp) is { } route
            ? new(name, DfState.Win, (uint)route.Preference, route.Metric, null, own, IsLocal: true)
            : new(name);
    }

    private static void Write(Page page, List<RpRow> rows)
    {
        foreach (var (rp, links) in rows)
        {
            page.Add($" RP address: {rp}\n  Interface           State   DF-Pref    DF-Metric  DF-Uptime DF-Address");
            foreach (var row in links)
            {
                var columns = $"  {row.Interface.Brief,-19} {Dash(row.State),-7} {Dash(row.Preference),-10} {Dash(row.Metric),-10} "
                    + $"{Page.Clock(row.Uptime),-9} ";
                page.Add(columns + Wrap(Dash(row.Df), columns.Length) + (row.IsLocal ? " (local)" : ""));
            }
        }

        static string Dash(object? value) => value?.ToString() ?? "-";
    }

    /// <summary>A long address goes on in the next line, after the last colon that fits in 80 columns.</summary>
    private static string Wrap(string address, int indent) =>
        address.Length > AddressWidth && address.LastIndexOf(':', AddressWidth - 1) + 1 is var cut
            ? $"{address[..cut]}\n{new string(' ', indent)}{address[cut..]}"
            : address;

    private static ForwardingRows Forwarding(RouterState state, Family family, Arguments filter)
    {
        var (topology, rps) = (state.Topology, state.Topology.Rps[family].BidirRps.ToList());
        var started = state.Facts.OfType<DfFact>().ToLookup(fact => fact.Rp, fact => (TimeSpan?)state.Since(fact.Started));
        return new(rps.Count,
        [
            .. from rp in rps
               where filter.Admits("rp", rp)
               let own = topology.OwnAddresses.Contains(rp) ? topology.Links.Values.First(link => link.Owns(rp)) : null
               let links = topology.Multicast[family].Where(each => each.Value.ForwarderFor(rp) == each.Value.Address)
                   .Select(each => each.Key).Where(name => name.Slot is not { } slot || filter.Admits("slot", (long)slot)).Order()
               select new ForwardingRow(
                   rp, started[rp].Max(), own?.Name ?? topology.ReversePathTo(rp)?.Interface,
                   [.. links.Select(name => ElectionOn(state, name, rp))]),
        ]);
    }

    private static void Write(Page page, ForwardingRows rows)
    {
        page.Add($"Total {rows.Total} RP, {rows.Matched.Count} matched");
        foreach (var (index, row) in rows.Matched.Index())
        {
            page.Add($"""

                {index + 1:D5}. RP address: {row.Rp}
                     Flags: 0x{row.Flags:x}
                     Uptime: {Page.Clock(row.Uptime)}
                     RPF interface: {row.RpfInterface?.ToString() ?? "NULL"}
                     List of {row.DfInterfaces.Count} DF interfaces:
                """);
            foreach (var (number, link) in row.DfInterfaces.Index())
            {
                page.Add($"       {number + 1}: {link.Interface}");
                if (!page.IsVerbose) continue;
                page.Add($"          DF uptime: {Page.Clock(link.Uptime)}, Preference: {link.Preference}, Metric: {link.Metric}");
            }
        }
    }

    private sealed record RpRow(Address Rp, List<LinkRow> Interfaces);

    private sealed record LinkRow(
        InterfaceName Interface, DfState? State = null, uint? Preference = null, uint? Metric = null, TimeSpan? Uptime = null,
        Address? Df = null, bool IsLocal = false);

    private sealed record ForwardingRows(int Total, List<ForwardingRow> Matched);

    private sealed record ForwardingRow(Address Rp, TimeSpan? Uptime, InterfaceName? RpfInterface, List<LinkRow> DfInterfaces)
    {
        /// <summary>Comware's flag for an inactive entry is 1: here, one with no way to its RP.</summary>
        public int Flags => RpfInterface is null ? 1 : 0;
    }
}
