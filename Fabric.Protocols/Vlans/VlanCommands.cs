using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Vlans;

internal static class VlanCommands
{
    /// <summary>The syntax of one VLAN's number.</summary>
    public const string Id = "<vlan:1..4094>";

    public static View View { get; } = new("VLAN", opener => $"vlan{opener.Number("vlan")}");

    public static IEnumerable<Declaration> All =>
    [
        Bridge.Open($"vlan {Id}", "Create a VLAN and configure it", View,
            (bridge, a) => bridge with { Vlans = bridge.Vlans.SetItem(a.Number("vlan"), new()) }) with
        {
            IsBuiltIn = a => a.Number("vlan") == BridgeSettings.DefaultVlan,
        },
        Bridge.Shorthand("vlan <first:1..4094> to <last:1..4094>", "Create a range of VLANs", Range) with
        {
            Refusal = a => a.Number("first") <= a.Number("last") ? null : "The range ends before it starts.",
        },
        InVlan.Set("name <text:text-32>", "Name the VLAN", "VLAN and its number",
            (vlan, a) => vlan with { Name = a.Get<string>("text") }) with
        {
            Overrides = true,
        },
        InVlan.Set("description <text:text-255>", "Describe the VLAN", "VLAN and its number",
            (vlan, a) => vlan with { Description = a.Get<string>("text") }) with
        {
            Overrides = true,
        },
        InVlan.Shorthand("port <ports>", "Put access ports in the VLAN",
            (a, undone) => BridgePortCommands.OnPorts(a, undone, $"port access vlan {VlanOf(a)}")),
        Bridge.Set("mac-address timer { aging <seconds:10..1000000> | no-aging }", "Set how long an idle MAC address is remembered",
            "aging 300", (bridge, a) => bridge with { MacAging = a.Has("aging") ? a.Seconds("seconds") : null }),
        VlanDisplay.Vlans,
        MacDisplay.Addresses,
    ];

    public static Scope<BridgeSettings> Bridge =>
        Scope.System().Part<BridgeSettings>((router, _, change) => router with { Bridge = change(router.Bridge) });

    public static Scope<Vlan> InVlan => (Bridge with { View = View }).Part<Vlan>((bridge, a, change) =>
        bridge with { Vlans = bridge.Vlans.SetItem(VlanOf(a), change(bridge.Vlans[VlanOf(a)])) });

    /// <summary>The VLAN whose view a line is in.</summary>
    public static int VlanOf(Arguments line) => line.Opener!.Number("vlan");

    private static string[] Range(Arguments line, bool undone) =>
    [
        .. Enumerable.Range(line.Number("first"), Math.Max(0, line.Number("last") - line.Number("first") + 1))
            .Select(vlan => $"{(undone ? "undo " : "")}vlan {vlan}"),
    ];
}
