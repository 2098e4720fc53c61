using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Routes;

/// <summary>
/// The routes that Fabric wants in the kernel. The kernel refuses a hop whose link is down or whose gateway is on no subnet,
/// and forgets such routes, so each is installed as far as it can be and tried again when links or addresses change.
/// </summary>
internal sealed class OwnRoutes(NetlinkSocket netlink, RouteMirror mirror, byte mark, Func<int, int>? localDevice = null)
{
    private readonly Dictionary<Prefix, (uint Metric, DeviceHop[] Hops)> wanted = [];

    public void Set(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops)
    {
        // IPv6 takes a metric of 0 to mean 1024.
        wanted[prefix] = ((uint)Math.Max(metric, prefix.Family.Pick(0, 1)), [.. hops.Distinct()]);
        Ensure(prefix);
    }

    public void Remove(Prefix prefix)
    {
        wanted.Remove(prefix);
        foreach (var route in mirror.To(prefix).Where(IsOwn)) netlink.Delete(route);
    }

    public void RemoveAll()
    {
        foreach (var prefix in wanted.Keys.Union(mirror.Own.Select(route => route.Prefix)).ToList()) Remove(prefix);
    }

    public void EnsureAll()
    {
        foreach (var prefix in wanted.Keys) Ensure(prefix);
    }

    /// <summary>Puts a route back if somebody has deleted it, or the route that stood in its way.</summary>
    public void Restore(Prefix prefix)
    {
        if (wanted.ContainsKey(prefix) && !mirror.To(prefix).Any(IsOwn)) Ensure(prefix);
    }

    private static bool Carries(KernelRoute route, DeviceHop hop) => route.Hops.Any(known =>
        (hop.Gateway.IsAny ? known.Hop.Gateway.IsAny : known.Hop.Gateway == hop.Gateway)
        && (known.Hop.Device == hop.Device || hop is { Device: 0, Gateway.IsAny: false }));

    private bool IsOwn(KernelRoute route) => route.Protocol == mark;

    private void Ensure(Prefix prefix)
    {
        var (metric, hops) = wanted[prefix];
        if (localDevice is not null) hops = Array.ConvertAll(hops, hop => hop with { Device = localDevice(hop.Device) });
        var present = mirror.To(prefix);

        // Another's route with the same metric is never replaced.
        var isInstalled = present.All(route => route.Metric != metric || IsOwn(route))
            && Install(prefix, metric, hops, Array.Find(present, route => route.Metric == metric));
        foreach (var stale in present.Where(route => IsOwn(route) && !(isInstalled && route.Metric == metric))) netlink.Delete(stale);
    }

    private bool Install(Prefix prefix, uint metric, DeviceHop[] hops, KernelRoute? current)
    {
        if (hops.Length == 0) return false;
        List<DeviceHop> usable = [.. hops.Where(hop => current is not null && Carries(current, hop))];
        var isInstalled = usable.Count == current?.Hops.Length;
        if ((isInstalled && usable.Count == hops.Length) || TryAdd(hops)) return true;
        foreach (var hop in hops.Except(usable).ToList())
        {
            if (TryAdd([.. usable, hop])) usable.Add(hop);
        }

        return isInstalled || (usable.Count > 0 && TryAdd(usable));

        bool TryAdd(IReadOnlyList<DeviceHop> some)
        {
            var added = netlink.AddRoute(prefix, mark, metric, some, replace: current is not null || isInstalled) is Errno.None;
            isInstalled |= added;
            return added;
        }
    }
}
