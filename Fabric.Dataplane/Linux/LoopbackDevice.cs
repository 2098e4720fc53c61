using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux;

/// <summary>The cards of one host talk over lo, which is down in a new network namespace.</summary>
internal static class LoopbackDevice
{
    /// <exception cref="PlatformException">It is down, and this process may not change that.</exception>
    public static void EnsureUp()
    {
        if (!OperatingSystem.IsLinux()) return;
        using var netlink = new NetlinkSocket();
        if (netlink.FindLink(Link.Loopback) is not { IsUp: false } lo) return;
        try
        {
            netlink.SetFlag(lo, LinkFlags.Up, on: true);
        }
        catch (PlatformException)
        {
            throw new PlatformException("The device lo is down, so the cards cannot reach each other. Run 'ip link set lo up'.");
        }
    }
}
