using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Vsis;

/// <summary>VSIs, their VXLANs, and service instances. A line may name a tunnel or a VSI that does not exist yet.</summary>
internal static class VsiCommands
{
    /// <summary>The syntax of a VSI's name.</summary>
    public const string Name = "<vsi:word-31>";

    private static readonly View Vxlan = new("VXLAN", opener => $"vxlan-{opener.Number("vni")}");
    private static readonly View Instance = new("service instance", opener => $"srv{opener.Number("instance")}");

    public static View View { get; } = new("VSI", opener => $"vsi-{opener.Get<string>("vsi")}");

    public static IEnumerable<Declaration> All =>
    [
        System.Switch("l2vpn enable", "Let the VSIs forward", all => all with { IsEnabled = true }),
        System.Open($"vsi {Name}", "Create a virtual switch instance and configure it", View,
            (all, a) => all with { All = all.All.SetItem(VsiOf(a), new(a.Get<string>("vsi"))) }) with
        {
            Limit = VsiRules.MaxVsis,
            Clash = WhyNotBeside,
        },
        InVsi.Set("description <text:text-80>", "Describe the VSI", "not set", (vsi, a) => vsi with { Description = a.Get<string>("text") })
            with
        {
            Overrides = true,
        },
        InVsi.Switch("shutdown", "Take the VSI down", vsi => vsi with { IsShutdown = true }),
        InVsi.Open("vxlan <vni:0..16777215>", "Give the VSI its VXLAN ID, and configure that VXLAN", Vxlan,
            (vsi, a) => vsi with { Vni = a.Number("vni") }) with
        {
            Undo = "vxlan [ <vni:0..16777215> ]",
            Clash = (a, others) => others.FirstOrDefault(other => other.Text != a.Text) is { } earlier
                ? $"The VSI has '{earlier.Text}' already. Remove it with 'undo vxlan' first."
                : null,
        },
        (InVsi with { View = Vxlan }).List("tunnel <tunnel:0..4095>", "tunnel <tunnel:0..4095>", "Assign a VXLAN tunnel to the VXLAN",
            (vsi, lines) => vsi with { Tunnels = [.. lines.Select(a => InterfaceName.OfTunnel(a.Number("tunnel")))] }),
        .. OfInstances,
        .. VsiDisplay.All,
    ];

    private static IEnumerable<Setting> OfInstances =>
    [
        (System with { View = InterfaceCommands.View }).Open(
            "service-instance <instance:1..4096>", "Create a service instance, which leads some of the port's frames into a VSI", Instance,
            (all, a) => all with { Instances = all.Instances.SetItem(KeyOf(a), new(a.Interface, a.Number("instance"))) }) with
        {
            Refusal = a => a.Interface.MayBridge ? null : "This is for a port or an aggregate.",
        },
        InInstance.Set($"encapsulation {{ s-vid {VlanCommands.Id} | untagged | tagged | default }}",
            "Take the frames with this tag, which is removed; or as they are those with none, with any other, or all the rest", "none",
            (own, a) => own with { Encapsulation = EncapsulationIn(a), SVid = a.FindNumber("vlan") ?? 0 }),
        InInstance.Set($"xconnect vsi {Name}", "Map the service instance to a VSI", "none", (own, a) => own with { Vsi = VsiOf(a) }),
        InInstance.Switch("shutdown", "Take the service instance down", own => own with { IsShutdown = true }),
    ];

    private static Scope<VsiSettings> System =>
        VlanCommands.Bridge.Part<VsiSettings>((bridge, _, change) => bridge with { Vsis = change(bridge.Vsis) });

    private static Scope<Vsi> InVsi => (System with { View = View })
        .Part<Vsi>((all, a, change) => all with { All = all.All.SetItem(VsiOf(a), change(all.All[VsiOf(a)])) });

    private static Scope<ServiceInstance> InInstance => (System with { View = Instance }).Part<ServiceInstance>((all, a, change) =>
    {
        var own = change(all.Instances[KeyOf(a.Opener!)]);
        return all with
        {
            Instances = all.Instances.SetItem((own.Port, own.Id), own),
            Takers = own.Encapsulation is Encapsulation.None
                ? all.Takers
                : all.Takers.SetItem((own.Port, own.Encapsulation, own.SVid), own.Id),
        };
    });

    /// <summary>The VSI that a line names, or else the one whose view it is in.</summary>
    public static InterfaceName VsiOf(Arguments line) =>
        line.ValueOf("vsi") is string name ? InterfaceName.OfVsi(name) : VsiOf(line.Opener!);

    private static (InterfaceName, int) KeyOf(Arguments opener) => (opener.Interface, opener.Number("instance"));

    private static Encapsulation EncapsulationIn(Arguments line) =>
        line.Has("s-vid") ? Encapsulation.SVid
        : line.Has("untagged") ? Encapsulation.Untagged
        : line.Has("tagged") ? Encapsulation.Tagged
        : Encapsulation.Default;

    private static string? WhyNotBeside(Arguments line, IEnumerable<Arguments> others)
    {
        var own = VsiOf(line);
        return others.FirstOrDefault(other => VsiOf(other) == own && other.Text != line.Text) is { } twin
            ? $"This name has the same index as '{twin.Text}'. Choose another."
            : null;
    }
}
