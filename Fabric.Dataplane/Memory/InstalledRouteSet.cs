using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory;

/// <summary>The unicast routes given to a simulated machine. It forwards no unicast, so it only remembers them.</summary>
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

    public void Set(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops)
    {
        lock (gate) routes[prefix] = new(prefix, RouteOrigin.Static, (uint)metric, [.. hops]);
    }

    public void Remove(Prefix prefix)
    {
        lock (gate) routes.Remove(prefix);
    }
}
