using System.Collections.Immutable;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Routing;

/// <summary>
/// Chooses the best route to each prefix, revisiting only the prefixes that a change touches. The router's own routes, which are
/// the connected, static and kernel ones, are settled first, because BGP's follow from them.
/// </summary>
internal sealed class RouteSelector
{
    private readonly Dictionary<Prefix, KernelRouteFact> kernel = [];
    private readonly Dictionary<Prefix, Route> fromBgp = [];
    private readonly SortedSet<Prefix> dirty = [];
    private readonly ItemTable<Order> orders = new();
    private ImmutableDictionary<InterfaceName, Link> links = [];
    private Dictionary<Prefix, Route> connected = [];
    private Dictionary<Prefix, Route> statics = [];
    private Dictionary<InterfaceName, int> devices = [];
    private Dictionary<int, InterfaceName?> ports = [];
    private IReadOnlyList<StaticRoute> configured = [];
    private bool staticsAreDirty;

    // Without the static routes, which are resolved against these.
    private PerFamily<RouteTable> learned = new(RouteTable.Empty, RouteTable.Empty);

    public PerFamily<RouteTable> Tables { get; private set; } = new(RouteTable.Empty, RouteTable.Empty);

    public IEnumerable<Order> Orders => orders;

    public bool IsDirty => dirty.Count > 0;

    public IEnumerable<Prefix> OwnPrefixes => connected.Keys.Concat(statics.Keys).Concat(kernel.Keys);

    public Route? Own(Prefix prefix) => Route.Better(statics.GetValueOrDefault(prefix), learned[prefix.Family][prefix]);

    /// <summary>The longest match among the router's own routes.</summary>
    public Route? FindOwn(Address address) => Enumerable.Range(0, address.Family.AddressBits + 1).Reverse()
        .Select(length => Own(new(address.Masked(length), length))).FirstOrDefault(route => route is not null);

    /// <summary>BGP's best route to a prefix, or none.</summary>
    public void Offer(Prefix prefix, Route? route)
    {
        if (route == fromBgp.GetValueOrDefault(prefix)) return;
        if (route is null) fromBgp.Remove(prefix);
        else fromBgp[prefix] = route;
        dirty.Add(prefix);
    }

    public void Apply(KernelRouteFact route, bool removed)
    {
        if (removed) kernel.Remove(route.Prefix);
        else kernel[route.Prefix] = route;
        dirty.Add(route.Prefix);
        staticsAreDirty = staticsAreDirty || configured.Any(each => each.Gateway is { } gateway && route.Prefix.Contains(gateway));
    }

    public void Configure(RouterSettings settings, ImmutableDictionary<InterfaceName, Link> nextLinks, IReadOnlyList<PortFact> portFacts)
    {
        links = nextLinks;
        configured = [.. Families.Both.SelectMany(family => settings.Routing[family].StaticRoutes)];
        devices = portFacts.ToDictionary(port => port.Interface, port => port.SharedDevice);

        // A port that is down or not routed maps to nothing: the kernel keeps routes through it, and they are of no use.
        var nextPorts = portFacts.OrderBy(port => port.Interface).DistinctBy(port => port.SharedDevice)
            .ToDictionary(port => port.SharedDevice, port => IsUp(port.Interface) ? port.Interface : (InterfaceName?)null);
        var moved = ports.Except(nextPorts).Concat(nextPorts.Except(ports)).Select(port => port.Key).ToHashSet();
        var affected = kernel.Values.Where(route => route.Hops.Any(hop => moved.Contains(hop.Device)));
        if (moved.Count > 0) dirty.UnionWith(affected.Select(route => route.Prefix));
        if (moved.Count > 0) dirty.UnionWith(fromBgp.Keys);
        ports = nextPorts;

        dirty.UnionWith(connected.Keys);
        connected = links.Values.Where(link => link.IsUp).OrderBy(link => link.Name)
            .SelectMany(link => link.Subnets.Where(own => !own.Address.IsLinkLocal)
                .Select(own => (own.Network, Hop: new Hop(link.Name, null))))
            .GroupBy(each => each.Network, each => each.Hop)
            .ToDictionary(each => each.Key, each => new Route(each.Key, RouteOrigin.Direct, 0, 0, [.. each.Distinct()]));
        dirty.UnionWith(connected.Keys);
        staticsAreDirty = true;
    }

    /// <summary>Returns the prefixes whose own routes may have changed.</summary>
    public Prefix[] SettleOwn()
    {
        foreach (var prefix in dirty)
        {
            var route = connected.GetValueOrDefault(prefix) ?? FromKernel(prefix);
            learned = learned.With(prefix.Family, learned[prefix.Family].With(prefix, route));
        }

        if (staticsAreDirty)
        {
            dirty.UnionWith(statics.Keys);
            statics = StaticRoutes.Resolve(configured, learned, links);
            dirty.UnionWith(statics.Keys);
        }

        staticsAreDirty = false;
        return [.. dirty];
    }

    /// <summary>Returns the prefixes whose best route has changed, and adds the changes to the routes that the kernel is given.</summary>
    public List<Prefix> Select(List<Change> changedOrders)
    {
        var changed = new List<Prefix>();
        foreach (var prefix in dirty)
        {
            var best = Route.Better(Own(prefix), fromBgp.GetValueOrDefault(prefix));
            Order(prefix, ReferenceEquals(best, learned[prefix.Family][prefix]) ? null : best, changedOrders);
            if (best == Tables[prefix.Family][prefix]) continue;
            Tables = Tables.With(prefix.Family, Tables[prefix.Family].With(prefix, best));
            changed.Add(prefix);
        }

        dirty.Clear();
        return changed;
    }

    private bool IsUp(InterfaceName name) => links.GetValueOrDefault(name) is { IsUp: true };

    private Route? FromKernel(Prefix prefix)
    {
        if (!kernel.TryGetValue(prefix, out var route)) return null;
        ValueList<Hop> hops = [.. route.Hops.Select((hop, index) => new Hop(
                ports.GetValueOrDefault(hop.Device) ?? InterfaceName.None, hop.Gateway.IsAny ? null : hop.Gateway, route.WeightOf(index)))
            .Where(hop => !hop.Interface.IsNone)];
        var isDown = hops.Count == 0 && route.Hops.All(hop => ports.ContainsKey(hop.Device));
        return isDown ? null : new(prefix, route.Origin, Route.PreferenceOf(route.Origin), route.Metric, hops);
    }

    private void Order(Prefix prefix, Route? route, List<Change> changes)
    {
        var remote = route is { Remote: { } pe, Hops: [var into] } ? new RemoteRouteOrder(into.Interface, prefix, pe) : null;
        Give(ItemKey.Of(ItemKind.RemoteRoute, prefix), remote, changes);

        // A route to a loopback or to NULL0 has no device, and so discards.
        var none = Address.Any(prefix.Family);
        var order = route is null ? null : new UnicastRouteOrder(prefix, route.Preference,
        [
            .. route.Hops.Where(hop => devices.ContainsKey(hop.Interface))
                .Select(hop => new KernelHop(devices[hop.Interface], remote is null ? hop.Gateway ?? none : none))
                .DefaultIfEmpty(new(0, none)),
        ]);
        Give(ItemKey.Of(ItemKind.UnicastRoute, prefix), order, changes);
    }

    private void Give(ItemKey key, Order? order, List<Change> changes)
    {
        if (order is not null && orders.Put(order) != order) changes.Add(new(order));
        if (order is null && orders.Remove(key) is { } gone) changes.Add(new(gone, Removed: true));
    }
}
