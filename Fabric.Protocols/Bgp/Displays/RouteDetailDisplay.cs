using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp.Displays;

/// <summary><c>display bgp routing-table</c> for one network, under each distinguisher that has it.</summary>
internal static class RouteDetailDisplay
{
    public static Verb Of(BgpFamily family) => BgpCommands.Show(
        family, $"{RouteDisplay.HeadOf(family)} {{ <network> | <address> }} [ advertise-info ]",
        "Show in full the paths to a network, or to the longest one that holds an address; or only the peers that are sent the best",
        (state, a) => Details(state, family, a), (page, details) => details.ForEach(detail => Write(page, detail)));

    private static List<Detail> Details(RouterState state, BgpFamily family, Arguments filter)
    {
        var (table, address) = (state.Topology.Bgp, filter.Find<Address>("address"));
        var matches = table.Paths.Keys.Where(nlri => nlri.Family == family && filter.Admits("rd", nlri.Distinguisher)
            && (address is { } held ? nlri.Prefix.Contains(held) : filter.Admits("network", nlri.Prefix)));
        return
        [
            .. from alike in matches.GroupBy(nlri => (nlri.Distinguisher, nlri.GroupBits))
               let nlri = alike.MaxBy(each => each.Prefix.Length)
               orderby nlri
               let best = table.Best(nlri)
               let told = table.Plan.Peers.Where(peer =>
                   state.TermsWith(peer, family) is not null && AdjRibOut.Export(table.Plan, peer, nlri, best) is not null)
               select new Detail(
                   [.. table.Paths[nlri].Select(path => PathRow.Of(nlri, path, ReferenceEquals(path, best)))],
                   [.. told.Select(peer => peer.Address)]),
        ];
    }

    private static void Write(Page page, Detail detail)
    {
        var (paths, told) = detail;
        if (paths[0].RouteDistinguisher is { } distinguisher) page.Add($" Route distinguisher: {distinguisher}");
        page.Add($" BGP routing table information of {paths[0].Network}:");
        if (paths[0].DefaultGroup is { } group) page.Add($" Default-group   : {group}");
        page.Add($" Paths:   {paths.Count} available, {paths.Count(row => row.IsBest)} best");
        foreach (var row in page.Arguments.Has("advertise-info") ? [] : paths) Write(page, row);
        page.Add($"\n Advertised to peers ({told.Count} in total):");
        foreach (var peer in told) page.Add($"    {peer}");
        if (paths[0].InLabel is { } label) page.Add($" Inlabel         : {label}");
        page.Add();
    }

    private static void Write(Page page, PathRow row)
    {
        page.Add(row.From is { } from ? $"\n From            : {from.Address} ({from.Id})" : "\n Imported route.");
        foreach (var hop in row.Hops) Field("Rely nexthop", $"{hop.Gateway} ({hop.Interface})");
        Field("Original nexthop", row.NextHop);
        Field("OutLabel", row.OutLabel);
        Field("Ext-Community", row.Targets is [] ? null : string.Join(", ", row.Targets.Select(target => $"<RT: {target}>")));
        Field("Connector", row.Connector);
        Field("AS-path", row.AsPath is "" ? "(null)" : row.AsPath);
        Field("Origin", Page.Name(row.Origin));
        Field("Attribute value", (row.Med is { } med ? $"MED {med}, " : "")
            + (row.LocalPreference is { } preference ? $"localpref {preference}, " : "") + $"pref-val {row.PreferredValue}");
        var source = row.From is null ? "local" : row.From.IsExternal ? "external" : "internal";
        Field("State", $"{(row.IsValid ? "valid" : "next hop unreachable")}, {source}{(row.IsBest ? ", best" : "")}");
        Field("Originator", row.Originator);
        Field("Cluster list", row.Clusters is [] ? null : string.Join(", ", row.Clusters));

        void Field(string name, object? value)
        {
            if (value is not null) page.Add($" {name,-16}: {value}");
        }
    }

    private sealed record Detail(List<PathRow> Paths, List<Address> AdvertisedTo);
}
