using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Domains;
using Fabric.Dataplane.Memory.Tunnels;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>One line card's hold on a <see cref="MemoryHost"/>. Once disposed it is a dead process: it changes and hears nothing.</summary>
internal sealed class MemoryPlatform(MemoryHost host, MemoryForwarder table, SortedSet<InterfaceName> ports, TimeProvider time)
    : IPlatform, IForwarder
{
    private readonly TunnelKeeper tunnels = new(host, table, time);
    private readonly MemoryStack stack = new(host.Public, new(time, table.Drop));
    private readonly ConcurrentDictionary<string, MemoryStack> vpns = [];
    private volatile IPlatformListener? listener;
    private volatile bool disposed;
    private bool hasKept;
    private volatile HashSet<InterfaceName> owned = [];

    public IForwarder Forwarder => this;

    public IDomainTable Domains => OwnDomains;

    public ITcp Tcp => stack.Tcp;

    public long Epoch
    {
        get => table.Epoch;
        set
        {
            if (!disposed) table.Epoch = value;
        }
    }

    public IReadOnlyCollection<EntryKey> Keys => table.Keys;

    public IReadOnlyDictionary<InterfaceName, PortSettings> Ports => table.Ports;

    public IReadOnlyDictionary<int, VlanRow> Vlans => table.Vlans;

    public IReadOnlyDictionary<InterfaceName, InterfaceName[]> Aggregates => table.Aggregates;

    public IPlatformListener? Listener => disposed ? null : listener;

    private MemoryDomainTable OwnDomains => field ?? LazyInitializer.EnsureInitialized(ref field, () => new(host, table, () => disposed));

    public void Start(IPlatformListener listener)
    {
        this.listener = listener;
        foreach (var port in ports.Concat(host.Ports.Keys.Where(name => name.IsVirtualDevice))) OnPort(port);
        stack.Start(listener, tunnels.Follow);
    }

    public void OpenInstance(string vpn, Func<IHostStack, IStackListener> listener)
    {
        if (disposed) return;
        var held = vpns[vpn] = new(host.OpenInstance(vpn), new(time, table.Drop));
        held.Start(listener(held), () => { });
    }

    public void KeepInstances(IReadOnlySet<string> vpns)
    {
        foreach (var gone in (hasKept ? this.vpns.Keys : host.Vpns.Keys).Where(vpn => !disposed && !vpns.Contains(vpn)))
        {
            if (this.vpns.TryRemove(gone, out var held)) held.Dispose();
            host.RemoveInstance(gone);
        }

        hasKept = true;
    }

    public void OwnVlanInterfaces(IReadOnlyList<VlanDevice>? all)
    {
        owned = [.. all?.Select(each => each.Name) ?? []];
        if (!disposed && all is not null) host.SetVlanInterfaces(all, table);
    }

    public void OwnTunnels(IReadOnlyList<TunnelDevice>? all)
    {
        if (!disposed) tunnels.Own(all);
    }

    public IReadOnlyList<TunnelStatus> Tunnels() => tunnels.Statuses;

    public void Together(Action changes) => tunnels.Together(changes);

    public void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses, string? vpn = null)
    {
        if (!disposed && (!name.HasDevice || Owns(name))) host.SetInterface(name, enabled, addresses, vpn);
    }

    public void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops)
    {
        stack.SetRoute(prefix, metric, hops);
        tunnels.Follow();
    }

    public void RemoveRoute(Prefix prefix)
    {
        stack.RemoveRoute(prefix);
        tunnels.Follow();
    }

    public IReadOnlyList<Prefix> InstalledRoutes() => stack.InstalledRoutes();

    public bool Send(InterfaceName port, ReadOnlySpan<byte> frame) =>
        !disposed && Owns(port) && host.Ports.TryGetValue(port, out var device) && device.TrySend(frame.ToArray());

    public bool SendUnicast(HostPacket packet) => stack.SendUnicast(packet);

    public void SetMtracePort(Family family, int? port) => stack.SetMtracePort(family, port);

    public int Forward(byte[] frame, ReadOnlySpan<Replica> replicas, int bridge = 0) =>
        disposed ? 0 : table.Replicator.Forward(frame, replicas, bridge);

    public void SetPort(InterfaceName port, PortSettings settings)
    {
        if (!disposed) table.SetPort(port, settings);
    }

    public void RemovePort(InterfaceName port)
    {
        if (!disposed) table.RemovePort(port);
    }

    public void SetVlan(int vlan, VlanRow? row)
    {
        if (!disposed) table.SetVlan(vlan, row);
    }

    public void SetAggregate(InterfaceName name, InterfaceName[] ports)
    {
        if (!disposed) table.SetAggregate(name, ports);
    }

    public void TakeOverSnooping()
    {
        if (!disposed) table.TakeOverSnooping();
    }

    public void SetMacAging(TimeSpan? aging)
    {
        if (!disposed) table.SetMacAging(aging);
    }

    public IReadOnlyList<LearnedMac> LearnedMacs() => table.LearnedMacs();

    public int Apply(ReadOnlySpan<EntryChange> changes) => disposed ? 0 : table.Apply(changes);

    public Replica[]? Find(EntryKey key) => table.Find(key);

    public EntryCounters CountersOf(EntryKey key) => table.CountersOf(key);

    public PortTraffic TrafficOf(InterfaceName port) => table.TrafficOf(port);

    public long Dropped(ForwarderDrop reason) => table.Dropped(reason);

    public void OnPort(InterfaceName name)
    {
        if (ports.Contains(name) || name.IsVirtualDevice)
            Listener?.OnPort(host.Ports.GetValueOrDefault(name)?.Status ?? PortStatus.Missing(name));
    }

    public void Dispose()
    {
        disposed = true;
        stack.Dispose();
        foreach (var (_, held) in vpns.OrderBy(each => each.Key, StringComparer.Ordinal)) held.Dispose();
        tunnels.Dispose();
    }

    private bool Owns(InterfaceName name) => ports.Contains(name) || owned.Contains(name) || tunnels.Owns(name) || OwnDomains.Owns(name);
}
