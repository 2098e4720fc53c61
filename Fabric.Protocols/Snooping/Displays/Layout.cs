using Fabric.Protocols.Commands;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vsis;

namespace Fabric.Protocols.Snooping.Displays;

/// <summary>A port in a display, with the time that it has left if that is limited.</summary>
internal sealed record PortRow(string Port, TimeSpan? Expires = null)
{
    public override string ToString() => Expires is null ? Port : $"{Port,-32} ({Page.Clock(Expires)})";
}

/// <summary>What the displays of snooping have in common.</summary>
internal static class Layout
{
    public const string Bridge = $"vlan {VlanCommands.Id} | vsi {VsiCommands.Name}";
    public const string Channel = "<group> | <source:unicast>";
    public const string Slot = "slot <slot:0..127>";

    public static bool AdmitsBridge(this Arguments given, RouterSettings settings, InterfaceName bridge) =>
        given.Admits("vlan", (long)bridge.BridgeNumber) && given.Admits("vsi", settings.Bridge.Vsis.All.GetValueOrDefault(bridge)?.Name);

    /// <summary>An aggregate is on every slot.</summary>
    public static bool Admits(this Arguments given, Attachment at) =>
        given.Admits(at.Port) && (at.Port.Slot is not { } slot || given.Admits("slot", (long)slot));

    public static IEnumerable<T> In<T>(this RouterState state, Family family)
        where T : BridgeFact => state.Facts.OfType<T>().Where(fact => fact.Channel.Family == family);

    public static PortRow PortOf(this RouterState state, InterfaceName bridge, Attachment at, Instant? due = null) =>
        new(bridge.IsVsi ? state.Settings.Bridge.Vsis.LinkOf(bridge, at) : at.Port.Brief, state.Until(due ?? Instant.Never));

    /// <summary>Comware lists by slot what its MPU knows only by slot. This one knows every port.</summary>
    public static void AddPorts<T>(this Page page, string indent, string slots, string title, IReadOnlyList<T> ports)
    {
        page.Add($"{indent}{slots} (0 in total):");
        page.Add($"{indent}{title} ({ports.Count} in total):");
        foreach (var port in ports) page.Add($"{indent}  {port}");
    }

    /// <summary>The total, then each bridge with its own.</summary>
    public static void AddBridges<T>(this Page page, IReadOnlyList<T> rows, Func<T, string> bridge, string what, Action<T> write,
        string? legend = null)
    {
        page.Add($"Total {rows.Count} {what}.");
        if (legend is not null) page.Add(legend);
        foreach (var some in rows.GroupBy(bridge))
        {
            page.Add($"\n{some.Key}: Total {some.Count()} {what}.");
            foreach (var row in some) write(row);
        }
    }
}
