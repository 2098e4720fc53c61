using Fabric.Protocols.Commands;
using Fabric.Protocols.Snooping.Displays;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>Multicast VLANs. What they do is in <see cref="SnoopedBridges"/>: their snooper keeps other VLANs' members.</summary>
internal static class MulticastVlanCommands
{
    private const int Most = 5;

    public static string NameOf(Family family) => family.Pick("multicast-vlan", "ipv6 multicast-vlan");

    public static int DefaultEntryLimit(Family family) => family.Pick(16_384, 8_192);

    public static IEnumerable<Declaration> Of(Family family)
    {
        var (name, system, userPort) = (NameOf(family), SnoopingCommands.System(family), $"{family.Pick("", "ipv6 ")}port multicast-vlan");
        var view = new View(name, opener => $"{family.Pick("", "ipv6-")}mvlan-{opener.Number("vlan")}") { IsMulticast = true };
        var inside = system with { View = view };
        return
        [
            system.Open($"{name} {VlanCommands.Id}", "Make a VLAN carry one copy of each stream for other VLANs' hosts", view,
                (all, a) => all with { MulticastVlans = all.MulticastVlans.SetItem(a.Number("vlan"), VlanSet.Empty) }) with
            {
                Limit = Most,
                Undo = $"{name} {{ all | {VlanCommands.Id} }}",
            },
            inside.Vlans("subvlan", "Add sub-VLANs, whose members get the multicast VLAN's streams",
                (all, a, subs) => all with { MulticastVlans = all.MulticastVlans.SetItem(VlanCommands.VlanOf(a), subs) }),
            inside.Shorthand("port <ports>", "Add user ports",
                (a, undone) => BridgePortCommands.OnPorts(a, undone, $"{userPort} {VlanCommands.VlanOf(a)}")),
            SnoopingCommands.ForBridgePorts(SnoopingCommands.Port(family).Set(
                $"{userPort} {VlanCommands.Id}", "Take the port's reports as the multicast VLAN's, which the port must carry", "none",
                (own, a) => own with { MulticastVlan = a.Number("vlan") }) with
            {
                Undo = $"{userPort} [ {VlanCommands.Id} ]",
            }),
            system.Set($"{name} entry-limit <limit:0..1048576>", "Set how many entries the multicast VLANs may have together",
                $"{DefaultEntryLimit(family)}", (all, a) => all with { MulticastVlanEntryLimit = a.Get<long>("limit") }),
            .. MulticastVlanDisplay.Of(family),
        ];
    }

    public static IEnumerable<string> ConflictsIn(RouterSettings settings, Family family)
    {
        var (all, name) = (settings.Snooping[family], NameOf(family));
        Dictionary<int, int> owners = all.MulticastVlans.Keys.ToDictionary(vlan => vlan);
        foreach (var (vlan, subs) in all.MulticastVlans)
        {
            if (settings.Routing[family].IsMulticastEnabled)
                yield return $"'{name} {vlan}' cannot stand beside {family} multicast routing.";
            foreach (var each in subs.Prepend(vlan).Where(each => !settings.Bridge.HasPorts(each)).Take(1))
                yield return $"'{name} {vlan}' needs VLAN {each} to exist, and not to be a super VLAN.";
            foreach (var sub in subs)
            {
                if (!owners.TryAdd(sub, vlan))
                    yield return $"VLAN {sub} cannot be a sub-VLAN of {vlan}: it belongs to '{name} {owners[sub]}'.";
                else if (all.Bridges.GetValueOrDefault(InterfaceName.OfBridge(sub)) is { SnoopsPim: true })
                    yield return $"VLAN {sub} is a sub-VLAN of '{name} {vlan}', so it has no routers for PIM snooping.";
            }
        }
    }
}
