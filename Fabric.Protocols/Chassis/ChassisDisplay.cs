using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Chassis;

internal static class ChassisDisplay
{
    public static IEnumerable<Declaration> All =>
    [
        Displays.Show(Family.IPv4, "version", "Show the release, the uptime and the epoch", Version, Write),
        Displays.Show(Family.IPv4, "device", "Show each card and its state", Cards, Write),
    ];

    private static VersionRow Version(RouterState state, Arguments arguments)
    {
        var leadership = state.Facts.OfType<LeadershipFact>().FirstOrDefault();
        var release = typeof(ChassisDisplay).Assembly.GetName().Version!.ToString(3);
        return new(release, state.Settings.SystemName, leadership is null ? null : state.Since(leadership.Since), leadership?.Epoch);
    }

    private static void Write(Page page, VersionRow row)
    {
        page.Add($"Fabric Software, Version {row.Version}");
        if (row.Uptime is not { } up) return;
        page.Add($"{row.Name} uptime is {up.Days / 7} weeks, {up.Days % 7} days, {up.Hours} hours, {up.Minutes} minutes");
        page.Add($"Epoch of the active MPU: {row.Epoch}");
    }

    private static List<CardRow> Cards(RouterState state, Arguments arguments) =>
        [.. state.Cards.OrderBy(each => each.Card).Select(each => new CardRow(each.Card.Role, each.Card.Slot, each.State, each.ProcessId))];

    private static void Write(Page page, List<CardRow> cards)
    {
        page.Add("Slot Type       State    PID");
        foreach (var card in cards)
        {
            page.Add($"{card.Slot,-4} {(card.Role is CardRole.Mpu ? "MPU" : "Line card"),-10} {card.State,-8} {(object?)card.Pid ?? "-"}");
        }
    }

    private sealed record VersionRow(string Version, string Name, TimeSpan? Uptime, long? Epoch);

    private sealed record CardRow(CardRole Role, int Slot, CardState State, int? Pid);
}
