using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vlans;

/// <summary>Super VLANs (RFC 3069): one Vlan-interface for several VLANs, which are kept apart at layer 2.</summary>
internal static class SuperVlanCommands
{
    public static IEnumerable<Declaration> All =>
    [
        VlanCommands.InVlan.Switch("supervlan", "Make the VLAN a super VLAN, which has sub-VLANs in place of ports",
            vlan => vlan with { IsSuper = true }) with
        {
            Then = (_, undone) => undone ? ["undo subvlan"] : [],
        },
        (VlanCommands.Bridge with { View = VlanCommands.View }).Vlans("subvlan", "Add sub-VLANs to a super VLAN", (bridge, a, subs) =>
            bridge with
            {
                Vlans = bridge.Vlans.SetItem(VlanCommands.VlanOf(a), bridge.Vlans[VlanCommands.VlanOf(a)] with { SubVlans = subs }),
                SuperVlans = bridge.SuperVlans.SetItems(subs.Select(sub => KeyValuePair.Create(sub, VlanCommands.VlanOf(a)))),
            }),
        .. Families.Both.Select(family => (VlanCommands.Bridge with { View = InterfaceCommands.View, Family = family }).Set(
            $"{family.Pick("", "ipv6 ")}multicast forwarding supervlan community",
            "Route multicast from a sub-VLAN to the other sub-VLANs, for the groups that the interface has members of", "off",
            (bridge, a) => bridge with { Communities = bridge.Communities.Add((a.Interface, family)) }) with
        {
            Refusal = a => a.Interface.IsVlanInterface ? null : "Only a Vlan-interface can have sub-VLANs.",
        }),
    ];

    public static IEnumerable<string> ConflictsIn(RouterSettings settings)
    {
        var bridge = settings.Bridge;
        foreach (var (id, vlan) in bridge.Vlans.Where(each => each.Value.IsSuper || each.Value.SubVlans.Count > 0))
        {
            if (!vlan.IsSuper) yield return $"VLAN {id} has sub-VLANs, so it needs 'supervlan'.";
            if (id == BridgeSettings.DefaultVlan) yield return "VLAN 1 has ports, so it cannot be a super VLAN.";
            foreach (var port in bridge.Ports.Where(each => each.Value.Pvid == id).Select(each => each.Key).Order().Take(1))
                yield return $"A super VLAN has no ports, and {port} is in VLAN {id}.";
            foreach (var sub in vlan.SubVlans)
            {
                if (!bridge.HasPorts(sub)) yield return $"Sub-VLAN {sub} of VLAN {id} must exist, and not be a super VLAN.";
                else if (bridge.SuperVlans[sub] != id) yield return $"VLAN {sub} is a sub-VLAN of both {id} and {bridge.SuperVlans[sub]}.";
                else if (settings.Interfaces.ContainsKey(InterfaceName.OfVlan(sub)))
                    yield return $"VLAN {sub} is a sub-VLAN of VLAN {id}, so it cannot have a Vlan-interface.";
            }
        }
    }
}
