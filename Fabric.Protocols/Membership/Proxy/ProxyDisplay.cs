using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>A proxy's membership database, and its routing entries.</summary>
internal static class ProxyDisplay
{
    public static IEnumerable<Declaration> Of(Family family)
    {
        var (name, title) = family.Pick(("igmp", "IGMP"), ("mld", "MLD"));
        yield return Displays.Show(
            family, $"{name} proxy group [ <group> | interface <interface> ] [ verbose ]",
                "Show the groups that the proxy has joined upstream",
            (state, filter) => Groups(state, family, filter), (page, links) => Write(page, family, title, links), StateParts.Entries)
            .Or("proxy group", "proxying group");
        yield return Displays.Show(
            family, $"{name} proxy routing-table [ {EntryFilter.Syntax(family)} ] * [ verbose ]", "Show what the proxy forwards",
            (state, filter) => Routes(state, family, filter), Write, StateParts.Entries);
    }

    private static List<LinkRow> Groups(RouterState state, Family family, Arguments filter) =>
    [
        .. from order in state.Entries.SelectMany(entry => entry.Items).OfType<HostOrder>()
           where order.Group.Family == family && filter.Admits("group", order.Group) && filter.Admits(order.Interface)
           orderby order.Group
           let owed = state.Facts.Find(order.Key with { Kind = ItemKind.OwedReport }) as OwedReportFact
           let expires = owed is null ? null : state.Until(owed.Due)
           group new GroupRow(order.Group, owed is null ? "Idle" : "Delay", expires, order.Mode, [.. order.Sources])
               by order.Interface into link
           orderby link.Key
           select new LinkRow(link.Key, state.Topology.Links.GetValueOrDefault(link.Key)?.Speaker(family), [.. link]),
    ];

    private static void Write(Page page, Family family, string title, List<LinkRow> links)
    {
        var isTable = family is Family.IPv4 && !page.IsVerbose;
        page.Add($"{title} proxy group records in total: {links.Sum(link => link.Groups.Count)}");
        foreach (var link in links)
        {
            page.Add($" {link.Interface}({link.Address ?? Address.Any(family)}):");
            page.Add($"  {title} proxy group records in total: {link.Groups.Count}");
            if (isTable) page.Add("   Group address      Member state      Expires");
            foreach (var row in link.Groups)
            {
                var expires = Page.Clock(row.Expires, "Off");
                page.Add(isTable
                    ? $"   {row.Group,-18} {row.State,-17} {expires}"
                    : $"   Group address: {row.Group}\n    Member state: {row.State}\n    Expires: {expires}");
                if (!page.IsVerbose) continue;
                page.Add($"    Filter mode: {row.Mode}\n    Source list (sources in total: {row.Sources.Count}):");
                foreach (var source in row.Sources) page.Add($"     {source}");
            }
        }
    }

    private static List<RouteRow> Routes(RouterState state, Family family, Arguments filter) =>
    [
        .. new EntryFilter(family, filter).Of(state).Where(entry => entry.IsProxied).Select(entry => new RouteRow(
            entry.Channel.Source, entry.Channel.Group, entry.Protocol, state.Since(entry.Since), entry.Upstream?.Interface,
            [.. entry.Downstreams.Select(each => new DownstreamRow(each.Interface, state.Since(each.Since)))])),
    ];

    private static void Write(Page page, List<RouteRow> rows)
    {
        var shared = rows.Count(row => row.Source.IsAny);
        page.Add($" Total {shared} (*, G) entries, {rows.Count - shared} (S, G) entries.");
        foreach (var row in rows)
        {
            page.Add($"\n {new Channel(row.Source, row.Group)}");
            if (page.IsVerbose) page.Add($"     Uptime: {Page.Clock(row.Uptime)}");
            page.Add($"     Upstream interface: {row.Upstream ?? InterfaceName.None}");
            page.Add($"     Downstream interfaces ({row.Downstreams.Count} in total):");
            foreach (var (index, each) in row.Downstreams.Index())
            {
                page.Add($"         {index + 1}: {each.Interface}\n             Protocol: {Page.Name(row.Protocol).ToUpperInvariant()}");
                if (page.IsVerbose) page.Add($"             Uptime: {Page.Clock(each.Uptime)}");
            }
        }
    }

    private sealed record LinkRow(InterfaceName Interface, Address? Address, List<GroupRow> Groups);

    private sealed record GroupRow(Address Group, string State, TimeSpan? Expires, FilterMode Mode, List<Address> Sources);

    private sealed record RouteRow(
        Address Source, Address Group, TreeProtocol Protocol, TimeSpan Uptime, InterfaceName? Upstream, List<DownstreamRow> Downstreams);

    private sealed record DownstreamRow(InterfaceName Interface, TimeSpan Uptime);
}
