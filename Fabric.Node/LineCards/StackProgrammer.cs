using Fabric.Dataplane.Hosting;
using Fabric.Protocols;
using Fabric.Protocols.Routing;

namespace Fabric.Node.LineCards;

/// <summary>Keeps an instance's unicast stack as wanted: its routes, which are the steward's to install, and its mtrace ports.</summary>
internal sealed class StackProgrammer(IHostStack stack, Action<Action> attempt)
{
    private HashSet<Prefix>? orderedSinceMark;
    private bool isSteward;

    public void Configure(RouterSettings settings, bool isSteward)
    {
        this.isSteward = isSteward;
        foreach (var family in Families.Both) attempt(() => stack.SetMtracePort(family, settings.MtraceIn(family)?.Port));
    }

    public void Obey(Change[] changes)
    {
        foreach (var (item, removed) in changes)
        {
            if (item is UnicastRouteOrder route) Obey(route, removed);
        }
    }

    public void MarkStale() => orderedSinceMark = [];

    public void Sweep()
    {
        if (orderedSinceMark is not { } ordered) return;
        orderedSinceMark = null;
        foreach (var prefix in isSteward ? stack.InstalledRoutes().Except(ordered) : []) attempt(() => stack.RemoveRoute(prefix));
    }

    private void Obey(UnicastRouteOrder route, bool removed)
    {
        orderedSinceMark?.Add(route.Prefix);
        DeviceHop[] hops = [.. route.Hops.Select(hop => new DeviceHop(hop.Device, hop.Gateway))];
        attempt(removed ? () => stack.RemoveRoute(route.Prefix) : () => stack.SetRoute(route.Prefix, route.Preference, hops));
    }
}
