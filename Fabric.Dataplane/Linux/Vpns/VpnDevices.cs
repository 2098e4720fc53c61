using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;

namespace Fabric.Dataplane.Linux.Vpns;

/// <summary>The shadows and loopbacks that one card keeps in a VPN instance's namespace, with their addresses.</summary>
internal sealed class VpnDevices
{
    private const int ShadowBit = 1 << 30;

    private readonly VpnSpace space;
    private readonly NetlinkSocket netlink;
    private readonly byte mark;
    private readonly Dictionary<InterfaceName, (int Device, Prefix[] Addresses)> wanted = [];

    // The metrics of the loopbacks that have addresses here, an earlier process's too.
    private readonly HashSet<uint> loopbacks;

    public VpnDevices(VpnSpace space, NetlinkSocket netlink, byte mark)
    {
        (this.space, this.netlink, this.mark) = (space, netlink, mark);
        loopbacks = [.. netlink.AllAddresses().Where(address => address.Protocol == mark).Select(address => address.Metric)];
        if (netlink.FindLink(Link.Loopback) is { IsUp: false } lo) netlink.SetFlag(lo, LinkFlags.Up, true);
        space.Inside(() =>
        {
            // A new namespace may inherit the host's settings.
            foreach (var devices in (string[])["all", "default"])
            {
                foreach (var family in Families.Both) Sysctl.Of(family, devices, "forwarding").Write(1);
                Sysctl.Of(Family.IPv4, devices, "rp_filter").Write(0);
                Sysctl.Of(Family.IPv6, devices, "accept_dad").Write(0);
            }
        });
    }

    /// <summary>A device's shadow, or a shadow's device. So no card need tell another which is which.</summary>
    public static int Across(int device) => device is 0 or Link.Loopback ? device : device ^ ShadowBit;

    public bool HasShadowOf(Link device) => netlink.FindLink(Across(device.Index)) is not null;

    /// <summary>Its peer, of that name, is put in the caller's namespace.</summary>
    public void CreateShadow(InterfaceName name, Link device, string peer)
    {
        using var home = VpnSpace.OfThisThread();
        netlink.AddVeth(device.Name, device.Mac, peer, Across(device.Index), home).Check($"give {name} a device in its VPN instance");
    }

    /// <summary>Makes a shadow look like its device.</summary>
    public void Follow(InterfaceName name, Link device, Prefix[] addresses)
    {
        if (netlink.FindLink(Across(device.Index)) is not { } shadow) return;
        space.Inside(() =>
        {
            netlink.Prepare(shadow);

            // A multicast tunnel routes both families with no address.
            var speaksIPv6 = name.IsMTunnel || addresses.Any(address => address.Family is Family.IPv6);
            netlink.Write(shadow, DeviceSetting.IPv6Disabled, speaksIPv6 ? 0 : 1);
        });
        if (shadow.Mac != device.Mac) netlink.SetMac(shadow, device.Mac);
        if (shadow.Mtu != device.Mtu) netlink.SetMtu(shadow, device.Mtu);
        foreach (var flag in (LinkFlags[])[LinkFlags.NoArp, LinkFlags.Up])
        {
            if (shadow.Flags.HasFlag(flag) != device.Flags.HasFlag(flag)) netlink.SetFlag(shadow, flag, device.Flags.HasFlag(flag));
        }

        Address(name, shadow.Index, addresses);
    }

    public void SetLoopback(InterfaceName name, Prefix[] addresses)
    {
        var metric = KernelAddress.MetricOf(name);
        if (addresses.Length == 0 && !loopbacks.Remove(metric)) return;
        if (addresses.Length > 0) loopbacks.Add(metric);
        Address(name, Link.Loopback, addresses);
    }

    /// <summary>The interface has gone, or is another card's now.</summary>
    public void Forget(InterfaceName name) => wanted.Remove(name);

    /// <summary>Puts back the addresses that somebody has removed.</summary>
    public void Repair()
    {
        var present = wanted.Count > 0 ? netlink.AllAddresses() : [];
        foreach (var (name, (device, addresses)) in wanted)
        {
            try
            {
                netlink.Reconcile(name, device, mark, addresses, present);
            }
            catch (PlatformException)
            {
                // The device is changing under us. The next change tries again.
            }
        }
    }

    private void Address(InterfaceName name, int device, Prefix[] addresses)
    {
        wanted[name] = (device, addresses);
        netlink.Reconcile(name, device, mark, addresses, netlink.AllAddresses());
    }
}
