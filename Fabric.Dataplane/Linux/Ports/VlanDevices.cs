using System.Globalization;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>
/// The Vlan-interfaces of a chassis. Each is one end of a veth pair. The other end, its peer, leads into the VLAN through the program
/// of the card that owns them, and is taken down to take the carrier away. Every card sees them.
/// </summary>
internal sealed class VlanDevices(NetlinkSocket netlink, CardProgram program, EbpfForwarder forwarder)
{
    private const string Prefix = "vlan";

    private readonly uint chassis = program.Record.Card.Chassis;
    private readonly byte mark = program.Record.Mark;

    /// <summary>Null unless this card is the owner.</summary>
    public Dictionary<InterfaceName, VlanDevice>? Owned { get; set; }

    /// <summary>The Vlan-interface that a device of this name would be, in a namespace with one chassis.</summary>
    public static InterfaceName? InterfaceOf(string device) => Numbered(device, Prefix);

    public static void RemoveAll(NetlinkSocket netlink, uint chassis) =>
        netlink.Delete(Peers(netlink.AllLinks(), chassis).Values, GroupOf(chassis));

    /// <summary>The owner makes the devices as they should be. Returns them, and the first thing that was refused.</summary>
    public (Dictionary<InterfaceName, Link> Links, PlatformException? Refusal) Reconcile()
    {
        var links = netlink.AllLinks();
        var refusal = Owned is null ? null : Keep(Owned, links);
        if (Owned is not null && Owned.Count + Peers(links, chassis).Count > 0) links = netlink.AllLinks();
        var byName = links.DistinctBy(link => link.Name).ToDictionary(link => link.Name);
        var present = Peers(links, chassis).Keys.Where(name => byName.ContainsKey(DeviceOf(name)));
        return (present.ToDictionary(name => name, name => byName[DeviceOf(name)]), refusal);
    }

    /// <summary>Far from the small numbers that people give to groups of devices.</summary>
    private static uint GroupOf(uint chassis) => 1 << 30 | chassis >> 2;

    private static string PeerPrefix(uint chassis) => $"fv{chassis:x8}-";

    private static InterfaceName? Numbered(string device, string prefix) =>
        device.StartsWith(prefix, StringComparison.Ordinal)
        && InterfaceName.TryCreate(InterfaceKind.VlanInterface, device[prefix.Length..], out var name) ? name : null;

    private static Dictionary<InterfaceName, Link> Peers(List<Link> links, uint chassis)
    {
        var (peers, prefix) = (new Dictionary<InterfaceName, Link>(), PeerPrefix(chassis));
        foreach (var link in links)
        {
            if (Numbered(link.Name, prefix) is { } name) peers[name] = link;
        }

        return peers;
    }

    /// <summary>vlan100 in the first chassis of a namespace, and the likes of vlan100-221 in the others.</summary>
    private string DeviceOf(InterfaceName name) =>
        string.Create(CultureInfo.InvariantCulture, $"{Prefix}{name.Vlan}{(mark == Installation.FirstMark ? "" : $"-{mark}")}");

    private PlatformException? Keep(Dictionary<InterfaceName, VlanDevice> wanted, List<Link> links)
    {
        var (peers, lit) = (Peers(links, chassis), links.Where(link => link.HasCarrier).Select(link => link.Index).ToHashSet());
        netlink.Delete([.. peers.Where(peer => !wanted.ContainsKey(peer.Key)).Select(peer => peer.Value)], GroupOf(chassis));

        PlatformException? refusal = null;
        foreach (var (name, members) in wanted.Values)
        {
            try
            {
                var peer = peers.GetValueOrDefault(name) ?? Create(name);
                if (!program.IsOn(peer.Index)) Take(name, peer);
                if (members.Any(lit.Contains) != peer.IsUp) netlink.SetFlag(peer, LinkFlags.Up, !peer.IsUp);
            }
            catch (PlatformException failure)
            {
                refusal ??= failure;
            }
        }

        return refusal;
    }

    private Link Create(InterfaceName name)
    {
        var (vlan, device) = (name.Vlan.GetValueOrDefault(), DeviceOf(name));
        var error = netlink.AddVeth(device, MacAddress.OfVlan(chassis, vlan), PeerPrefix(chassis) + vlan);
        if (error is Errno.Exists)
            throw new PlatformException($"{name} needs the device name '{device}', which is taken. Rename that device.");
        error.Check($"create a veth pair for {name}");
        return Find(PeerPrefix(chassis) + vlan);
    }

    /// <summary>The peer comes last: once it has this card's program, all is done.</summary>
    private void Take(InterfaceName name, Link peer)
    {
        var device = Find(DeviceOf(name));
        netlink.Prepare(device);
        netlink.Write(peer, DeviceSetting.IPv6Disabled, 1);
        forwarder.SetPeer(name.Vlan.GetValueOrDefault(), peer.Index);
        program.Attach(device.Index);
        program.Attach(peer.Index);
    }

    private Link Find(string device) => netlink.FindLink(device) ?? throw Errno.NoDevice.Failure($"find {device}");
}
