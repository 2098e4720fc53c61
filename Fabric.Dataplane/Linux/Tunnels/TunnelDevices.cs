using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;

namespace Fabric.Dataplane.Linux.Tunnels;

/// <summary>The tunnels of a chassis. What leaves by a tunnel's device is encapsulated as it comes in by the peer.</summary>
internal sealed class TunnelDevices(NetlinkSocket netlink, CardProgram program, TunnelWatch watch)
{
    private readonly TunnelRows table = new(program);
    private HashSet<InterfaceName> names = [];

    public VethPairs Pairs { get; } = new(netlink, program, InterfaceKind.Tunnel);

    public bool AreOwned => watch.Owned is not null;

    public List<TunnelStatus> Statuses => [.. watch.Rows.Select(row => new TunnelStatus(row.Name, row.State, table.CountersOf(row.Name)))];

    public void Own(IReadOnlyList<TunnelDevice>? all) => (watch.Owned, names) = (all, [.. all?.Select(each => each.Name) ?? []]);

    public bool Owns(InterfaceName name) => names.Contains(name);

    /// <summary>Whether a change of the routes to these prefixes may move a tunnel.</summary>
    public bool AreMovedBy(IEnumerable<Prefix> prefixes) => watch.Owned is [_, ..] owned
        && prefixes.Any(prefix => owned.Any(tunnel => tunnel.Destination is { } end && prefix.Contains(end)));

    /// <summary>The owner makes the devices and the table as they should be. Returns the first thing that was refused.</summary>
    public PlatformException? Reconcile(List<Link> links)
    {
        var underlay = new KernelUnderlay(netlink, program.Record.Card.Chassis, links, Pairs.DevicesIn(links).Values);
        var rows = watch.Judge(underlay).ToDictionary(row => row.Name);
        if (watch.Owned is null) return null;

        List<(TunnelRow Row, Link Device, Link Peer)> kept = [];
        var refusal = Pairs.Keep(rows.Keys, links, Prepare, (name, device, peer) =>
        {
            if (device.Mtu != rows[name].Mtu) netlink.SetMtu(device, rows[name].Mtu);
            kept.Add((rows[name], device, peer));
        });

        // The table comes before the carrier, which brings the first packets.
        table.Set(kept);
        foreach (var (row, _, peer) in kept.Where(each => each.Row.IsUp != each.Peer.IsUp)) netlink.SetFlag(peer, LinkFlags.Up, row.IsUp);
        return refusal;
    }

    /// <summary>The far end is the only neighbor, so none is resolved. The device alone limits the size of what is sent.</summary>
    private void Prepare(InterfaceName name, Link device, Link peer)
    {
        netlink.SetFlag(device, LinkFlags.NoArp, on: true);
        netlink.SetMtu(peer, ushort.MaxValue);

        // The kernel speaks no IPv6 through a new tunnel until that is given an IPv6 address.
        if (!device.IsUp) netlink.Write(device, DeviceSetting.IPv6Disabled, 1);
    }
}
