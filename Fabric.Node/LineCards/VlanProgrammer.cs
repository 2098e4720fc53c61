using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Vlans;

namespace Fabric.Node.LineCards;

/// <summary>
/// Derives a card's VLAN table from the settings and its port table. That table names every card's ports and outlives the process,
/// so a card that starts again finds the same members before any MPU has told it of them.
/// </summary>
internal sealed class VlanProgrammer(IPlatform platform, Action<Action> attempt)
{
    private (RouterSettings? Settings, bool IsSteward, ValueList<(InterfaceName Name, int Device)> Ports) programmed;

    private IForwarder Forwarder => platform.Forwarder;

    /// <summary>Changes only what differs. The steward also keeps the devices of the Vlan-interfaces.</summary>
    public void Update(RouterSettings settings, bool isSteward)
    {
        ValueList<(InterfaceName Name, int Device)> ports =
        [
            .. from port in Forwarder.Ports
               where port.Key.IsPort && settings.Interfaces.GetValueOrDefault(port.Key) is not { IsRouted: true }
               orderby port.Key
               select (port.Key, port.Value.Device),
        ];
        if (ReferenceEquals(settings, programmed.Settings) && (isSteward, ports) == (programmed.IsSteward, programmed.Ports)) return;
        programmed = (settings, isSteward, ports);

        var members = (
            from port in ports
            from vlan in settings.Bridge.VlansOf(port.Name)
            select (vlan.Vlan, Member: new VlanMember(port.Name, vlan.IsTagged), port.Device)).ToLookup(each => each.Vlan);
        Forwarder.SetMacAging(settings.Bridge.MacAging);
        foreach (var vlan in Forwarder.Vlans.Keys.Except(settings.Bridge.Vlans.Keys).ToList()) attempt(() => Forwarder.SetVlan(vlan, null));
        foreach (var vlan in settings.Bridge.Vlans.Keys)
        {
            var isRouted = settings.Interfaces.GetValueOrDefault(InterfaceName.OfVlan(vlan)) is { IsShutdown: false };
            var row = new VlanRow([.. members[vlan].Select(each => each.Member)], isRouted);
            if (row != Forwarder.Vlans.GetValueOrDefault(vlan)) attempt(() => Forwarder.SetVlan(vlan, row));
        }

        var devices = settings.Interfaces.Keys.Where(name => name.IsVlanInterface)
            .Select(name => new VlanDevice(name, [.. members[name.Vlan.GetValueOrDefault()].Select(each => each.Device)]));
        attempt(() => platform.OwnVlanInterfaces(isSteward ? [.. devices] : null));
    }

    /// <summary>The addresses on this card's own ports, which are still in the VLAN that they were learned in.</summary>
    public IEnumerable<Reading> ReadMacs()
    {
        var own = Forwarder.Vlans.SelectMany(vlan => vlan.Value.Members.Select(member => (vlan.Key, member.Port)))
            .Where(each => Forwarder.Ports.GetValueOrDefault(each.Port).IsLocal).ToHashSet();
        return Forwarder.LearnedMacs().Where(mac => own.Contains((mac.Vlan, mac.Port)))
            .Select(mac => new MacReading(mac.Vlan, mac.Mac, mac.Port));
    }
}
