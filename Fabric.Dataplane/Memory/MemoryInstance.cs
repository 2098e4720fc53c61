using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;

namespace Fabric.Dataplane.Memory;

/// <summary>What a network namespace is to a kernel: one instance's unicast stack in a <see cref="MemoryHost"/>.</summary>
internal sealed class MemoryInstance
{
    private readonly Lock gate = new();
    private volatile MemoryStack[] holders = [];

    public MemoryInstance(TimeProvider time, Func<Address, bool> isLoopback) =>
        Stack = new(time, isRouter: true, isLoopback, packet => Array.ForEach(holders, holder => holder.OnUnicast(packet)));

    public IpStack Stack { get; }

    /// <summary>The routes of the last <see cref="SetRoutes"/>.</summary>
    public IReadOnlyList<HostRoute> Routes { get; private set; } = [];

    /// <summary>The routes that the cards have installed.</summary>
    public InstalledRouteSet Installed => Stack.Routes.Installed;

    /// <summary>Stands in for an IGP: these are all its routes, one for each prefix.</summary>
    public void SetRoutes(IReadOnlyList<HostRoute> all)
    {
        using var _ = gate.EnterScope();
        var before = Routes.ToDictionary(route => route.Prefix);
        List<HostRoute> changes = [.. all.Where(route => !before.Remove(route.Prefix, out var old) || !route.IsSameAs(old))];
        changes.AddRange(before.Values.Select(route => route with { Hops = [] }));
        Routes = [.. all];
        Stack.Routes.Learned = all.ToDictionary(route => route.Prefix);
        foreach (var holder in changes.Count > 0 ? holders : []) holder.OnRoutes(changes, complete: false);
    }

    /// <summary>No change of routes falls between a card's first report and the later ones.</summary>
    public void Add(MemoryStack holder)
    {
        using var _ = gate.EnterScope();
        holders = [.. holders, holder];
        holder.OnRoutes(Routes, complete: true);
    }

    public void Remove(MemoryStack holder)
    {
        lock (gate) holders = Array.FindAll(holders, other => other != holder);
    }
}
