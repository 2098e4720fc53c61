using System.Collections.Immutable;
using Fabric.Protocols.Bgp.Rib;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Routing;

/// <summary>A new topology, and where it differs from the one before.</summary>
/// <param name="Topology">The new one.</param>
/// <param name="Prefixes">The sources and RPs whose reverse path may have changed.</param>
/// <param name="Links">The multicast interfaces that have.</param>
/// <param name="Groups">The groups whose RP, mode or policies may have.</param>
internal sealed record TopologyChange(
    Topology Topology, IReadOnlyList<Prefix> Prefixes, IReadOnlyList<(Family Family, InterfaceName Name)> Links,
    IReadOnlyList<Prefix> Groups);

/// <summary>Derives the <see cref="Topology"/> from the settings and from every fact that is not about a group.</summary>
internal sealed class TopologyBuilder
{
    private readonly Dictionary<InterfaceName, ItemTable<Fact>> byInterface = [];
    private readonly SortedSet<InterfaceName> dirty = [];
    private readonly RouteSelector routes = new();
    private readonly RpMapBuilder rps = new();
    private readonly DfPlanner forwarders = new();
    private readonly MsdpPlanner msdp = new();
    private RouterSettings settings = RouterSettings.Default;
    private bool devicesChanged;

    public Topology Topology { get; private set; } = Topology.Empty;

    private BgpSpeaker Bgp => field ??= new(routes);

    /// <summary>The orders that follow from the topology alone.</summary>
    public IEnumerable<Order> Orders => routes.Orders.Concat(Bgp.Orders).Concat(rps.Orders).Concat(forwarders.Orders).Concat(msdp.Orders);

    /// <summary>What other instances are told. Its changes come among those of the orders.</summary>
    public IEnumerable<CrossingFact> Crossings => Bgp.Crossings;

    /// <summary>The choices that the active MPU must make facts of, so that the other makes the same.</summary>
    public List<Change> TakeUnstored() => Bgp.TakeUnstored();

    public void Configure(RouterSettings next)
    {
        dirty.UnionWith(settings.Interfaces.Keys.Concat(next.Interfaces.Keys));
        (settings, devicesChanged) = (next, true);
    }

    public void Apply(Change change)
    {
        if (change.Item is KernelRouteFact route) routes.Apply(route, change.Removed);
        Bgp.Apply(change);
        rps.Apply(change);
        forwarders.Apply(change);
        msdp.Apply(change);
        if (change.Item.Key.Interface is not { IsNone: false } name || name == InterfaceName.RegisterTunnel) return;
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
        if (dirty.Count == 0 && !devicesChanged && !routes.IsDirty && !Bgp.IsDirty && !rps.IsDirty && !msdp.IsDirty) return null;
        var (links, multicast) = (Topology.Links, Topology.Multicast);
        var changed = new List<(Family, InterfaceName)>();
        foreach (var name in dirty)
        {
            var facts = byInterface.GetValueOrDefault(name) ?? new();
            var link = Link.Of(name, settings.OwnInterface(name), facts.Find(PortFact.KeyOf(name)) as PortFact);
            links = With(links, name, link);
            foreach (var family in Families.Both)
            {
                var next = link?.Speaker(family) is { } address ? MulticastOn(name, address, facts) : null;
                var before = multicast[family].GetValueOrDefault(name);
                if (next is not null && settings.Bridge.Communities.Contains((name, family))) next = next with { IsCommunity = true };
                if (next is not null && before is not null) next = next with { Forwarders = before.Forwarders };
                if (next == before) continue;
                multicast = multicast.With(family, With(multicast[family], name, next));
                changed.Add((family, name));
            }
        }

        if (devicesChanged) routes.Configure(settings, links, [.. byInterface.Values.SelectMany(facts => facts.OfType<PortFact>())]);
        var own = devicesChanged
            ? [.. links.Values.Where(link => link.IsUp).SelectMany(link => link.Subnets).Select(prefix => prefix.Address)]
            : Topology.OwnAddresses;
        var moved = devicesChanged ? own.SymmetricExcept(Topology.OwnAddresses) : [];
        var prefixes = new List<Prefix>();
        Topology = Bgp.Decide(Topology with { Links = links, OwnAddresses = own }, settings, devicesChanged, prefixes, orders);
        prefixes.AddRange(routes.Select(orders));
        prefixes.AddRange([.. moved.Where(address => !prefixes.Exists(prefix => prefix.Contains(address))).Order().Select(Prefix.Host)]);
        prefixes.AddRange(Families.Both.Where(family => settings.Routing[family].Rpf != Topology.Settings.Routing[family].Rpf)
            .Select(family => new Prefix(Address.Any(family), 0)));
        var groups = rps.Build(settings, orders);
        if (!HaveSameDomains(settings, Topology.Settings) || changed.Exists(link => link.Item2.IsProviderSide))
            groups.AddRange(Families.Both.Select(family => new Prefix(Address.Any(family), 0)));
        Topology = Topology with
        {
            Settings = settings,
            Multicast = multicast,
            Routes = routes.Tables,
            Rps = rps.Maps,
        };
        Topology = forwarders.Plan(StaticRpfRoutes.Resolve(Topology, prefixes), dirty, orders, changed);
        Topology = msdp.Plan(Topology, orders, groups);
        dirty.Clear();
        devicesChanged = false;
        return new(Topology, prefixes, [.. changed.Distinct()], groups);
    }

    private static ImmutableDictionary<InterfaceName, T> With<T>(ImmutableDictionary<InterfaceName, T> all, InterfaceName name, T? value)
        where T : class => value is null ? all.Remove(name) : all.SetItem(name, value);

    private static bool HaveSameDomains(RouterSettings a, RouterSettings b) =>
        ReferenceEquals(a, b) || (a.Domain == b.Domain && a.Domains.SequenceEqual(b.Domains));

    private MulticastLink? MulticastOn(InterfaceName name, Address own, ItemTable<Fact> facts)
    {
        var family = own.Family;
        if (name.IsProviderSide) return settings.RunsMulticast(name, family) ? new(RunsPim: false, true, []) { Address = own } : null;
        if (settings.ProxyOn(name, family) is not null) return new(RunsPim: false, false, []) { Address = own, IsProxy = true };
        if (settings.PimOn(name, family) is null)
        {
            if (settings.MembershipOn(name, family) is not { } members) return null;
            var isQuerier = facts.Find(QuerierFact.KeyOf(name, family)) is QuerierFact { IsLocal: true };
            return new(RunsPim: false, isQuerier || members.ForwardsAsNonQuerier, []) { Address = own };
        }

        var neighbors = facts.OfType<NeighborFact>().Where(neighbor => neighbor.Address.Family == family)
            .OrderBy(each => each.Address).ToList();
        return new(RunsPim: true, facts.Find(PimInterfaceFact.KeyOf(name, family)) is PimInterfaceFact { IsDesignatedRouter: true },
        [
            .. neighbors.Select(neighbor => (neighbor.Address, neighbor.Address)),
            .. neighbors.SelectMany(neighbor => neighbor.Hello.Addresses.Select(address => (address, neighbor.Address))),
        ])
        {
            Address = own,
        };
    }
}
