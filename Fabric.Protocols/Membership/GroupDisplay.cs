using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Membership;

/// <summary>The groups that have members, link by link.</summary>
internal static class GroupDisplay
{
    public static Declaration Of(Family family) => Displays.Show(
        family,
        family.Pick("igmp", "mld") + " group [ <group> | interface <interface> ] [ static | verbose ]",
        "Show the groups that hosts have joined; with verbose, their modes and sources; with static, the configured ones",
        (state, filter) => filter.Has("static") ? StaticRows(state, family, filter) : (object)Rows(state, family, filter, _ => true),
        (page, rows) =>
        {
            if (rows is List<StaticRow> statics) Write(page, statics);
            else Write(page, family, (List<LinkRow>)rows);
        });

    public static Declaration Mapped(Family family) => Displays.Show(
        family,
        family.Pick("igmp", "mld") + " ssm-mapping group [ <group> | interface <interface> ] [ verbose ]",
        "Show the groups that older hosts have joined through a mapping",
        (state, filter) => Rows(state, family, filter, fact => fact.MappedUntil > state.Now),
        (page, rows) => Write(page, family, rows, " SSM-mapping"));

    private static List<StaticRow> StaticRows(RouterState state, Family family, Arguments filter) =>
    [
        .. from fact in state.FactsOf<StaticMemberFact>(family.Membership, filter)
           where filter.Admits("group", fact.Channel.Group)
           orderby (fact.Channel, fact.Interface)
           select new StaticRow(fact.Channel.Group, fact.Channel.Source, fact.Interface),
    ];

    private static void Write(Page page, List<StaticRow> rows)
    {
        page.Add($" Entries in total: {rows.Count}");
        if (rows is [{ Group.Family: Family.IPv4 }, ..]) page.Add("   Group address   Source address  Interface           Expires");
        foreach (var row in rows)
        {
            page.Add(row.Group.Family is Family.IPv4
                ? $"   {row.Group,-15} {row.Source,-15} {row.Interface.Brief,-19} Never"
                : $"  {new Channel(row.Source, row.Group)}\n   Interface: {row.Interface.Brief}\n   Expires: Never");
        }
    }

    private static List<LinkRow> Rows(RouterState state, Family family, Arguments filter, Func<GroupFact, bool> picks)
    {
        var sources = state.FactsOf<SourceFact>(family.Membership, filter).ToLookup(source => (source.Interface, source.Channel.Group));
        return
        [
            .. from fact in state.FactsOf<GroupFact>(family.Membership, filter)
               where filter.Admits("group", fact.Group) && picks(fact)
               orderby fact.Group
               group RowOf(state, fact, sources[(fact.Interface, fact.Group)]) by fact.Interface into link
               orderby link.Key
               select new LinkRow(link.Key, state.Topology.Links.GetValueOrDefault(link.Key)?.Speaker(family), [.. link]),
        ];
    }

    private static GroupRow RowOf(RouterState state, GroupFact fact, IEnumerable<SourceFact> sources)
    {
        // A router of an older version treats every host as no newer than itself.
        var oldest = fact.OldestHostAt(state.Now);
        var version = state.Settings.MembershipOn(fact.Interface, fact.Group.Family)?.Version is { } own && own < oldest ? own : oldest;
        return new(
            fact.Group,
            fact.LastReporter.IsAny ? Address.Any(fact.Group.Family) : fact.LastReporter,
            state.Since(fact.Since),
            state.Until(fact.Expires),
            fact.Mode,
            version.NumberIn(fact.Group.Family),
            [
                .. sources.OrderBy(source => source.Channel.Source).Select(source =>
                    new SourceRow(source.Channel.Source, state.Since(source.Since), state.Until(source.Expires), source.IsExcluded)),
            ]);
    }

    private static void Write(Page page, Family family, List<LinkRow> links, string kind = "")
    {
        var (title, isTable) = (family.Pick("IGMP", "MLD"), family is Family.IPv4 && !page.IsVerbose);
        page.Add($"{title}{kind} groups in total: {links.Sum(link => link.Groups.Count)}");
        foreach (var link in links)
        {
            page.Add($" {link.Interface}({link.Address ?? Address.Any(family)}):");
            page.Add($"  {title}{kind} groups reported in total: {link.Groups.Count}");
            if (isTable) page.Add("   Group address   Last reporter   Uptime      Expires");
            foreach (var row in link.Groups)
            {
                if (!isTable) Write(page, title, row);
                else page.Add($"   {row.Group,-15} {row.LastReporter,-15} {Page.Clock(row.Uptime),-11} {Page.Clock(row.Expires, "off")}");
            }
        }
    }

    private static void Write(Page page, string title, GroupRow row)
    {
        page.Add($"   Group address: {row.Group}");
        page.Add($"    Last reporter: {row.LastReporter}");
        page.Add($"    Uptime: {Page.Clock(row.Uptime)}");
        page.Add($"    Expires: {Page.Clock(row.Expires, "Off")}");
        if (!page.IsVerbose) return;
        page.Add($"    Group mode: {row.Mode}");
        page.Add($"    Compatibility version: {title}v{row.Version}");
        page.Add($"    Source list (sources in total: {row.Sources.Count}):");
        foreach (var source in row.Sources)
        {
            page.Add($"     Source: {source.Source}{(source.IsExcluded ? " (excluded)" : "")}");
            page.Add($"      Uptime: {Page.Clock(source.Uptime)}");
            page.Add($"      Expires: {Page.Clock(source.Expires, "Off")}");
        }
    }

    private sealed record StaticRow(Address Group, Address Source, InterfaceName Interface);

    private sealed record LinkRow(InterfaceName Interface, Address? Address, List<GroupRow> Groups);

    private sealed record GroupRow(
        Address Group, Address LastReporter, TimeSpan Uptime, TimeSpan? Expires, FilterMode Mode, int Version, List<SourceRow> Sources);

    private sealed record SourceRow(Address Source, TimeSpan Uptime, TimeSpan? Expires, bool IsExcluded);
}
