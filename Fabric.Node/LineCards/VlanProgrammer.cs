using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vsis;

namespace Fabric.Node.LineCards;

/// <summary>
/// Derives a card's VLANs and VSIs from the settings and its port table. That table names every card's ports and outlives the process,
/// so a card that starts again finds the same members before any MPU has told it of them.
/// </summary>
internal sealed class VlanProgrammer(IPlatform platform, Action<Action> attempt)
{
    private (RouterSettings? Settings, bool IsSteward, ValueList<(InterfaceName Name, int Device)> Ports) programmed;
    private List<EntryKey>? staticMacs;

    private IForwarder Forwarder => platform.Forwarder;

    /// <summary>The next update takes nothing for granted.</summary>
    public void Forget() => programmed.Settings = null;

    /// <summary>Changes only what differs. The steward also keeps the devices of the Vlan-interfaces, and gets what is snooped.</summary>
    public void Update(RouterSettings settings, bool isSteward)
    {
        ValueList<(InterfaceName Name, int Device)> ports =
            [.. Forwarder.Ports.Where(port => port.Key.IsPort).Select(port => (port.Key, port.Value.Device)).Order()];
        if (ReferenceEquals(settings, programmed.Settings) && (isSteward, ports) == (programmed.IsSteward, programmed.Ports)) return;
        programmed = (settings, isSteward, ports);

        if (isSteward) Forwarder.TakeOverSnooping();
        Forwarder.SetMacAging(settings.Bridge.MacAging);
        UpdateAggregates(settings);
        var withMacs = UpdateStaticMacs(settings);
        var members = (
            from port in ports.Select(port => port.Name).Concat(settings.Interfaces.Keys.Where(name => name.IsAggregate)).Order()
            where settings.IsBridgePort(port)
            let denied = Denied(settings, port)
            from vlan in settings.Bridge.VlansOf(port)
            select (vlan.Vlan, Member: new VlanMember(port, vlan.IsTagged, denied))).ToLookup(each => each.Vlan, each => each.Member);
        var vsis = VsisOf(settings);
        foreach (var gone in Forwarder.Vlans.Keys.Except(settings.Bridge.Vlans.Keys).Except(vsis.Keys).ToList())
            attempt(() => Forwarder.SetVlan(gone, null));
        foreach (var (id, row) in vsis.Where(vsi => vsi.Value != Forwarder.Vlans.GetValueOrDefault(vsi.Key)))
            attempt(() => Forwarder.SetVlan(id, row));
        foreach (var (id, vlan) in settings.Bridge.Vlans)
        {
            var bridge = InterfaceName.OfBridge(id);
            var row = new VlanRow([.. members[id]], IsRouted: !settings.GatewayOf(bridge).IsNone)
            {
                Snooping = SnoopsIn(settings, bridge),
                HasStaticMacs = withMacs.Contains(bridge),
                SuperVlan = settings.Bridge.SuperVlans.GetValueOrDefault(id),
                SubVlans = vlan.IsSuper ? [.. vlan.SubVlans] : null,
            };
            if (row != Forwarder.Vlans.GetValueOrDefault(id)) attempt(() => Forwarder.SetVlan(id, row));
        }

        var devices = settings.Interfaces.Keys.Where(name => name.IsVlanInterface).Select(name => new VlanDevice(name,
        [
            .. from vlan in settings.Bridge.Vlans[name.Index].SubVlans.Append(name.Index)
               from member in members[vlan]
               from port in Forwarder.Aggregates.GetValueOrDefault(member.Port) ?? [member.Port]
               select Forwarder.Ports.GetValueOrDefault(port).Device,
        ]));
        attempt(() => platform.OwnVlanInterfaces(isSteward || platform.FabricLink is not null ? [.. devices] : null));
    }

    /// <summary>The addresses that are still in their VLAN, on this card's own ports or for the steward on logical ones.</summary>
    public IEnumerable<Reading> ReadMacs()
    {
        var own = Forwarder.Vlans.SelectMany(vlan => vlan.Value.Members.Select(member => (vlan.Key, member.Port)))
            .Where(each => each.Port.IsPort ? Forwarder.Ports.GetValueOrDefault(each.Port).IsLocal : programmed.IsSteward).ToHashSet();
        return Forwarder.LearnedMacs().Where(mac => own.Contains((mac.Vlan, mac.Port)))
            .Select(mac => new MacReading(mac.Vlan, mac.Mac, mac.Port, mac.SVid));
    }

    /// <summary>The VSIs that are up, by their numbers.</summary>
    private static Dictionary<int, VlanRow> VsisOf(RouterSettings settings)
    {
        var all = settings.Bridge.Vsis;
        var circuits = all.Instances.Values.Where(each => settings.IsConnected(each)).ToLookup(
            each => each.Vsi,
            each => VlanMember.Circuit(each.Port, each.Encapsulation, each.SVid) with { DeniesSources = Denied(settings, each.Port) });
        return all.All.Where(vsi => all.IsUp(vsi.Key)).ToDictionary(vsi => vsi.Key.BridgeNumber, vsi => RowOf(vsi.Key, vsi.Value));

        VlanRow RowOf(InterfaceName name, Vsi vsi)
        {
            var tunnels = vsi.Tunnels.Where(tunnel => settings.IsVxlan(tunnel)).Select(tunnel => new VlanMember(tunnel, IsTagged: false));
            return new([.. circuits[name].Concat(tunnels).OrderBy(member => (member.Port, member.SVid))], IsRouted: false)
            {
                Snooping = SnoopsIn(settings, name),
                Vni = vsi.Vni ?? 0,
            };
        }
    }

    private static PerFamily<bool> Denied(RouterSettings settings, InterfaceName port) =>
        new(settings.Snooping.IPv4.PortOf(port).DeniesSources, settings.Snooping.IPv6.PortOf(port).DeniesSources);

    private static PerFamily<Snoops> SnoopsIn(RouterSettings settings, InterfaceName bridge) =>
        new(SnoopsOf(settings.SnoopingIn(bridge, Family.IPv4)), SnoopsOf(settings.SnoopingIn(bridge, Family.IPv6)));

    private static Snoops SnoopsOf(SnoopingOptions? options) =>
        options is null ? Snoops.Nothing : options.Own.SnoopsPim ? Snoops.MembershipAndPim : Snoops.Membership;

    /// <summary>One that is shut down has no ports, and so lets nothing in or out.</summary>
    private void UpdateAggregates(RouterSettings settings)
    {
        foreach (var name in Forwarder.Aggregates.Keys.Union(settings.Bridge.Aggregated.Values).ToList())
        {
            InterfaceName[] ports =
                settings.Interfaces.GetValueOrDefault(name) is { IsShutdown: false } ? [.. settings.Bridge.PortsOf(name)] : [];
            if (!ports.SequenceEqual(Forwarder.Aggregates.GetValueOrDefault(name) ?? []))
                attempt(() => Forwarder.SetAggregate(name, ports));
        }
    }

    /// <summary>Returns the VLANs that have any.</summary>
    private HashSet<InterfaceName> UpdateStaticMacs(RouterSettings settings)
    {
        var wanted = settings.StaticMacs().ToLookup(
            each => BridgeKeys.Of(InterfaceName.OfBridge(each.At.Vlan), each.Mac),
            each => new Replica(ReplicaAction.Bridge, each.At.Port, (ushort)each.At.Tag));
        staticMacs ??= Forwarder.Vlans.Values.Any(vlan => vlan.HasStaticMacs) ? [.. Forwarder.Keys.Where(BridgeKeys.IsOfMac)] : [];
        Forwarder.Apply(
        [
            .. staticMacs.Where(key => !wanted.Contains(key)).Select(key => new EntryChange(key, null)),
            .. wanted.Select(ports => new EntryChange(ports.Key, [.. ports])),
        ]);
        staticMacs = [.. wanted.Select(ports => ports.Key)];
        return [.. staticMacs.Select(key => key.Domain)];
    }
}
