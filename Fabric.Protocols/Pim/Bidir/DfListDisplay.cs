using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Pim.Bidir;

/// <summary>For each bidirectional group in the forwarders, the interfaces whose data it takes because this router is their DF.</summary>
internal static class DfListDisplay
{
    public static Verb Of(Family family) => Displays.Show(
        family, $"{family.Pick("", "ipv6 ")}multicast forwarding-table df-list [ <group> ] [ verbose ] [ {ForwardingDisplay.Slot} ]",
        "Show the interfaces by which the forwarders take each bidirectional group as its DF", (state, a) => Rows(state, family, a),
        (page, table) => ForwardingDisplay.WriteTable(page, table, row => Channel.Shared(row.Group), row => Write(page, row)),
        StateParts.Forwarder | StateParts.Entries).Or("ipv6 multicast", "multicast ipv6");

    private static EntryTable<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var installed = InstalledEntry.AllOf(state, family).ToLookup(entry => entry.Channel);
        var groups = state.Entries.Where(route => route.Protocol is TreeProtocol.PimBidir && DfsOf(route).Any()).ToList();
        return new(groups.Count,
        [
            .. from route in groups
               let links = DfsOf(route).Select(entry => entry.On(given)).OfType<InstalledEntry>().ToList()
               where links.Count > 0 && given.Admits("group", route.Channel.Group)
               orderby route.Channel
               select new Row(route.Channel.Group, route.Rp, [.. links.Select(entry => new LinkRow(entry.Incoming, entry.Packets))]),
        ]);

        IEnumerable<InstalledEntry> DfsOf(RouteEntry route) => installed[route.Channel].Where(entry => route.Rp is { } rp
            && state.Topology.Multicast[family].GetValueOrDefault(entry.Incoming) is { } link && link.ForwarderFor(rp) == link.Address);
    }

    private static void Write(Page page, Row row)
    {
        if (page.IsVerbose) page.Add($"     RP address: {row.Rp}");
        page.Add($"     List of {row.DfInterfaces.Count} DF interfaces:");
        foreach (var (index, (name, packets)) in row.DfInterfaces.Index())
        {
            page.Add($"       {index + 1}: {name}");
            if (page.IsVerbose) page.Add($"          Matched {packets} packets");
        }
    }

    private sealed record Row(Address Group, Address? Rp, List<LinkRow> DfInterfaces);

    private sealed record LinkRow(InterfaceName Interface, long Packets);
}
