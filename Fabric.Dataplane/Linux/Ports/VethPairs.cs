using System.Globalization;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>
/// A chassis' interfaces of one kind that are each one end of a veth pair. The other end, its peer, leads into the program of the card
/// that owns them, and is taken down to take the carrier away. Every card sees them.
/// </summary>
internal sealed class VethPairs(NetlinkSocket netlink, CardProgram program, InterfaceKind kind)
{
    private static readonly InterfaceKind[] Kinds = [InterfaceKind.VlanInterface, InterfaceKind.Tunnel, InterfaceKind.MTunnel];

    private readonly uint chassis = program.Record.Card.Chassis;
    private readonly byte mark = program.Record.Mark;

    /// <summary>The interface that a device of this name would be, in a namespace with one chassis.</summary>
    public static InterfaceName? InterfaceOf(string device) =>
        Kinds.Select(kind => Numbered(kind, device, PrefixOf(kind))).FirstOrDefault(name => name is not null);

    public static void RemoveAll(NetlinkSocket netlink, uint chassis)
    {
        var links = netlink.AllLinks();
        netlink.Delete(Kinds.SelectMany(kind => Peers(kind, links, chassis).Values), GroupOf(chassis));
    }

    /// <summary>The device of each interface that there is.</summary>
    public Dictionary<InterfaceName, Link> DevicesIn(List<Link> links)
    {
        var byName = links.DistinctBy(link => link.Name).ToDictionary(link => link.Name);
        var present = Peers(kind, links, chassis).Keys.Where(name => byName.ContainsKey(DeviceOf(name)));
        return present.ToDictionary(name => name, name => byName[DeviceOf(name)]);
    }

    public Dictionary<InterfaceName, Link> PeersIn(List<Link> links) => Peers(kind, links, chassis);

    /// <summary>Makes the pairs exactly these, with this card's program. Returns the first thing that was refused.</summary>
    /// <param name="wanted">The interfaces.</param>
    /// <param name="links">The namespace's devices.</param>
    /// <param name="prepare">Gets the device and the peer of a pair that is new to this card, before they get its program.</param>
    /// <param name="follow">Gets the device and the peer of every pair.</param>
    public PlatformException? Keep(
        ICollection<InterfaceName> wanted, List<Link> links, Action<InterfaceName, Link, Link> prepare,
        Action<InterfaceName, Link, Link> follow)
    {
        var (peers, devices) = (Peers(kind, links, chassis), DevicesIn(links));
        netlink.Delete([.. peers.Where(peer => !wanted.Contains(peer.Key)).Select(peer => peer.Value)], GroupOf(chassis));

        PlatformException? refusal = null;
        foreach (var name in wanted)
        {
            try
            {
                var peer = peers.GetValueOrDefault(name) ?? Create(name);
                var device = devices.GetValueOrDefault(name) ?? Find(DeviceOf(name));
                if (!program.IsOn(peer.Index))
                {
                    netlink.Prepare(device);
                    netlink.Write(peer, DeviceSetting.IPv6Disabled, 1);
                    prepare(name, device, peer);

                    // The peer comes last: once it has this card's program, all is done.
                    program.Attach(device.Index);
                    program.Attach(peer.Index);
                }

                follow(name, device, peer);
            }
            catch (PlatformException failure)
            {
                refusal ??= failure;
            }
        }

        return refusal;
    }

    /// <summary>
    /// Makes the next owner look at the pairs again. A card that was slow to learn of its successor may have taken them back,
    /// and the kernel announces no change of a device's program.
    /// </summary>
    public void HandOver()
    {
        if (netlink.FindLink(program.Record.Card.ProtocolTap) is { } tap) netlink.Announce(tap.Index);
    }

    /// <summary>Far from the small numbers that people give to groups of devices.</summary>
    public static uint GroupOf(uint chassis) => 1 << 30 | chassis >> 2;

    private static string PrefixOf(InterfaceKind kind) => kind switch
    {
        InterfaceKind.Tunnel => "tunnel",
        InterfaceKind.MTunnel => "mtunnel",
        _ => "vlan",
    };

    private static string PeerPrefix(InterfaceKind kind, uint chassis) => $"f{PrefixOf(kind)[0]}{chassis:x8}-";

    private static InterfaceName? Numbered(InterfaceKind kind, string device, string prefix) =>
        device.StartsWith(prefix, StringComparison.Ordinal) && InterfaceName.TryCreate(kind, device[prefix.Length..], out var name)
            ? name
            : null;

    private static Dictionary<InterfaceName, Link> Peers(InterfaceKind kind, List<Link> links, uint chassis)
    {
        var (peers, prefix) = (new Dictionary<InterfaceName, Link>(), PeerPrefix(kind, chassis));
        foreach (var link in links)
        {
            if (Numbered(kind, link.Name, prefix) is { } name) peers[name] = link;
        }

        return peers;
    }

    /// <summary>vlan100 in the first chassis of a namespace, and the likes of vlan100-221 in the others.</summary>
    private string DeviceOf(InterfaceName name) =>
        string.Create(CultureInfo.InvariantCulture, $"{PrefixOf(kind)}{name.Index}{(mark == Installation.FirstMark ? "" : $"-{mark}")}");

    private Link Create(InterfaceName name)
    {
        var (device, peer) = (DeviceOf(name), PeerPrefix(kind, chassis) + name.Index);
        var error = netlink.AddVeth(device, MacAddress.OfInterface(chassis, name), peer);
        if (error is Errno.Exists)
            throw new PlatformException($"{name} needs the device name '{device}', which is taken. Rename that device.");
        error.Check($"create a veth pair for {name}");
        return Find(peer);
    }

    private Link Find(string device) => netlink.FindLink(device) ?? throw Errno.NoDevice.Failure($"find {device}");
}
