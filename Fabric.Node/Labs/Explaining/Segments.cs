using System.Collections.Immutable;
using Fabric.Protocols;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Explaining;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Vlans;

namespace Fabric.Node.Labs.Explaining;

/// <summary>A part of the way across a link, as seen from its receiver.</summary>
internal abstract record Leg;

internal sealed record CableLeg(End Near, End Far) : Leg;

/// <summary>Across one device's VLAN or VSI. Either end may be its Vlan-interface. The tag is the one that frames leave with.</summary>
internal sealed record BridgeLeg(string Device, InterfaceName Bridge, InterfaceName Outgoing, InterfaceName Incoming, int Tag) : Leg;

/// <summary>A host or a routed interface that can be reached, and by how many settings that are wrong.</summary>
internal sealed record Station(End End, ImmutableList<Leg> Way, int Faults);

/// <summary>
/// Finds what is on the same link as a host or a routed interface, through cables, switches and tunnels. It also passes a port that is
/// in the wrong VLAN, at a price, so that there is a way along which that fault can be named.
/// </summary>
internal sealed class Segments(LabRun run, Family family)
{
    /// <summary>An access port toward the source is the least likely to be the one that is wrong.</summary>
    private const int Likely = 2, Unlikely = 3, MostFaults = 4;

    private readonly Dictionary<string, RouterSettings> settings = [];

    /// <summary>As they are now; or, of a device that does not answer, as the lab file has them.</summary>
    public RouterSettings SettingsOf(string device)
    {
        if (settings.TryGetValue(device, out var known)) return known;
        var reply = run.Type(device, "display current-configuration");
        var text = reply.Ok ? reply.Output : run.Lab.Devices.First(each => each.Name == device).Config;
        return settings[device] = ConfigurationFile.Read(text).Configuration.Settings;
    }

    public string? VpnOf(End end) => SettingsOf(end.Node).Interfaces.GetValueOrDefault(end.Port)?.Vpn;

    /// <summary>
    /// Those that are reached with no fault; and any other only if it shares a subnet with the start, the least faulty first.
    /// </summary>
    public List<Station> Around(End start)
    {
        if (start.Port.IsTunnel || start.Port.IsMTunnel) return [.. FarEnds(start).Select(end => new Station(end, [], 0))];

        var (stations, seen) = (new List<Station>(), new HashSet<(End, int)> { (start, 0) });
        var queue = new PriorityQueue<Arrival, (int Faults, int Order)>();
        var order = 0;
        Add(start.Port.IsVlanInterface ? FromGateway(start) : Leave(start, 0, [], 0));
        while (queue.TryDequeue(out var at, out _))
        {
            if (!seen.Add((at.End, at.Tag))) continue;
            if (!at.End.IsHost && Explainer.IsBridged(SettingsOf(at.End.Node), at.End.Port)) Add(Cross(at));
            else if (at.Tag == 0) stations.Add(new(at.End, at.Way, at.Faults));
        }

        return stations.FindAll(station => station.Faults == 0 || SubnetsOf(station.End).Any(one => SubnetsOf(start).Any(one.Overlaps)));

        void Add(IEnumerable<Arrival> some)
        {
            foreach (var each in some.Where(each => each.Faults <= MostFaults)) queue.Enqueue(each, (each.Faults, order++));
        }
    }

    private IEnumerable<Prefix> SubnetsOf(End end)
    {
        var all = end.IsHost
            ? run.Lab.Hosts.First(host => host.Name == end.Node).Addresses
            : SettingsOf(end.Node).WholeInterface(end.Port)?.Addresses ?? [];
        return all.Where(prefix => prefix.Family == family && !prefix.Address.IsLinkLocal);
    }

    private IEnumerable<End> FarEnds(End near)
    {
        var own = SettingsOf(near.Node);
        var tunnel = own.Interfaces.GetValueOrDefault(near.Port)?.Tunnel;
        var domain = own.Domains.Values.FirstOrDefault(each => each.Tunnel == near.Port);
        return from device in run.Lab.Devices
               where device.Name != near.Node
               let far = SettingsOf(device.Name)
               from name in near.Port.IsMTunnel
                   ? far.Domains.Values.Where(each => each.DefaultGroup == domain?.DefaultGroup).Select(each => each.Tunnel)
                   : far.Interfaces.Where(each => each.Value.Tunnel is { } other && other.SourceIn(far) == tunnel?.Destination
                       && other.Destination == tunnel?.SourceIn(own)).Select(each => each.Key)
               select new End(device.Name, name);
    }

    private IEnumerable<Arrival> Leave(End by, int tag, ImmutableList<Leg> way, int faults)
    {
        if (by.Port.IsTunnel) return FarEnds(by).Select(far => new Arrival(far, tag, way, faults));
        var ends = by.Port.IsAggregate ? SettingsOf(by.Node).Bridge.PortsOf(by.Port).Select(port => by with { Port = port }) : [by];

        // Of an aggregate's cables, one that works is found first.
        return from near in ends
               where run.Network.Plugs.ContainsKey(near)
               let plug = run.Network.Plugs[near]
               orderby plug.State, plug.HasCarrier descending
               from far in plug.Cable.Plugs
               where far != plug
               select new Arrival(far.End, tag, way.Add(new CableLeg(near, far.End)), faults);
    }

    private IEnumerable<Arrival> FromGateway(End gateway)
    {
        var (vlan, bridges) = (gateway.Port.Index, SettingsOf(gateway.Node).Bridge);
        var subs = bridges.SuperVlans.Where(each => each.Value == vlan).Select(each => each.Key).Order().DefaultIfEmpty(vlan);
        return subs.SelectMany(sub => Spread(new(gateway, 0, [], 0), InterfaceName.OfBridge(sub), sub));
    }

    private IEnumerable<Arrival> Cross(Arrival arrival)
    {
        var router = SettingsOf(arrival.End.Node);
        var (port, vsis) = (router.Bridge.Aggregated.GetValueOrDefault(arrival.End.Port, arrival.End.Port), router.Bridge.Vsis);
        var at = arrival with { End = arrival.End with { Port = port } };
        var vsi = vsis.All.FirstOrDefault(each =>
            port.IsTunnel ? each.Value.Vni == at.Tag : vsis.InstanceAt(each.Key, port, at.Tag) is not null);
        if (vsi.Value is not null)
        {
            var circuits = vsis.Instances.Values.Where(each => each.Vsi == vsi.Key).Select(each => (each.Port, Tag: each.SVid)).Order();
            return circuits.Concat(vsi.Value.Tunnels.Where(_ => !port.IsTunnel).Select(tunnel => (Port: tunnel, Tag: vsi.Value.Vni ?? 0)))
                .Where(other => other.Port != port)
                .SelectMany(other => Leave(at.End with { Port = other.Port }, other.Tag, Through(at, vsi.Key, other.Port), at.Faults));
        }

        var own = router.Bridge.PortOf(port);
        var vlan = at.Tag == 0 ? own.Pvid : at.Tag;
        var vlans = port.IsTunnel ? []
            : (own.LinkType is LinkType.Access && at.Tag == 0 ? router.Bridge.Vlans.Keys : []).Prepend(vlan).Distinct();
        return vlans.SelectMany(each => router.AttachmentOf(port, each) is { } place
            ? new[] { each, router.KeeperOf(place, family).Bridge.Index }.Distinct()
                .SelectMany(kept => Spread(at, InterfaceName.OfBridge(each), kept))
            : Spread(at with { Faults = at.Faults + Likely }, InterfaceName.OfBridge(each), each));
    }

    /// <summary>On to all of a VLAN, which is another than the port's own bridge if it is a multicast VLAN.</summary>
    private IEnumerable<Arrival> Spread(Arrival from, InterfaceName bridge, int vlan)
    {
        var (device, router) = (from.End.Node, SettingsOf(from.End.Node));
        var gateway = InterfaceName.OfVlan(router.Bridge.SuperVlans.GetValueOrDefault(vlan, vlan));
        if (router.Interfaces.ContainsKey(gateway)) yield return new(new(device, gateway), 0, Through(from, bridge, gateway), from.Faults);

        var ports = run.Network.Plugs.Keys.Where(end => end.Node == device)
            .Select(end => router.Bridge.Aggregated.GetValueOrDefault(end.Port, end.Port));
        foreach (var port in ports.Where(port => port != from.End.Port && router.IsBridgePort(port)).Distinct().Order())
        {
            var isAccess = router.Bridge.PortOf(port).LinkType is LinkType.Access;
            var (tag, faults) = router.AttachmentOf(port, vlan) is { } place ? (place.Tag, 0) : isAccess ? (0, Unlikely) : (vlan, Likely);

            // A hybrid port sends many VLANs without a tag, and what comes back by it is in just one.
            var isUntagged = tag == 0 && faults == 0 && bridge.Index == vlan;
            var entered = isUntagged ? InterfaceName.OfBridge(router.Bridge.PortOf(port).Pvid) : bridge;
            foreach (var next in Leave(new(device, port), tag, Through(from, entered, port), from.Faults + faults)) yield return next;
        }
    }

    private static ImmutableList<Leg> Through(Arrival from, InterfaceName bridge, InterfaceName incoming) =>
        from.Way.Add(new BridgeLeg(from.End.Node, bridge, from.End.Port, incoming, from.Tag));

    /// <summary>In a VXLAN tunnel, the tag is the VNI.</summary>
    private sealed record Arrival(End End, int Tag, ImmutableList<Leg> Way, int Faults);
}
