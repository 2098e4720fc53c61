using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Vlans;

/// <summary>Static multicast MAC addresses, which need no snooping.</summary>
internal static class StaticMacCommands
{
    private const string Head = "mac-address multicast <mac>";

    public static IEnumerable<Declaration> All =>
    [
        BridgePortCommands.Port.List(
            $"{Head} vlan {VlanCommands.Id}", $"{Head} vlan {VlanCommands.Id}",
            "Send a VLAN's frames for this address only to the ports that have this line",
            (port, lines) => port with { StaticMacs = [.. lines.Select(a => (a.Get<MacAddress>("mac"), a.Number("vlan")))] }) with
        {
            Refusal = WhyUnusable,
        },
        VlanCommands.Bridge.Shorthand(
            $"{Head} interface <ports> vlan {VlanCommands.Id}", "Give these ports a static multicast MAC address",
            (a, undone) => BridgePortCommands.OnPorts(
                a, undone, $"mac-address multicast {a.Get<MacAddress>("mac").Dashed} vlan {a.Number("vlan")}")) with
        {
            Refusal = WhyUnusable,
        },
    ];

    /// <summary>Each static address, by each port that it has and that is in its VLAN.</summary>
    public static IEnumerable<(MacAddress Mac, Attachment At)> StaticMacs(this RouterSettings settings) =>
        from port in settings.Bridge.Ports
        from each in port.Value.StaticMacs
        let at = settings.AttachmentOf(port.Key, each.Vlan)
        where at is not null
        orderby each.Vlan, each.Mac.Bits, port.Key
        select (each.Mac, at.Value);

    /// <summary>Broadcast, the bridges' own addresses, link-local groups and neighbor discovery must reach every port.</summary>
    private static string? WhyUnusable(Arguments line) => line.Get<MacAddress>("mac") switch
    {
        { IsGroup: false } => "A multicast MAC address has the lowest bit of its first byte set.",
        { Bits: var bits } when bits == 0xFFFF_FFFF_FFFF || bits >> 8 is 0x01_80C2_0000 or 0x01_005E_0000 or 0x33_3300_0000
            || bits >> 24 == 0x33_33FF => "That address belongs to protocols that every port must hear.",
        _ => null,
    };
}
