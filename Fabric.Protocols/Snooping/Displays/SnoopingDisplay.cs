using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>The settings in force, globally and in each snooped bridge.</summary>
internal static class SnoopingDisplay
{
    public static Verb Of(Family family) => Commands.Displays.Show(
        family, $"{SnoopingCommands.NameOf(family)} [ global | {Layout.Bridge} ]",
            "Show how snooping runs, globally and in each VLAN or VSI",
        (state, a) => Rows(state, family, a), (page, rows) => rows.ForEach(row => Write(page, family, row)));

    private static List<Row> Rows(RouterState state, Family family, Arguments given)
    {
        var (settings, all) = (state.Settings, state.Settings.Snooping[family]);
        var isNamed = given.Has("vlan") || given.Has("vsi");
        var global = Common("Global", new(all, new(), isVlan: true)) with
        {
            IsEnabled = all.IsEnabled,
            Global = new(all.IsGlobal, all.SuppressesReports, all.EntryLimit),
        };
        return
        [
            .. isNamed ? [] : new[] { global },
            .. from bridge in settings.SnoopedIn(family)
               where !given.Has("global") && given.AdmitsBridge(settings, bridge)
               let options = settings.SnoopingIn(bridge, family)
               select Common(settings.NameOf(bridge), options) with { Bridge = BridgeOf(state, family, bridge, options) },
        ];
    }

    private static Row Common(string name, SnoopingOptions options) => new(
        name, IsEnabled: true, options.DropsUnknown, options.Membership.MembershipInterval, options.RouterAging,
        options.Membership.MaxResponseTime, options.Membership.LastMemberQueryInterval, options.TracksHosts, options.Priority);

    private static BridgeRow BridgeOf(RouterState state, Family family, InterfaceName bridge, SnoopingOptions options)
    {
        var (own, gateway) = (options.Own, state.Settings.GatewayOf(bridge));
        var link =
            Link.Of(gateway, state.Settings.WholeInterface(gateway), state.Facts.Find(PortFact.KeyOf(gateway)) as PortFact);
        var snooper = state.Facts.Find(SnooperFact.KeyOf(bridge, family)) as SnooperFact;
        var (source, querier) = (SnoopingOptions.DefaultSource(family, link?.Speaker(family)),
            snooper is { Querier.IsAny: false } ? snooper.Querier : default(Address?));
        return new(
            own.Version.NumberIn(family), own.IsQuerier, snooper?.IsQuerying is true, querier, options.Membership.QueryInterval,
            own.GeneralQuerySource ?? source, own.SpecialQuerySource ?? querier ?? source, own.ReportSource ?? source,
            own.LeaveSource ?? source, own.IsProxy, own.SnoopsPim);
    }

    private static void Write(Page page, Family family, Row row)
    {
        var title = SnoopingCommands.TitleOf(family);
        page.Add($"{title} snooping information: {row.Name}");
        page.Add($" {title} snooping: {Switch(row.IsEnabled)}");
        if (row.Global is { } global) page.Add($" Global-enable: {Switch(global.IsGlobal)}");
        page.Add($" Drop-unknown: {Switch(row.DropsUnknown)}");
        if (row.Bridge is not null) page.Add($" Version: {row.Bridge.Version}");
        page.Add($" Host-aging-time: {row.HostAging.TotalSeconds}s");
        page.Add($" Router-aging-time: {row.RouterAging.TotalSeconds}s");
        page.Add($" Max-response-time: {row.MaxResponseTime.TotalSeconds}s");
        page.Add($" {family.Pick("Last-member", "Last-listener")}-query-interval: {row.LastMemberQueryInterval.TotalSeconds}s");
        if (row.Global is not null)
            page.Add($" Report-aggregation: {Switch(row.Global.SuppressesReports)}\n Entry-limit: {row.Global.EntryLimit}");
        if (row.Bridge is { } own)
        {
            page.Add($" Querier: {Switch(own.IsQuerier)}");
            if (own.IsQuerying || own.Querier is not null)
                page.Add($" Elected querier: {own.Querier ?? own.GeneralQuerySource}{(own.IsQuerying ? " (this device)" : "")}");
            page.Add($" Query-interval: {own.QueryInterval.TotalSeconds}s");
            page.Add($" General-query source IP: {own.GeneralQuerySource}\n Special-query source IP: {own.SpecialQuerySource}");
            page.Add($" Report source IP: {own.ReportSource}\n {family.Pick("Leave", "Done")} source IP: {own.LeaveSource}");
        }

        page.Add($" Host-tracking: {Switch(row.TracksHosts)}");
        page.Add($" Dot1p-priority: {(row.Priority is { } priority ? $"{priority}" : "--")}");
        if (row.Bridge is not null) page.Add($" Proxy: {Switch(row.Bridge.IsProxy)}\n PIM snooping: {Switch(row.Bridge.SnoopsPim)}");
        page.Add();
    }

    private static string Switch(bool isOn) => isOn ? "Enabled" : "Disabled";

    private sealed record Row(
        string Name, bool IsEnabled, bool DropsUnknown, TimeSpan HostAging, TimeSpan RouterAging, TimeSpan MaxResponseTime,
        TimeSpan LastMemberQueryInterval, bool TracksHosts, int? Priority, GlobalRow? Global = null, BridgeRow? Bridge = null);

    private sealed record GlobalRow(bool IsGlobal, bool SuppressesReports, long EntryLimit);

    private sealed record BridgeRow(
        int Version, bool IsQuerier, bool IsQuerying, Address? Querier, TimeSpan QueryInterval, Address GeneralQuerySource,
        Address SpecialQuerySource, Address ReportSource, Address LeaveSource, bool IsProxy, bool SnoopsPim);
}
