using Fabric.Protocols.Commands;
using Fabric.Protocols.Membership.Proxy;

namespace Fabric.Protocols.Membership;

/// <summary>Each link that IGMP or MLD is enabled on: its querier, and the values in force, which may be that querier's.</summary>
internal static class QuerierDisplay
{
    public static Declaration Of(Family family) => Displays.Show(
        family,
        family.Pick("igmp", "mld") + $" interface [ <interface> ] [ {family.Pick("host | proxy", "proxy")} ] [ verbose ]",
        "Show each interface's querier and timers; with proxy, only a proxy's upstream interfaces",
        List<object> (state, filter) =>
            [.. filter.Has("proxy") || filter.Has("host") ? [] : Rows(state, family, filter), .. ProxyRows(state, family, filter)],
        (page, rows) => rows.ForEach(row =>
        {
            if (row is ProxyRow proxy) Write(page, family, proxy);
            else Write(page, family, (Row)row);
        }));

    private static IEnumerable<ProxyRow> ProxyRows(RouterState state, Family family, Arguments filter) =>
        from name in state.Settings.Interfaces.Keys.Where(filter.Admits)
        let options = state.Settings.ProxyOn(name, family)
        where options is not null
        let heard = state.Facts.Find(HostFact.KeyOf(name, family)) as HostFact
        let version = heard?.VersionAt(state.Now, options.Version) ?? options.Version
        select new ProxyRow(
            name, state.Topology.Links.GetValueOrDefault(name)?.Speaker(family), options.Version.NumberIn(family), version.NumberIn(family),
            version == options.Version ? null : state.Until(version is MembershipVersion.V1 ? heard.V1QuerierUntil : heard.V2QuerierUntil));

    private static void Write(Page page, Family family, ProxyRow row)
    {
        var title = family.Pick("IGMP", "MLD");
        page.Add($"""
             {row.Interface}({row.Address ?? Address.Any(family)}):
               {title} proxy is enabled.
               {title} version: {row.Version}
               Host compatibility version: {row.HostVersion}
               Older querier present timer expires: {Page.Clock(row.OlderQuerierExpires, "Off")}
            """);
    }

    private static List<Row> Rows(RouterState state, Family family, Arguments filter)
    {
        var groups = state.FactsOf<GroupFact>(family.Membership, filter).CountBy(fact => fact.Interface).ToDictionary();
        return
        [
            .. from name in state.Settings.Interfaces.Keys.Where(filter.Admits)
               let own = state.Settings.MembershipOn(name, family)
               where own is not null
               let querier = (QuerierFact?)state.Facts.Find(QuerierFact.KeyOf(name, family))
               let options = querier is null ? own : own.Under(querier)
               select new Row(
                   name,
                   state.Topology.Links.GetValueOrDefault(name)?.Speaker(family),
                   options.Version.NumberIn(family),
                   querier?.Address,
                   querier?.IsLocal ?? false,
                   groups.GetValueOrDefault(name),
                   new(
                       options.QueryInterval, options.OtherQuerierPresentInterval, options.MaxResponseTime, options.Robustness,
                       options.LastMemberQueryInterval, options.LastMemberQueryCount, options.StartupQueryInterval,
                       options.StartupQueryCount)),
        ];
    }

    private static void Write(Page page, Family family, Row row)
    {
        var (title, member, timers) = (family.Pick("IGMP", "MLD"), family.Pick("member", "listener"), row.Timers);
        page.Add($"""
             {row.Interface}({row.Address ?? Address.Any(family)}):
               {title} is enabled.
               {title} version: {row.Version}
               Query interval for {title}: {Seconds(timers.QueryInterval)}
               Other querier present time for {title}: {Seconds(timers.OtherQuerierPresentInterval)}
               Maximum query response time for {title}: {Seconds(timers.MaxResponseTime)}
            """);
        if (page.IsVerbose)
        {
            page.Add($"""
                   Last {member} query interval: {Seconds(timers.LastMemberQueryInterval)}
                   Last {member} query count: {timers.LastMemberQueryCount}
                   Startup query interval: {Seconds(timers.StartupQueryInterval)}
                   Startup query count: {timers.StartupQueryCount}
                   Robustness: {timers.Robustness}
                """);
        }

        page.Add($"   Querier for {title}: {row.Querier?.ToString() ?? "none"}{(row.IsQuerier ? " (This router)" : "")}");
        page.Add($"  {title} groups reported in total: {row.Groups}");
    }

    private static string Seconds(TimeSpan span) => $"{(long)span.TotalSeconds}s";

    private sealed record Row(
        InterfaceName Interface, Address? Address, int Version, Address? Querier, bool IsQuerier, int Groups, Timers Timers);

    private sealed record ProxyRow(InterfaceName Interface, Address? Address, int Version, int HostVersion, TimeSpan? OlderQuerierExpires);

    private sealed record Timers(
        TimeSpan QueryInterval, TimeSpan OtherQuerierPresentInterval, TimeSpan MaxResponseTime, int Robustness,
        TimeSpan LastMemberQueryInterval, int LastMemberQueryCount, TimeSpan StartupQueryInterval, int StartupQueryCount);
}
