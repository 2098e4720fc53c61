using Fabric.Dataplane.Hosting;
using Fabric.Protocols;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Tunnels;

namespace Fabric.Node.LineCards;

/// <summary>
/// One instance's share of the table of multicast domains, which the steward writes. The public network gives it the domains
/// and a border router's labels, and a VPN instance its data groups and its routes to other PEs.
/// </summary>
internal sealed class DomainProgrammer(IPlatform platform, Action<Action> attempt)
{
    private const int DefaultMtu = 1500;

    private static readonly RemoteHop Nowhere = new(default, 0);

    private (bool IsSteward, ValueList<DomainDevice> Domains, ValueList<Address> Terminals)? programmed;
    private RouterSettings settings = RouterSettings.Default;
    private HashSet<ItemKey>? orderedSinceMark;
    private bool isSteward;

    private IDomainTable Table => platform.Domains;

    public void Forget() => programmed = null;

    public void Configure(RouterSettings next, bool isSteward)
    {
        (settings, this.isSteward) = (next, isSteward);
        UpdateDomains();
    }

    public void Obey(Change[] changes)
    {
        foreach (var (item, removed) in changes)
        {
            if (item is DataGroupOrder or RemoteRouteOrder or LabelOrder) Obey(item, removed);
        }

        if (changes.Any(change => change.Item.Key.Kind is ItemKind.PortOrder)) UpdateDomains();
    }

    public void MarkStale() => orderedSinceMark = [];

    public void Sweep()
    {
        if (orderedSinceMark is not { } ordered) return;
        orderedSinceMark = null;
        foreach (var order in isSteward ? Present().Where(order => !ordered.Contains(order.Key)).ToList() : []) Obey(order, removed: true);
    }

    public IEnumerable<Reading> Read() =>
        from domain in programmed is { IsSteward: true, Domains: var all } ? all : []
        let counts = Table.CountersOf(domain.Name)
        select new TunnelReading(
            domain.Name, domain.IsUp ? TunnelState.Up : TunnelState.Incomplete, counts.PacketsIn, counts.BytesIn, counts.PacketsOut,
            counts.BytesOut);

    private static LabeledHop? HopOf(RemoteHop hop, bool removed) => removed ? null : new(hop.NextHop, hop.Label);

    /// <summary>This instance's rows, with no more than their keys.</summary>
    private IEnumerable<Order> Present() =>
        settings.Vpn is null ? Table.Labels.Select(label => new LabelOrder(label, Nowhere))
        : settings.Domain is not { Tunnel: var tunnel } ? []
        : [
            .. Table.StreamsOf(tunnel).Select(stream => new DataGroupOrder(tunnel, stream, default)),
            .. Table.RoutesOf(tunnel).Select(prefix => new RemoteRouteOrder(tunnel, prefix, Nowhere)),
        ];

    private void Obey(Item order, bool removed)
    {
        orderedSinceMark?.Add(order.Key);
        attempt(() =>
        {
            if (order is DataGroupOrder data) Table.SetDataGroup(data.Interface, data.Channel, removed ? null : data.Group);
            if (order is RemoteRouteOrder route) Table.SetRoute(route.Interface, route.Prefix, HopOf(route.Hop, removed));
            if (order is LabelOrder label) Table.SetLabel(label.Label, HopOf(label.Hop, removed));
        });
    }

    /// <summary>What a domain sends must fit every public link that may carry it.</summary>
    private void UpdateDomains()
    {
        if (settings.Vpn is not null || ReferenceEquals(settings, RouterSettings.Default)) return;
        var mtu = settings.Pim.IPv4.Interfaces.Keys.Select(name => platform.Forwarder.Ports.GetValueOrDefault(name).Mtu)
            .Where(bytes => bytes > 0).DefaultIfEmpty(DefaultMtu).Min();
        ValueList<DomainDevice> domains =
            [.. settings.Domains.Values.Select(domain => new DomainDevice(domain.Tunnel, domain.Source, domain.DefaultGroup, mtu))];
        ValueList<Address> terminals = domains.Count == 0 && settings.Bgp is null ? [] :
        [
            .. settings.Interfaces.Values.SelectMany(each => each.Addresses).Select(own => own.Address)
                .Where(own => own.Family is Family.IPv4),
        ];
        if (programmed == (isSteward, domains, terminals)) return;
        programmed = (isSteward, domains, terminals);
        attempt(() => Table.Own(isSteward ? [.. domains] : null, [.. terminals]));
    }
}
