using Fabric.Dataplane.Hosting;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Routing;

namespace Fabric.Node.LineCards;

internal sealed record HostChanged(IReadOnlyList<Change> Changes);

/// <summary>What a card's platform has reported of its ports and routes, as facts.</summary>
internal sealed class HostFacts
{
    private readonly ItemTable<Fact> facts = new();

    public Fact[] All => facts.ToArray();

    public PortFact? PortOf(InterfaceName name) => facts.Find(PortFact.KeyOf(name)) as PortFact;

    /// <summary>Makes the ports exactly these.</summary>
    public List<Change> SetPorts(IReadOnlyList<PortFact> all) => facts.Update(
    [
        .. facts.OfType<PortFact>().ExceptBy(all.Select(port => port.Key), port => port.Key).Select(port => new Change(port, true)),
        .. all.Select(port => new Change(port)),
    ]);

    public List<Change> Apply(PortStatus port)
    {
        var fact = new PortFact(port.Name, port.Device, port.Mac, port.Mtu, port.HasCarrier) { FarDevice = port.FarDevice };
        return facts.Update([new(fact, Removed: port.Device == 0)]);
    }

    public List<Change> Apply(RoutesReported report)
    {
        var changes = report.Routes.Select(route => new Change(FactOf(route), Removed: route.Hops.Count == 0)).ToList();
        if (report.IsComplete)
        {
            var gone = facts.OfType<KernelRouteFact>().ExceptBy(report.Routes.Select(route => route.Prefix), route => route.Prefix);
            changes.AddRange(gone.Select(route => new Change(route, Removed: true)));
        }

        return facts.Update(changes);
    }

    private static KernelRouteFact FactOf(HostRoute route) =>
        new(route.Prefix, route.Origin, route.Metric, [.. route.Hops.Select(hop => new KernelHop(hop.Device, hop.Gateway))])
        {
            Weights = route.Hops.All(hop => hop.Weight == 1) ? [] : [.. route.Hops.Select(hop => hop.Weight)],
        };
}
