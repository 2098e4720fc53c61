using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>The Vlan-interfaces of a chassis. The peer of each leads into its VLAN.</summary>
internal sealed class VlanDevices(NetlinkSocket netlink, CardProgram program, EbpfForwarder forwarder)
{
    public VethPairs Pairs { get; } = new(netlink, program, InterfaceKind.VlanInterface);

    /// <summary>Null unless this card is the owner.</summary>
    public Dictionary<InterfaceName, VlanDevice>? Owned { get; set; }

    /// <summary>The owner makes the devices as they should be. Returns the first thing that was refused.</summary>
    public PlatformException? Reconcile(List<Link> links)
    {
        if (Owned is not { } wanted) return null;
        var lit = links.Where(link => link.HasCarrier).Select(link => link.Index).ToHashSet();
        return Pairs.Keep(wanted.Keys, links, (name, _, peer) => forwarder.SetPeer(name.Index, peer.Index), (name, _, peer) =>
        {
            if (wanted[name].Members.Any(lit.Contains) != peer.IsUp) netlink.SetFlag(peer, LinkFlags.Up, !peer.IsUp);
        });
    }
}
