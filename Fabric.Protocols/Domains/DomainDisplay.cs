using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Domains;

internal static class DomainDisplay
{
    private const string Any = "multicast-domain [ vpn-instance <name:vpn> ] default-group";

    public static IEnumerable<Declaration> All =>
    [
        OfAny(Displays.Show(Family.IPv4, $"{Any} local", "Show each domain's default-group, source and interface", Locals, Write)),
        OfAny(Displays.Show(Family.IPv4, $"{Any} remote", "Show the other PEs that BGP's MDT routes name", Remotes, Write)),
        .. Families.Both.SelectMany<Family, Declaration>(family =>
        [
            Displays.Show(Family.IPv4, $"{OfOne(family)} send [ group <group> ]", "Show the streams that this PE has moved to data MDTs",
                (state, filter) => Sent(state, family, filter), Write),
            Displays.Show(Family.IPv4, $"{OfOne(family)} receive [ active | group <group> | sender <sender:unicast> ] *",
                "Show the data MDTs that other PEs have announced. This PE is on the active ones",
                (state, filter) => Heard(state, family, filter), Write, StateParts.Entries),
        ]),
    ];

    private static string OfOne(Family family) => $"multicast-domain {InstanceSyntax.Words}{family.Pick("", " ipv6")} data-group";

    private static Verb OfAny(Verb display) => display with
    {
        Run = typed => typed.Arguments.ValueOf("name") is string name && !typed.Running.Settings.Vpns.ContainsKey(name)
            ? Shell.Reply(typed.Running, typed.Editor, false, $" % {VpnCommands.Missing(name)}\n")
            : display.Run(typed),
    };

    private static List<LocalRow> Locals(RouterState state, Arguments filter) =>
    [
        .. from each in state.Settings.Domains
           where filter.Admits("name", each.Key) && each.Value.DefaultGroup is not null
           orderby each.Value.DefaultGroup
           select new LocalRow(each.Value.DefaultGroup.GetValueOrDefault(), each.Value.Source, each.Value.Tunnel, each.Key),
    ];

    private static List<RemoteRow> Remotes(RouterState state, Arguments filter)
    {
        var vpns = state.Settings.Domains.ToLookup(each => each.Value.DefaultGroup, each => each.Key);
        return
        [
            .. from route in state.Topology.MdtRoutes
               let vpn = vpns[route.Group].FirstOrDefault()
               where !filter.Has("name") || (vpn is not null && filter.Admits("name", vpn))
               orderby route.Group, route.Source
               select new RemoteRow(route.Group, route.Source, route.NextHop, vpn),
        ];
    }

    private static List<SentRow> Sent(RouterState state, Family family, Arguments filter) =>
    [
        .. from fact in state.Facts.OfType<SentMdtFact>()
           where fact.Channel.Family == family && fact.Group is { } given && filter.Admits("group", given)
           orderby fact.Group, fact.Channel
           let switched = fact.ShapesTree ? state.Since(fact.Switched) : (TimeSpan?)null
           select new SentRow(fact.Group.GetValueOrDefault(), fact.Channel.Source, fact.Channel.Group, switched),
    ];

    private static List<HeardRow> Heard(RouterState state, Family family, Arguments filter)
    {
        var wanted = state.Entries.SelectMany(entry => entry.Items.OfType<MdtWantOrder>())
            .Select(order => (order.Channel, order.Mdt)).ToHashSet();
        return
        [
            .. from fact in state.Facts.OfType<HeardMdtFact>()
               let isActive = wanted.Contains((fact.Channel, fact.Mdt))
               where fact.Channel.Family == family && (isActive || !filter.Has("active"))
               where filter.Admits("group", fact.Mdt.Group) && filter.Admits("sender", fact.Mdt.Source)
               orderby fact.Mdt, fact.Channel
               select new HeardRow(
                   fact.Mdt.Group, fact.Mdt.Source, fact.Channel.Source, fact.Channel.Group, state.Until(fact.Due), isActive),
        ];
    }

    private static void Write(Page page, List<LocalRow> rows)
    {
        page.Add("MD local default-group information:");
        page.Add(" Group address    Source address   Interface     VPN instance");
        foreach (var row in rows) page.Add($" {row.Group,-16} {row.Source?.ToString() ?? "--",-16} {row.Interface,-13} {row.VpnInstance}");
    }

    private static void Write(Page page, List<RemoteRow> rows)
    {
        page.Add("MD remote default-group information:");
        page.Add(" Group address   Source address  Next hop         VPN instance");
        foreach (var row in rows) page.Add($" {row.Group,-15} {row.Source,-15} {row.NextHop,-16} {row.VpnInstance ?? "-"}");
    }

    private static void Write(Page page, List<SentRow> rows)
    {
        var groups = rows.GroupBy(row => row.DataGroup).ToList();
        page.Add($"MD data-group information sent by VPN instance: {page.Arguments.Vpn}");
        page.Add($"Total {groups.Count} data-groups for {rows.Count} entries");
        foreach (var group in groups)
        {
            page.Add($"  Reference count of {group.Key}: {group.Count()}");
            foreach (var row in group) page.Add($"    {new Channel(row.Source, row.Group),-39} switch time: {Page.Clock(row.Switched)}");
        }
    }

    private static void Write(Page page, List<HeardRow> rows)
    {
        var groups = rows.GroupBy(row => row.DataGroup).ToList();
        page.Add($"MD data-group information received by VPN instance: {page.Arguments.Vpn}");
        page.Add($"Total {groups.Count} data-groups for {rows.Count} entries");
        foreach (var group in groups)
        {
            page.Add($" Data-group: {group.Key}   Reference count: {group.Count()}   Active count: {group.Count(row => row.IsActive)}");
            foreach (var sender in group.GroupBy(row => row.Sender))
            {
                page.Add($"   Sender: {sender.Key}   Active count: {sender.Count(row => row.IsActive)}");
                foreach (var (_, _, source, stream, expires, isActive) in sender)
                    page.Add($"     {new Channel(source, stream),-35} expires: {Page.Clock(expires)} {(isActive ? "active" : "")}");
            }
        }
    }

    private sealed record LocalRow(Address Group, Address? Source, InterfaceName Interface, string VpnInstance);

    private sealed record RemoteRow(Address Group, Address Source, Address NextHop, string? VpnInstance);

    /// <summary>It has no time while it is announced, and still on the default MDT.</summary>
    private sealed record SentRow(Address DataGroup, Address Source, Address Group, TimeSpan? Switched);

    private sealed record HeardRow(Address DataGroup, Address Sender, Address Source, Address Group, TimeSpan? Expires, bool IsActive);
}
