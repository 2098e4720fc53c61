using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Domains;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Tunnels;
using Fabric.Dataplane.Linux.Vpns;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>Keeps a card's ports, virtual devices and loopbacks as they were last set, whatever happens to their devices.</summary>
internal sealed class CardInterfaces(
    NetlinkSocket netlink, DeviceClaims claims, VlanDevices vlans, TunnelDevices tunnels, DomainDevices domains,
    IReadOnlyDictionary<InterfaceName, string> ports, Shadows shadows, byte mark, Func<InterfaceName, bool> isBridged)
{
    private readonly Dictionary<InterfaceName, (bool Enabled, Prefix[] Addresses, string? Vpn)> wanted = [];
    private readonly ConcurrentDictionary<InterfaceName, Link> links = [];
    private readonly Dictionary<InterfaceName, PortStatus> reported = [];
    private Lazy<List<KernelAddress>>? shared;

    /// <summary>A port's device, if it has one. Unlike the rest, this may be called from any thread.</summary>
    public Link? LinkOf(InterfaceName port) => links.GetValueOrDefault(port);

    /// <summary>The interface of this card that has a device, or none. This too may be called from any thread.</summary>
    public InterfaceName NameOf(int device) => links.FirstOrDefault(known => known.Value.Index == device).Key;

    /// <summary>The interfaces that have a device here, with its index.</summary>
    public IEnumerable<(InterfaceName Name, int Device)> Devices => links.Select(known => (known.Key, known.Value.Index));

    /// <summary>Takes every port's device, and gives back those that an earlier process had and this one does not.</summary>
    public void TakeAll()
    {
        ReleaseUnused();
        foreach (var port in ports.Keys) Take(port);
    }

    public void OwnVlanInterfaces(IReadOnlyList<VlanDevice>? all)
    {
        if (all is null && vlans.Owned is not null) vlans.Pairs.HandOver();
        vlans.Owned = all?.ToDictionary(each => each.Name);
        if (Follow(vlans.Reconcile) is { } refusal) throw refusal;
    }

    public void OwnTunnels(IReadOnlyList<TunnelDevice>? all)
    {
        if (all is null && tunnels.AreOwned) tunnels.Pairs.HandOver();
        tunnels.Own(all);
        if (Follow(tunnels.Reconcile) is { } refusal) throw refusal;
    }

    public void OwnDomains(IReadOnlyList<DomainDevice>? all, IReadOnlyList<Address> terminals)
    {
        domains.Own(all, terminals);
        if (Follow(domains.Reconcile) is { } refusal) throw refusal;
    }

    /// <summary>For when the routes to these prefixes have changed, and no link or address.</summary>
    public void FollowRoutes(IReadOnlyCollection<Prefix> prefixes, bool hasHoldEnded)
    {
        if (hasHoldEnded || tunnels.AreMovedBy(prefixes)) Follow(tunnels.Reconcile);
        if (domains.AreMovedBy(prefixes)) Follow(domains.Reconcile);
    }

    /// <summary>Devices that are set together share one reading of the addresses, since each changes only its own.</summary>
    public void Together(Action changes)
    {
        shared = new(() => netlink.AllAddresses());
        try
        {
            changes();
        }
        finally
        {
            shared = null;
        }
    }

    public void Set(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses, string? vpn)
    {
        // A provider side is the peer that gives its tunnel carrier, and has no addresses.
        if (name.IsProviderSide || (name.HasDevice && !Owns(name))) return;
        wanted[name] = (enabled, [.. addresses], vpn);
        var before = LinkOf(name);
        if (name.IsPort && TryTake(name) is { } link && link.IsUp != enabled)
        {
            netlink.SetFlag(link, LinkFlags.Up, enabled);
            TryTake(name);
        }

        // A port that has just come up or gone down has other addresses than the shared reading shows.
        var isSteady = name.IsVirtualDevice || (name.IsPort && (before?.Index, before?.IsUp) == (LinkOf(name)?.Index, enabled));
        if (name.IsVirtualDevice) Enable(name);
        Address(name, isSteady && shared is not null ? shared.Value : netlink.AllAddresses());
    }

    /// <summary>Puts right what a change of links or addresses has undone.</summary>
    public void Repair()
    {
        ReleaseUnused();
        foreach (var port in ports.Keys) TryTake(port);
        Follow(vlans.Reconcile, tunnels.Reconcile, domains.Reconcile);
        var present = netlink.AllAddresses();
        foreach (var name in wanted.Keys)
        {
            try
            {
                if (name.IsVirtualDevice) Enable(name);
                Address(name, present);
            }
            catch (PlatformException)
            {
                // The device is changing under us, or Set has already said why it fails. The next change tries again.
            }
        }
    }

    /// <summary>The ports whose status is news since the last call.</summary>
    public List<PortStatus> TakeChanges()
    {
        var names = ports.Keys.Union(links.Keys).Union(reported.Keys);
        List<PortStatus> changes = [.. names.Order().Select(StatusOf).Where(status => status != reported.GetValueOrDefault(status.Name))];
        foreach (var status in changes) reported[status.Name] = status;
        return changes;
    }

    private bool Owns(InterfaceName name) =>
        ports.ContainsKey(name) || vlans.Owned?.ContainsKey(name) is true || tunnels.Owns(name) || domains.Owns(name);

    /// <summary>Reconciles virtual devices, and takes note of all that there are then. Returns the first thing that was refused.</summary>
    private PlatformException? Follow(params Func<List<Link>, PlatformException?>[] steps)
    {
        foreach (var name in wanted.Keys.Where(name => name.IsVirtualDevice && !Owns(name)).ToList()) wanted.Remove(name);
        var before = netlink.AllLinks();
        var refusals = Array.ConvertAll(steps, step => step(before));
        var after = vlans.Owned is null && !tunnels.AreOwned && !domains.AreOwned ? before : netlink.AllLinks();
        shadows.Prune(after, Owns);
        var present = vlans.Pairs.DevicesIn(after).Concat(tunnels.Pairs.DevicesIn(after)).Concat(domains.DevicesIn(after)).ToDictionary();
        foreach (var gone in links.Keys.Where(name => name.IsVirtualDevice && !present.ContainsKey(name))) links.TryRemove(gone, out _);
        foreach (var (name, link) in present) links[name] = link;
        return refusals.OfType<PlatformException>().FirstOrDefault();
    }

    private void Enable(InterfaceName name)
    {
        if (LinkOf(name) is not { } link || link.IsUp == wanted[name].Enabled) return;
        netlink.SetFlag(link, LinkFlags.Up, !link.IsUp);
        links[name] = netlink.FindLink(link.Index) ?? link;
    }

    private PortStatus StatusOf(InterfaceName port) => LinkOf(port) is { } link
        ? new(port, link.Index, link.Mac, DomainDevices.AsInterface(port, link).Mtu, link.HasCarrier)
        : PortStatus.Missing(port);

    private void ReleaseUnused()
    {
        var used = ports.Values.Select(name => netlink.FindLink(name)?.Index ?? 0);
        foreach (var device in claims.Devices.Except(used)) claims.Release(device);
    }

    private Link? Take(InterfaceName port)
    {
        if (netlink.FindLink(ports[port]) is { IsEthernet: true } found)
        {
            claims.Take(found, up: !wanted.TryGetValue(port, out var state) || state.Enabled);
            if (netlink.FindLink(found.Index) is { } link) return links[port] = link;
        }

        links.TryRemove(port, out _);
        return null;
    }

    private Link? TryTake(InterfaceName port)
    {
        try
        {
            return Take(port);
        }
        catch (PlatformException)
        {
            // It went away meanwhile, or came back in another chassis' hands. Either way this card has no such device.
            links.TryRemove(port, out _);
            return null;
        }
    }

    private void Address(InterfaceName name, List<KernelAddress> present)
    {
        var (enabled, own, vpn) = wanted[name];
        var addresses = vpn is null ? own : [];
        if (!name.HasDevice)
        {
            if (enabled && addresses.Length > 0 && netlink.FindLink(Link.Loopback) is { IsUp: false } lo)
                netlink.SetFlag(lo, LinkFlags.Up, true);

            netlink.Reconcile(name, Link.Loopback, mark, enabled ? addresses : [], present);
            shadows.SetLoopback(name, vpn, enabled ? own : []);
        }
        else if (LinkOf(name) is { } link)
        {
            var keepsIPv6 = addresses.Any(address => address.Family is Family.IPv6) || present.Any(address =>
                address.Device == link.Index && address.Prefix.Family is Family.IPv6 && address.Protocol != KernelAddress.Generated);
            claims.Bridge(link, isBridged(name), keepsIPv6, isBound: vpn is not null);
            claims.Route(link, addresses);

            // The kernel takes IPv6 addresses off a device that goes down.
            Prefix[] Usable(Prefix[] all) => [.. all.Where(address => link.IsUp || address.Family is Family.IPv4)];
            netlink.Reconcile(name, link.Index, mark, Usable(addresses), present);
            shadows.Set(name, DomainDevices.AsShadow(name, link), vpn, Usable(own));
        }
    }
}
