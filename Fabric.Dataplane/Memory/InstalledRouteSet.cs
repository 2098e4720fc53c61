using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory;

/// <summary>The unicast routes given to a simulated machine.</summary>
internal sealed class InstalledRouteSet
{
    private readonly Lock gate = new();
    private readonly SortedDictionary<Prefix, HostRoute> routes = [];

    public IReadOnlyList<HostRoute> All
    {
        get
        {
            lock (gate) return [.. routes.Values];
        }
    }

    public IReadOnlyList<Prefix> Prefixes => [.. All.Select(route => route.Prefix)];

    public HostRoute? To(Prefix prefix)
    {
        lock (gate) return routes.GetValueOrDefault(prefix);
    }

    public void Set(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops)
    {
        lock (gate) routes[prefix] = new(prefix, RouteOrigin.Static, (uint)metric, [.. hops]);
    }

    public void Remove(Prefix prefix)
    {
        lock (gate) routes.Remove(prefix);
    }
}
