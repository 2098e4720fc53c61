using System.Collections.Immutable;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim;

namespace Fabric.Protocols.Routing;

/// <summary>A new topology, with the routes and the multicast interfaces in which it differs from the one before.</summary>
internal sealed record TopologyChange(
    Topology Topology, IReadOnlyList<Prefix> Prefixes, IReadOnlyList<(Family Family, InterfaceName Name)> Links);

/// <summary>Derives the <see cref="Topology"/> from the settings and from every fact that is not about a group.</summary>
internal sealed class TopologyBuilder
{
    private readonly Dictionary<InterfaceName, ItemTable<Fact>> byInterface = [];
    private readonly SortedSet<InterfaceName> dirty = [];
    private readonly RouteSelector routes = new();
    private RouterSettings settings = RouterSettings.Default;
    private bool devicesChanged;

    public Topology Topology { get; private set; } = Topology.Empty;

    /// <summary>The static routes that the kernel should have.</summary>
    public IEnumerable<UnicastRouteOrder> UnicastRoutes => routes.Orders;

    public void Configure(RouterSettings next)
    {
        dirty.UnionWith(settings.Interfaces.Keys.Concat(next.Interfaces.Keys));
        (settings, devicesChanged) = (next, true);
    }

    public void Apply(Change change)
    {
        if (change.Item is KernelRouteFact route) routes.Apply(route, change.Removed);
        if (change.Item.Key.Interface is not { IsNone: false } name) return;
        if (!byInterface.TryGetValue(name, out var facts)) byInterface[name] = facts = new();
        var earlier = facts.Apply(change);
        if (earlier is not null && !change.Removed && !((Fact)change.Item).Changes(earlier)) return;
        dirty.Add(name);
        devicesChanged |= change.Item is PortFact;
    }

    /// <summary>
    /// Takes in all that was applied since the last call; null if nothing follows from it. Changed orders are added to the list.
    /// </summary>
    public TopologyChange? Build(List<Change> orders)
    {
        if (dirty.Count == 0 && !devicesChanged && !routes.IsDirty) return null;
        var (links, multicast) = (Topology.Links, Topology.Multicast);
        var changed = new List<(Family, InterfaceName)>();
        foreach (var name in dirty)
        {
            var facts = byInterface.GetValueOrDefault(name) ?? new();
            var link = Link.Of(name, settings.Interfaces.GetValueOrDefault(name), facts.Find(PortFact.KeyOf(name)) as PortFact);
            links = With(links, name, link);
            foreach (var family in Families.Both)
            {
                var next = link?.Speaker(family) is null ? null : MulticastOn(name, family, facts);
                if (next == multicast[family].GetValueOrDefault(name)) continue;
                multicast = multicast.With(family, With(multicast[family], name, next));
                changed.Add((family, name));
            }
        }

        if (devicesChanged) routes.Configure(settings, links, [.. byInterface.Values.SelectMany(facts => facts.OfType<PortFact>())]);
        var prefixes = routes.Select(orders);
        dirty.Clear();
        devicesChanged = false;
        Topology = new() { Settings = settings, Links = links, Multicast = multicast, Routes = routes.Tables };
        return new(Topology, prefixes, changed);
    }

    private static ImmutableDictionary<InterfaceName, T> With<T>(ImmutableDictionary<InterfaceName, T> all, InterfaceName name, T? value)
        where T : class => value is null ? all.Remove(name) : all.SetItem(name, value);

    private MulticastLink? MulticastOn(InterfaceName name, Family family, ItemTable<Fact> facts)
    {
        if (settings.PimOn(name, family) is null)
        {
            var isQuerier = facts.Find(QuerierFact.KeyOf(name, family)) is QuerierFact { IsLocal: true };
            return settings.MembershipOn(name, family) is null ? null : new(RunsPim: false, isQuerier, []);
        }

        var neighbors = facts.OfType<NeighborFact>().Where(neighbor => neighbor.Address.Family == family)
            .OrderBy(each => each.Address).ToList();
        return new(RunsPim: true, facts.Find(PimInterfaceFact.KeyOf(name, family)) is PimInterfaceFact { IsDesignatedRouter: true },
        [
            .. neighbors.Select(neighbor => (neighbor.Address, neighbor.Address)),
            .. neighbors.SelectMany(neighbor => neighbor.Hello.Addresses.Select(address => (address, neighbor.Address))),
        ]);
    }
}
