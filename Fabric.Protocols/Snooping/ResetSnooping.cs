using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Snooping.Displays;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

internal enum Resets : byte
{
    Groups,
    RouterPorts,
    Statistics,
    PimStatistics,
}

/// <summary>A <c>reset</c> on its way to one bridge's snooper.</summary>
/// <param name="Bridge">The snooper's.</param>
/// <param name="What">What is forgotten.</param>
/// <param name="Channels">Of groups, which.</param>
/// <param name="Vlan">Of a multicast VLAN's members, the only VLAN whose are forgotten; or 0.</param>
internal sealed record ResetSnooping(InterfaceName Bridge, Resets What, ChannelRange Channels, int Vlan = 0) : Item
{
    public Family Family => Channels.Groups.Family;

    public override ItemKey Key => new(ItemKind.ResetSnooping, Bridge, Channels.Groups.Address, Tag: (int)What);

    public override Protocol Protocol => Family.Snooping;

    public static IEnumerable<Verb> Commands(Family family)
    {
        var (name, mask) = (SnoopingCommands.NameOf(family), family.Pick("mask ", ""));
        return
        [
            Command($"{name} group {{ <group> [ <source:unicast> ] | all }} [ {Layout.Bridge} ]", Resets.Groups,
                "Forget what hosts have joined, until they next report. Static members stay"),
            Command($"{name} router-port {{ all | {Layout.Bridge} }}", Resets.RouterPorts, "Forget the router ports that were learned"),
            Command($"{name} statistics", Resets.Statistics, "Zero the counts of snooped messages"),
            Command($"{SnoopingCommands.PimNameOf(family)} statistics", Resets.PimStatistics, "Zero the counts of snooped PIM messages"),
            Command(
                $"{MulticastVlanCommands.NameOf(family)} group [ <source:unicast> [ {mask}<source-mask:mask> ]"
                + $" | <group> [ {mask}<group-mask:mask> ] | vlan {VlanCommands.Id} ] *",
                Resets.Groups, "Forget what hosts have joined in the multicast VLANs", ofMulticastVlans: true),
            new(View.User, family,
                $"reset {SnoopingCommands.TableNameOf(family)} fast-forwarding cache [ vlan {VlanCommands.Id} ]"
                + $" {{ {{ {Layout.Channel} }} * | all }} [ {Layout.Slot} ]",
                "Take entries out of the fast-forwarding display until their next packet. Forwarding goes on",
                typed => typed.Say("") with { Events = [FastCache(typed.Arguments)] }),
        ];

        ResetFastCache FastCache(Arguments given) =>
            new(ChannelRange.Of(family, given), given.FindNumber("slot"), IsBridged: true, given.FindNumber("vlan"));

        Verb Command(string syntax, Resets what, string help, bool ofMulticastVlans = false) => new(
            View.User, family, $"reset {syntax}", help, typed => typed.Say("") with
            {
                Events = [.. EventsFor(typed.Running.Settings, typed.Arguments, what, ofMulticastVlans)],
            });

        IEnumerable<ResetSnooping> EventsFor(RouterSettings settings, Arguments given, Resets what, bool ofMulticastVlans) =>
            from bridge in settings.SnoopedIn(family)
            let subs = bridge.IsVlan ? settings.Snooping[family].MulticastVlans.GetValueOrDefault(bridge.Index) : null
            let vlan = ofMulticastVlans ? 0 : given.FindNumber("vlan") ?? 0
            where subs is not null || !ofMulticastVlans
            where given.AdmitsBridge(settings, bridge) || (what is Resets.Groups && subs?.Contains(vlan) is true)
            select new ResetSnooping(bridge, what, ChannelRange.Of(family, given), vlan);
    }

    public static ResetSnooping Read(Unpacker from) =>
        new(from.Interface(), (Resets)from.Byte(), ChannelRange.Read(from), (int)from.Number());

    public bool Covers(Attachment at) => Vlan == 0 || Vlan == at.Vlan;

    public override void Write(Packer packer) => Channels.Write(packer.Interface(Bridge).Byte((byte)What)).Number(Vlan);
}
