using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Chassis;

internal static class ChassisDisplay
{
    private static readonly (Protocol Protocol, string Name)[] NonStopProtocols =
    [
        (Protocol.Igmp, "IGMP"), (Protocol.Mld, "MLD"), (Protocol.Pim, "PIM"), (Protocol.Pim6, "IPv6 PIM"), (Protocol.Msdp, "MSDP"),
        (Protocol.Bgp, "BGP"), (Protocol.IgmpSnooping, "Snooping"),
    ];

    public static string Release { get; } = typeof(ChassisDisplay).Assembly.GetName().Version!.ToString(3);

    public static IEnumerable<Declaration> All =>
    [
        Displays.Show(Family.IPv4, "version", "Show the release, the uptime and the epoch", Version, Write),
        Displays.Show(Family.IPv4, "device", "Show each card and its state", Cards, Write),
        Displays.Show(Family.IPv4, "device manuinfo", "Show what each card is; none has a serial number", Cards, WriteMakes),
        Displays.Show(Family.IPv4, "non-stop-routing status", "Show which protocols would go on through a switchover", NonStop, Write),
    ];

    private static VersionRow Version(RouterState state, Arguments arguments)
    {
        var leadership = state.Facts.OfType<LeadershipFact>().FirstOrDefault();
        return new(Release, state.Settings.SystemName, leadership is null ? null : state.Since(leadership.Since), leadership?.Epoch);
    }

    private static void Write(Page page, VersionRow row)
    {
        page.Add($"Fabric Software, Version {row.Version}");
        if (row.Uptime is not { } up) return;
        page.Add($"{row.Name} uptime is {up.Days / 7} weeks, {up.Days % 7} days, {up.Hours} hours, {up.Minutes} minutes");
        page.Add($"Epoch of the active MPU: {row.Epoch}");
    }

    private static List<CardRow> Cards(RouterState state, Arguments arguments) =>
    [
        .. from each in state.Cards
           orderby each.Card
           select new CardRow(each.Card.Role, each.Card.Slot, each.State, each.ProcessId, each.Release, each.Fault),
    ];

    private static void Write(Page page, List<CardRow> cards)
    {
        page.Add("Slot Type       State    PID      Release  Fault");
        foreach (var card in cards)
        {
            var type = card.Role is CardRole.Mpu ? "MPU" : "Line card";
            page.Add($"{card.Slot,-4} {type,-10} {card.State,-8} {(object?)card.Pid ?? "-",-8} {card.Release ?? "-",-8} {card.Fault}");
        }
    }

    private static void WriteMakes(Page page, List<CardRow> cards)
    {
        foreach (var card in cards)
        {
            page.Add($"""
                 Slot {card.Slot} CPU 0:
                DEVICE_NAME          : Fabric {(card.Role is CardRole.Mpu ? "MPU" : "line card")} {card.Release}
                DEVICE_SERIAL_NUMBER : NONE
                MAC_ADDRESS          : NONE
                MANUFACTURING_DATE   : NONE
                VENDOR_NAME          : Fabric
                """);
        }
    }

    private static NonStopRows NonStop(RouterState state, Arguments arguments) => new(state.SwitchoverRefusal,
    [
        .. from each in NonStopProtocols
           let isEnabled = state.Settings.IsNonStop(each.Protocol)
           select new NonStopRow(each.Name, isEnabled, isEnabled && state.SwitchoverRefusal is null),
    ]);

    private static void Write(Page page, NonStopRows rows)
    {
        page.Add($"Switchover: {(rows.Refusal is null ? "Ready" : $"Not ready. {rows.Refusal}")}");
        page.Add("Protocol   NSR status");
        foreach (var row in rows.Protocols)
            page.Add($"{row.Protocol,-10} {(!row.IsEnabled ? "Not enabled" : row.IsReady ? "Ready" : "Not ready")}");
    }

    private sealed record VersionRow(string Version, string Name, TimeSpan? Uptime, long? Epoch);

    private sealed record CardRow(CardRole Role, int Slot, CardState State, int? Pid, string? Release, string? Fault);

    private sealed record NonStopRows(string? Refusal, List<NonStopRow> Protocols);

    private sealed record NonStopRow(string Protocol, bool IsEnabled, bool IsReady);
}
