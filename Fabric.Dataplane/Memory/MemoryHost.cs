using System.Collections.Concurrent;
using System.Collections.Immutable;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Domains;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Dataplane.Memory.Tunnels;

namespace Fabric.Dataplane.Memory;

/// <summary>An interface as its line card last set it.</summary>
internal sealed record InterfaceState(bool Enabled, IReadOnlyList<Prefix> Addresses, string? Vpn = null);

/// <summary>One simulated machine. Like a kernel, it keeps its ports, addresses, routes and tables when its cards' processes end.</summary>
internal sealed class MemoryHost(TimeProvider time)
{
    private const int FirstDevice = 2, VlanMtu = 1500;

    private readonly Lock gate = new();
    private readonly Dictionary<int, MemoryForwarder> forwarders = [];
    private readonly ConcurrentDictionary<InterfaceName, MemoryForwarder> receivers = [];
    private ImmutableSortedDictionary<int, MemoryPlatform> platforms = ImmutableSortedDictionary<int, MemoryPlatform>.Empty;
    private ImmutableSortedDictionary<InterfaceName, MemoryPort> ports = ImmutableSortedDictionary<InterfaceName, MemoryPort>.Empty;
    private ImmutableSortedDictionary<InterfaceName, InterfaceState> states =
        ImmutableSortedDictionary<InterfaceName, InterfaceState>.Empty;
    private readonly ConcurrentDictionary<string, MemoryInstance> vpns = [];
    private readonly SharedTables shared = new(time);
    private MemoryPort?[] devices = [];
    private IReadOnlyList<VlanDevice> vlanInterfaces = [];

    /// <summary>A port or a loopback was enabled, disabled or given other addresses, or a carrier changed.</summary>
    public event Action? InterfacesChanged;

    /// <summary>The identifier of its chassis, from which the MAC addresses of virtual devices follow.</summary>
    public uint Chassis { get; init; }

    /// <summary>Every device: the ports, and the virtual ones that a card has made.</summary>
    public IReadOnlyDictionary<InterfaceName, MemoryPort> Ports => ports;

    /// <summary>Every device, and every loopback that a card has set, in the order of their names.</summary>
    public IReadOnlyDictionary<InterfaceName, InterfaceState> Interfaces => states;

    public MemoryInstance Public => field ??= NewInstance(null);

    public IReadOnlyDictionary<string, MemoryInstance> Vpns => vpns;

    public MemoryTunnels Tunnels => field ??= new(Public.Stack);

    public MemoryDomains Domains => field ??= new(Public.Stack);

    /// <summary>The live process that took the tunnels last. An earlier one, which may be frozen, leaves them to it.</summary>
    public TunnelKeeper? TunnelOwner
    {
        get;
        set
        {
            field = value;
            if (value is null) InterfacesChanged?.Invoke();
        }
    }

    public MemoryPort AddPort(InterfaceName name, MacAddress mac, int mtu = 1500, bool hasCarrier = true)
    {
        MemoryPort port;
        lock (gate)
        {
            port = new(this, name, FirstDevice + devices.Length, mac, mtu, hasCarrier);
            ports = ports.Add(name, port);
            states = states.SetItem(name, StateOf(name));
            devices = [.. devices, port];
        }

        StackOf(name)?.Add(port);
        OnChanged(name);
        return port;
    }

    /// <summary>Starts a line card's process. An earlier one in that slot is disposed.</summary>
    public IPlatform Open(int slot, IReadOnlyCollection<InterfaceName> ports)
    {
        lock (gate)
        {
            if (!forwarders.TryGetValue(slot, out var forwarder))
            {
                forwarders[slot] = forwarder = new(
                    time, Transmit, () => platforms[slot].Listener, shared, (device, frame) => DeviceAt(device)?.Receive(frame))
                {
                    Tunnels = Tunnels,
                    Domains = Domains,
                    IsBound = name => StateOf(name).Vpn is not null,
                };
            }

            var platform = new MemoryPlatform(this, forwarder, [.. ports], time);
            platforms.GetValueOrDefault(slot)?.Dispose();
            platforms = platforms.SetItem(slot, platform);
            foreach (var port in ports) receivers[port] = forwarder;
            return platform;
        }
    }

    /// <summary>Makes the Vlan-interfaces exactly these, with the forwarder that receives on them and passes on what they send.</summary>
    public void SetVlanInterfaces(IReadOnlyList<VlanDevice> all, MemoryForwarder owner)
    {
        var gone = vlanInterfaces.Select(each => each.Name).Except(all.Select(each => each.Name)).ToList();
        foreach (var name in all.Select(each => each.Name))
        {
            var vlan = name.Vlan.GetValueOrDefault();
            var port = ports.GetValueOrDefault(name) ?? AddPort(name, MacAddress.OfInterface(Chassis, name), VlanMtu, hasCarrier: false);
            (receivers[name], port.Transmit) = (owner, frame => owner.ReceiveFromRouter(vlan, frame));
        }

        vlanInterfaces = all;
        gone.ForEach(RemovePort);
        FollowMembers();
    }

    /// <summary>Makes the tunnels exactly these, with the forwarder that receives on them and counts what they cannot send.</summary>
    public void SetTunnels(IReadOnlyList<TunnelRow> all, MemoryForwarder owner)
    {
        foreach (var (name, mtu) in all.Select(row => (row.Name, row.Mtu)))
        {
            var port = ports.GetValueOrDefault(name) ?? AddPort(name, MacAddress.OfInterface(Chassis, name), mtu, hasCarrier: false);
            receivers[name] = owner;
            port.Transmit = frame =>
            {
                if (Tunnels.Encapsulate(name, frame) is { } reason) owner.Drop(reason);
            };
        }

        Tunnels.Set(all, name => ports[name]);
        ports.Keys.Where(name => name.IsTunnel).Except(all.Select(row => row.Name)).ToList().ForEach(RemovePort);
        foreach (var row in all) (ports[row.Name].Mtu, ports[row.Name].Carrier) = (row.Mtu, row.IsUp);
    }

    /// <summary>The same for the multicast domains, which each have two devices.</summary>
    public void SetDomains(IReadOnlyList<DomainDevice> all, IReadOnlyList<Address> terminals, MemoryForwarder owner)
    {
        var devices = all.SelectMany(row => new[] { (row.Name, row.Mtu, row), (row.Name.ProviderSide, row.OuterMtu, row) }).ToList();
        foreach (var (name, mtu, row) in devices)
        {
            var port = ports.GetValueOrDefault(name) ?? AddPort(name, MacAddress.OfInterface(Chassis, name), mtu, hasCarrier: false);
            receivers[name] = owner;
            port.Transmit = frame =>
            {
                if ((name.IsMTunnel ? Domains.Encapsulate(name, frame) : Domains.Decapsulate(row.Name, frame)) is { } reason)
                    owner.Drop(reason);
            };
        }

        Domains.Set(all, terminals, name => ports[name]);
        ports.Keys.Where(name => name.IsOfDomain).Except(devices.Select(device => device.Item1)).ToList().ForEach(RemovePort);
        foreach (var (name, mtu, row) in devices) (ports[name].Mtu, ports[name].Carrier) = (mtu, row.IsUp);
    }

    public MemoryInstance OpenInstance(string vpn) => vpns.GetOrAdd(vpn, NewInstance);

    public void RemoveInstance(string vpn) => vpns.TryRemove(vpn, out _);

    /// <summary>Null for an interface whose VPN instance has gone.</summary>
    public IpStack? StackOf(InterfaceName name) => (StateOf(name).Vpn is { } vpn ? vpns.GetValueOrDefault(vpn) : Public)?.Stack;

    public InterfaceState StateOf(InterfaceName name) => states.GetValueOrDefault(name) ?? new(name.IsPort, []);

    public MemoryForwarder? ForwarderOf(InterfaceName port) => receivers.GetValueOrDefault(port);

    public void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses, string? vpn = null)
    {
        InterfaceState old;
        var from = StackOf(name);
        lock (gate)
        {
            old = StateOf(name);
            if ((old.Enabled, old.Vpn) == (enabled, vpn) && old.Addresses.SequenceEqual(addresses)) return;
            states = states.SetItem(name, new(enabled, [.. addresses], vpn));
        }

        if (old.Vpn != vpn && ports.GetValueOrDefault(name) is { } port)
        {
            from?.Remove(port);
            StackOf(name)?.Add(port);
        }

        if (old.Enabled != enabled) OnChanged(name);
        else InterfacesChanged?.Invoke();
    }

    public void OnChanged(InterfaceName name)
    {
        if (ports.GetValueOrDefault(name) is { IsUp: false } port) StackOf(name)?.ForgetNeighbors(port);
        foreach (var platform in platforms.Values) platform.OnPort(name);
        if (name.IsPort) FollowMembers();
        InterfacesChanged?.Invoke();
    }

    private MemoryInstance NewInstance(string? vpn) => new(time, address => states.Any(known =>
        known is { Key.Kind: InterfaceKind.LoopBack, Value.Enabled: true } && known.Value.Vpn == vpn
        && known.Value.Addresses.Any(own => own.Address == address)));

    private void RemovePort(InterfaceName name)
    {
        var port = ports[name];
        StackOf(name)?.Remove(port);
        lock (gate) (ports, states, devices[port.Device - FirstDevice]) = (ports.Remove(name), states.Remove(name), null);
        OnChanged(name);
    }

    private void FollowMembers()
    {
        foreach (var (name, members) in vlanInterfaces) ports[name].Carrier = members.Any(device => DeviceAt(device) is { IsUp: true });
    }

    private MemoryPort? DeviceAt(int device) => devices.ElementAtOrDefault(device - FirstDevice);

    private bool Transmit(int device, byte[] frame) => DeviceAt(device)?.TrySend(frame) ?? false;
}
