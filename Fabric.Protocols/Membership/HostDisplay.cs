using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Membership;

/// <summary>The hosts that are tracked on routed links.</summary>
internal static class HostDisplay
{
    public static Declaration Of(Family family) => Displays.Show(
        family,
        family.Pick("igmp", "mld") + " host [ interface <interface> ] [ group <group> [ source <source:unicast> ] ]",
        "Show the hosts that are tracked",
        (state, given) => Rows(state, family, given),
        Write);

    /// <summary>A host is shown for as long as its link has the group.</summary>
    private static List<Row> Rows(RouterState state, Family family, Arguments given) =>
    [
        .. from host in state.FactsOf<LinkHostFact>(family.Membership, given)
           where given.Admits("group", host.Group)
           where state.Facts.Find(ItemKey.Of(ItemKind.Group, host.Interface, host.Channel)) is not null
           from source in host.Filter.Mode is FilterMode.Exclude ? [Address.Any(family)] : host.Filter.Sources
           where given.Admits("source", source)
           orderby host.Interface, host.Group, source, host.Host
           select new Row(host.Interface, source, host.Group, host.Host, state.Since(host.Since), state.Until(host.Due)),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var link in rows.GroupBy(row => row.Interface))
        {
            page.Add($" {link.Key}:");
            foreach (var channel in link.GroupBy(row => new Channel(row.Source, row.Group)))
            {
                page.Add($"  {channel.Key}\n    {"Host",-40} Uptime     Expires");
                foreach (var row in channel) page.Add($"    {row.Host,-40} {Page.Clock(row.Uptime),-10} {Page.Clock(row.Expires)}");
            }
        }
    }

    private sealed record Row(InterfaceName Interface, Address Source, Address Group, Address Host, TimeSpan Uptime, TimeSpan? Expires);
}
