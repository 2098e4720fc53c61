using System.Globalization;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;

namespace Fabric.Dataplane.Linux.Vpns;

/// <summary>
/// Binds a card's interfaces to VPN instances. A device stays where it is, because the forwarder sends only within its namespace.
/// The instance gets a shadow of it: one end of a veth pair, whose peer the forwarder patches through to the device.
/// </summary>
internal sealed class Shadows(NetlinkSocket netlink, CardProgram program, VpnStacks vpns)
{
    private const int IndexBits = 0xFFFFF;

    private readonly uint chassis = program.Record.Card.Chassis;
    private readonly Dictionary<InterfaceName, Bound> bound = [];
    private readonly Dictionary<InterfaceName, (VpnStack? Stack, Prefix[] Addresses)> loopbacks = [];

    private BpfMap Patches => program[Layout.PatchMap];

    /// <summary>Deletes the shadows of some devices.</summary>
    public static void Remove(NetlinkSocket netlink, uint chassis, Func<int, bool> isOf) => netlink.Delete(
        Peers(netlink.AllLinks(), chassis).Where(each => isOf(each.Device)).Select(each => each.Peer), VethPairs.GroupOf(chassis));

    public void Set(InterfaceName name, Link device, string? vpn, Prefix[] addresses)
    {
        if (vpns[vpn] is not { } stack)
        {
            Forget(name);
            if (Patches.Lookup(device.Index) is not null) Unpatch(device.Index, netlink.FindLink(PeerOf(device.Index)));

            // An instance that cannot be had must not leave its packets to the public network.
            if (vpn is not null) Patches.Update(device.Index, 0);
            return;
        }

        var peer = netlink.FindLink(PeerOf(device.Index));
        var before = bound.GetValueOrDefault(name);
        if (before?.Stack != stack) Forget(name);
        else if ((before.Device, before.Peer) == (device, peer?.Index) && before.Addresses.SequenceEqual(addresses)) return;
        stack.WithDevices(inside =>
        {
            if (peer is null || !inside.HasShadowOf(device))
            {
                Unpatch(device.Index, peer);
                inside.CreateShadow(name, device, PeerOf(device.Index));
                peer = netlink.FindLink(PeerOf(device.Index)) ?? throw Errno.NoDevice.Failure($"find the shadow of {name}");
            }

            Patch(device, peer);
            inside.Follow(name, device, addresses);
            bound[name] = new(stack, device, peer.Index, addresses);
        });
    }

    /// <summary>Every instance is asked the first time, since the loopback may have moved while the card was away.</summary>
    public void SetLoopback(InterfaceName name, string? vpn, Prefix[] addresses)
    {
        var next = (Stack: vpns[vpn], addresses);
        var isKnown = loopbacks.TryGetValue(name, out var before);
        if (isKnown && before.Stack == next.Stack && before.Addresses.SequenceEqual(addresses)) return;
        foreach (var other in isKnown ? [before.Stack] : vpns.All.ToList<VpnStack?>())
        {
            if (other != next.Stack) other?.WithDevices(inside => inside.SetLoopback(name, []));
        }

        next.Stack?.WithDevices(inside => inside.SetLoopback(name, addresses));
        loopbacks[name] = next;
    }

    /// <summary>Deletes the shadows whose devices have gone, and lets go of those that are no longer this card's.</summary>
    public void Prune(List<Link> links, Func<InterfaceName, bool> isOwn)
    {
        foreach (var name in bound.Keys.Where(name => !isOwn(name)).ToList()) Forget(name);
        var devices = links.Select(link => link.Index & IndexBits).ToHashSet();
        foreach (var (device, peer) in Peers(links, chassis).Where(each => !devices.Contains(each.Device)))
        {
            Unpatch((int?)Patches.Lookup(peer.Index) ?? device, peer);
        }
    }

    private static string PrefixOf(uint chassis) => $"fs{chassis:x8}";

    private static IEnumerable<(int Device, Link Peer)> Peers(List<Link> links, uint chassis)
    {
        var prefix = PrefixOf(chassis);
        foreach (var link in links.Where(link => link.Kind == "veth" && link.Name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            if (int.TryParse(link.Name[prefix.Length..], NumberStyles.AllowHexSpecifier, null, out var device)) yield return (device, link);
        }
    }

    private string PeerOf(int device) => $"{PrefixOf(chassis)}{device & IndexBits:x5}";

    private void Forget(InterfaceName name)
    {
        if (bound.Remove(name, out var old)) old.Stack.WithDevices(inside => inside.Forget(name));
    }

    /// <summary>The peer is down while the device has no carrier, which takes the shadow's away.</summary>
    private void Patch(Link device, Link peer)
    {
        netlink.Write(peer, DeviceSetting.IPv6Disabled, 1);
        if (peer.Mtu != device.Mtu) netlink.SetMtu(peer, device.Mtu);
        Patches.Update(device.Index, peer.Index);
        Patches.Update(peer.Index, device.Index);
        if (!program.IsOn(peer.Index)) program.Attach(peer.Index);
        if (peer.IsUp != device.HasCarrier) netlink.SetFlag(peer, LinkFlags.Up, device.HasCarrier);
    }

    private void Unpatch(int device, Link? peer)
    {
        if (peer is not null) netlink.Delete(peer);
        if (Patches.Lookup(device) is { } patched) Patches.Delete((int)patched);
        Patches.Delete(device);
    }

    private sealed record Bound(VpnStack Stack, Link Device, int Peer, Prefix[] Addresses);
}
