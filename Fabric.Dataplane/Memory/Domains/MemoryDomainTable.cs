using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Domains;

/// <summary>One line card's hold on a machine's <see cref="MemoryDomains"/>. A dead process changes nothing.</summary>
internal sealed class MemoryDomainTable(MemoryHost host, MemoryForwarder forwarder, Func<bool> isDead) : IDomainTable
{
    private volatile HashSet<InterfaceName> owned = [];

    public IReadOnlyCollection<int> Labels => [.. host.Domains.Labels.Keys.Order()];

    public bool Owns(InterfaceName name) => owned.Contains(name);

    public void Own(IReadOnlyList<DomainDevice>? all, IReadOnlyList<Address> terminals)
    {
        owned = [.. all?.SelectMany(row => new[] { row.Name, row.Name.ProviderSide }) ?? []];
        if (!isDead() && all is not null) host.SetDomains(all, terminals, forwarder);
    }

    public void SetDataGroup(InterfaceName tunnel, Channel stream, Address? group) => Set(host.Domains.DataGroups, (tunnel, stream), group);

    public IReadOnlyCollection<Channel> StreamsOf(InterfaceName tunnel) =>
        [.. host.Domains.DataGroups.Keys.Where(key => key.Tunnel == tunnel).Select(key => key.Stream)];

    public void SetRoute(InterfaceName tunnel, Prefix prefix, LabeledHop? hop) => Set(host.Domains.Routes, (tunnel, prefix), hop);

    public IReadOnlyCollection<Prefix> RoutesOf(InterfaceName tunnel) =>
        [.. host.Domains.Routes.Keys.Where(key => key.Tunnel == tunnel).Select(key => key.Prefix)];

    public void SetLabel(int label, LabeledHop? hop) => Set(host.Domains.Labels, label, hop);

    public TunnelCounters CountersOf(InterfaceName tunnel) => host.Domains.CountersOf(tunnel);

    private void Set<TKey, TValue>(ConcurrentDictionary<TKey, TValue> rows, TKey key, TValue? value)
        where TKey : notnull
        where TValue : struct
    {
        if (isDead()) return;
        if (value is { } given) rows[key] = given;
        else rows.TryRemove(key, out _);
    }
}
