using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vlans;

/// <summary>The commands that put a port in VLANs.</summary>
internal static class BridgePortCommands
{
    private const string Permit = "port trunk permit vlan", Hybrid = "port hybrid vlan";

    public static IEnumerable<Declaration> All =>
    [
        Port.Set("port link-type { access | hybrid | trunk }", "Set the link type; a new one starts in VLAN 1 alone", "access",
            (port, a) => port with { LinkType = TypeIn(a) }) with
        {
            Then = (a, undone) => [.. Enum.GetValues<LinkType>().Where(type => type != TypeIn(a)).SelectMany(Defaults)],
        },
        Port.Set($"port access vlan {VlanCommands.Id}", "Set the VLAN of an access port", "1",
            (port, a) => port with { AccessVlan = a.Number("vlan") }) with
        {
            Undo = $"port access vlan [ {VlanCommands.Id} ]",
        },
        Port.Set($"{Permit} {{ <vlans> | all }}", "Let more VLANs through a trunk port; all but its PVID leave tagged", "VLAN 1",
            (port, a) => port with { TrunkVlans = a.Get<VlanSet>(Tally.Sum) }) with
        {
            Undo = $"{Permit} {{ <vlans> | all }}",
            Tally = Tally.Of(VlanSet.Default, (sum, a, undone) => undone ? sum.Without(VlansIn(a)) : sum.With(VlansIn(a)), Write),
        },
        Port.Set($"port trunk pvid vlan {VlanCommands.Id}", "Set the VLAN of a trunk port's untagged frames", "1",
            (port, a) => port with { TrunkPvid = a.Number("vlan") }) with
        {
            Undo = "port trunk pvid [ vlan ]",
        },
        Port.Set($"{Hybrid} <vlans> {{ tagged | untagged }}", "Let more VLANs through a hybrid port", "VLAN 1, untagged",
            (port, a) => port with { HybridVlans = a.Get<HybridVlans>(Tally.Sum) }) with
        {
            Undo = $"{Hybrid} <vlans>",
            Tally = Tally.Of(HybridVlans.Default, Add, Write),
        },
        Port.Set($"port hybrid pvid vlan {VlanCommands.Id}", "Set the VLAN of the untagged frames that a hybrid port receives", "1",
            (port, a) => port with { HybridPvid = a.Number("vlan") }) with
        {
            Undo = "port hybrid pvid [ vlan ]",
        },
    ];

    public static Scope<BridgePort> Port => new(InterfaceCommands.View, Family.IPv4,
        (router, a, change) => router with { Bridge = router.Bridge with { Ports = router.Bridge.Ports.Change(a, change) } });

    /// <summary>A line, or its <c>undo</c>, in the view of each port that a shorthand lists.</summary>
    public static string[] OnPorts(Arguments shorthand, bool undone, string line) =>
        [.. shorthand.Get<ValueList<InterfaceName>>("ports")
            .SelectMany(port => new[] { $"interface {port}", undone ? $"undo {line}" : line })];

    private static LinkType TypeIn(Arguments line) =>
        line.Has("trunk") ? LinkType.Trunk : line.Has("hybrid") ? LinkType.Hybrid : LinkType.Access;

    private static VlanSet VlansIn(Arguments line) => line.Has("all") ? VlanSet.All : new(line.Get<ValueList<int>>("vlans"));

    /// <summary>The lines that take away every setting of a link type.</summary>
    private static string[] Defaults(LinkType type) => type switch
    {
        LinkType.Access => ["undo port access vlan"],
        LinkType.Trunk => ["undo port trunk pvid", $"undo {Permit} all", $"{Permit} 1"],
        _ => ["undo port hybrid pvid", $"undo {Hybrid} 1 to {InterfaceName.MaxVlan}", $"{Hybrid} 1 untagged"],
    };

    private static HybridVlans Add(HybridVlans sum, Arguments line, bool undone)
    {
        var vlans = VlansIn(line);
        var (tagged, untagged) = (sum.Tagged.Without(vlans), sum.Untagged.Without(vlans));
        return undone ? new(tagged, untagged) : line.Has("tagged") ? new(tagged.With(vlans), untagged) : new(tagged, untagged.With(vlans));
    }

    private static IEnumerable<string> Write(VlanSet permitted) => permitted == VlanSet.All
        ? [$"{Permit} all"]
        : [.. Removal(Permit, permitted), .. permitted.Lists().Select(list => $"{Permit} {list}")];

    private static IEnumerable<string> Write(HybridVlans vlans) =>
    [
        .. Removal(Hybrid, vlans.Tagged.Concat(vlans.Untagged)),
        .. vlans.Tagged.Lists().Select(list => $"{Hybrid} {list} tagged"),
        .. vlans.Untagged.Lists().Select(list => $"{Hybrid} {list} untagged"),
    ];

    private static string[] Removal(string command, IEnumerable<int> kept) =>
        kept.Contains(BridgeSettings.DefaultVlan) ? [] : [$"undo {command} 1"];
}
