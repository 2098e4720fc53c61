using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;
using Fabric.Dataplane.Linux.Tunnels;

namespace Fabric.Dataplane.Linux.Domains;

/// <summary>
/// The multicast domains of a chassis. Each is a veth pair of its tunnel and its provider side. Both devices have the outer MTU,
/// because a veth drops what is larger than its own, and a packet is unwrapped only after it has come in.
/// </summary>
internal sealed class DomainDevices(NetlinkSocket netlink, CardProgram program)
{
    private Dictionary<InterfaceName, DomainDevice>? owned;
    private IReadOnlyList<Address> terminals = [];

    public VethPairs Pairs { get; } = new(netlink, program, InterfaceKind.MTunnel);

    public DomainRows Rows { get; } = new(program);

    public bool AreOwned => owned is not null;

    /// <summary>A device with the MTU that its interface has.</summary>
    public static Link AsInterface(InterfaceName name, Link device) =>
        name.IsMTunnel ? device with { Mtu = device.Mtu - DomainDevice.Overhead } : device;

    /// <summary>The same for its shadow, whose unicast needs room for a label.</summary>
    public static Link AsShadow(InterfaceName name, Link device) =>
        name.IsMTunnel ? device with { Mtu = device.Mtu - DomainDevice.Overhead - DomainDevice.LabelSize } : device;

    public void Own(IReadOnlyList<DomainDevice>? all, IReadOnlyList<Address> ends)
    {
        if (AreOwned != all is not null) Rows.Forget();
        if (AreOwned && all is null) Pairs.HandOver();
        (owned, terminals) = (all?.ToDictionary(domain => domain.Name), ends);
    }

    public bool Owns(InterfaceName name) => name.IsOfDomain && owned?.ContainsKey(InterfaceName.OfMTunnel(name.Index)) is true;

    /// <summary>Whether a change of the routes to these prefixes may move the way to another router.</summary>
    public bool AreMovedBy(IEnumerable<Prefix> prefixes) =>
        AreOwned && Rows.Routers.Count > 0 && prefixes.Any(prefix => Rows.Routers.Any(prefix.Contains));

    /// <summary>Both devices of each domain that there is.</summary>
    public IEnumerable<KeyValuePair<InterfaceName, Link>> DevicesIn(List<Link> links) =>
        Pairs.DevicesIn(links).Concat(Pairs.PeersIn(links).ToDictionary(peer => peer.Key.ProviderSide, peer => peer.Value));

    /// <summary>Comes before the first row that leads to a router.</summary>
    public void FindWayTo(LabeledHop? hop)
    {
        if (hop is { Router: var router } && !Rows.Routers.Contains(router)) FindWays([router], netlink.AllLinks());
    }

    /// <summary>The owner makes the devices and the table as they should be. Returns the first thing that was refused.</summary>
    public PlatformException? Reconcile(List<Link> links)
    {
        if (owned is not { } all) return null;
        Rows.Keep(all.Keys);
        Rows.SetTerminals(terminals);
        FindWays(Rows.Routers, links);
        return Pairs.Keep(all.Keys, links, Prepare, (name, device, peer) =>
        {
            var domain = all[name];
            foreach (var link in new[] { device, peer }.Where(link => link.Mtu != domain.OuterMtu)) netlink.SetMtu(link, domain.OuterMtu);

            // The table comes before the carrier, which brings the first packets.
            Rows.SetDomain(domain, device, peer);
            if (peer.IsUp != domain.IsUp) netlink.SetFlag(peer, LinkFlags.Up, domain.IsUp);
        });
    }

    private void FindWays(IEnumerable<Address> routers, List<Link> links)
    {
        var underlay = new KernelUnderlay(netlink, program.Record.Card.Chassis, links, []);
        foreach (var router in routers) Rows.SetWay(router, underlay.WayTo(router));
    }

    /// <summary>No neighbor is resolved, and the public stack does not speak on either device.</summary>
    private void Prepare(InterfaceName name, Link device, Link peer)
    {
        netlink.SetFlag(device, LinkFlags.NoArp, on: true);
        netlink.Write(device, DeviceSetting.IPv6Disabled, 1);
        netlink.Prepare(peer);
        if (MacAddress.OfInterface(program.Record.Card.Chassis, name.ProviderSide) is var mac && peer.Mac != mac) netlink.SetMac(peer, mac);
    }
}
