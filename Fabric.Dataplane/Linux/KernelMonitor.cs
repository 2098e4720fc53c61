using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Routes;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux;

/// <summary>Follows the namespace's links, addresses and routes.</summary>
internal sealed class KernelMonitor : IDisposable
{
    private const int LinkGroup = 1, IPv4Addresses = 5, IPv4Routes = 7, IPv6Addresses = 9, IPv6Routes = 11, Nexthops = 32;

    private readonly NetlinkSocket notifications = new();
    private readonly NetlinkSocket netlink;
    private bool interfacesChanged = true, routesAreStale = true;

    public KernelMonitor(NetlinkSocket netlink, byte mark)
    {
        (this.netlink, Routes) = (netlink, new(mark));
        notifications.Subscribe(LinkGroup, IPv4Addresses, IPv4Routes, IPv6Addresses, IPv6Routes, Nexthops);
    }

    /// <summary>Readable when <see cref="CatchUp"/> has something to do.</summary>
    public SafeFileHandle Handle => notifications.Handle;

    public RouteMirror Routes { get; }

    /// <summary>The kernel announces a change before it acknowledges it, so this also takes in every request that has returned.</summary>
    public void CatchUp()
    {
        if (!notifications.Drain(Follow)) interfacesChanged = routesAreStale = true;
        if (!routesAreStale) return;

        // A link's change is announced before its routes are flushed. Asking for a link waits for the lock that covers both.
        netlink.FindLink(Link.Loopback);
        Routes.Reload(netlink);
        routesAreStale = false;
    }

    /// <summary>Whether a link or an address has changed since the last call.</summary>
    public bool TakeInterfacesChanged() => Interlocked.Exchange(ref interfacesChanged, false);

    public void Dispose() => notifications.Dispose();

    private void Follow(NetlinkMessage message)
    {
        if (message.Type is MessageType.NewAddress) interfacesChanged = true;

        // IPv4 routes that lose their link or their subnet go unannounced.
        else if (message.Type is MessageType.NewLink or MessageType.DeleteLink or MessageType.DeleteAddress)
            interfacesChanged = routesAreStale = true;
        else if (!routesAreStale) routesAreStale = !Routes.TryFollow(message);
    }
}
