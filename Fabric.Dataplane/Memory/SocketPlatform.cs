using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>
/// A line card that needs no privilege: the in-memory forwarder, with Unix sockets for cables (see <see cref="SocketWire"/>).
/// Its table and its IP stack live in the card's process, so they outlast the MPUs but not the card, and unicast crosses no cards.
/// </summary>
internal sealed class SocketPlatform : IPlatform
{
    private const int Mtu = 1500;

    private readonly string directory;
    private readonly SortedDictionary<InterfaceName, int> ports;
    private readonly MemoryForwarder forwarder;
    private readonly List<FrameInbox> inboxes = [];
    private readonly Dictionary<int, FrameOutbox> outboxes = [];
    private readonly ConcurrentDictionary<int, bool> enabled = [];
    private readonly ConcurrentDictionary<InterfaceName, IReadOnlyList<Prefix>> addresses = [];
    private readonly IpStack stack;
    private readonly TcpStack.Process tcp;
    private readonly UnicastFilter filter;
    private readonly Lock gate = new();
    private volatile IPlatformListener? listener;
    private bool disposed;

    private SocketPlatform(string directory, SortedDictionary<InterfaceName, int> ports, TimeProvider time)
    {
        (this.directory, this.ports) = (directory, ports);
        forwarder = new(time, Transmit, () => listener, new(time), (_, _) => { });
        filter = new(time, forwarder.Drop);
        stack = new(time, isRouter: true, IsLoopback, packet =>
        {
            if (filter.Admits(packet)) listener?.OnUnicast(packet);
        });
        tcp = stack.Tcp.NewProcess();
    }

    public IForwarder Forwarder => forwarder;

    public IDomainTable Domains { get; } = new NoDomains("needs the kernel's forwarder. Run as root.");

    public ITcp Tcp => tcp;

    private InstalledRouteSet Routes => stack.Routes.Installed;

    /// <summary>Opens the card in one slot. Device numbers are positive and unique in the chassis.</summary>
    public static SocketPlatform Open(string directory, int slot, IReadOnlyDictionary<InterfaceName, int> ports, TimeProvider time)
    {
        var platform = new SocketPlatform(directory, new(ports.Where(port => port.Key.Slot == slot).ToDictionary()), time);
        try
        {
            foreach (var port in platform.ports.Select(known => new Port(platform, known.Key, known.Value)))
            {
                platform.stack.Add(port);
                platform.inboxes.Add(new(SocketWire.Into(directory, port.Device), frame => platform.Receive(port, frame)));
            }

            return platform;
        }
        catch (PlatformException)
        {
            platform.Dispose();
            throw;
        }
    }

    public static MacAddress MacOf(int device) => new(0x02FA_0000_0000UL | (uint)device);

    public void Start(IPlatformListener listener)
    {
        this.listener = listener;
        foreach (var (name, device) in ports) Report(name, device);
        listener.OnRoutes([], complete: true);
    }

    public void OpenInstance(string vpn, Func<IHostStack, IStackListener> listener) =>
        throw new PlatformException($"The VPN instance {vpn} needs the kernel's forwarder. Run as root.");

    public void KeepInstances(IReadOnlySet<string> vpns)
    {
    }

    public void OwnVlanInterfaces(IReadOnlyList<VlanDevice>? all)
    {
        if (all is [var first, ..]) throw new PlatformException($"{first.Name} needs the kernel's forwarder. Run as root.");
    }

    public void OwnTunnels(IReadOnlyList<TunnelDevice>? all)
    {
        if (all is [var first, ..]) throw new PlatformException($"{first.Name} needs the kernel's forwarder. Run as root.");
    }

    public IReadOnlyList<TunnelStatus> Tunnels() => [];

    public void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses, string? vpn = null)
    {
        this.addresses[name] = enabled && vpn is null ? [.. addresses] : [];
        if (!ports.TryGetValue(name, out var device) || IsEnabled(device) == enabled) return;
        this.enabled[device] = enabled;
        Report(name, device);
    }

    public void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops) => Routes.Set(prefix, metric, hops);

    public void RemoveRoute(Prefix prefix) => Routes.Remove(prefix);

    public IReadOnlyList<Prefix> InstalledRoutes() => Routes.Prefixes;

    public bool Send(InterfaceName port, ReadOnlySpan<byte> frame) =>
        ports.TryGetValue(port, out var device) && Transmit(device, [.. frame]);

    public bool SendUnicast(HostPacket packet) => UnicastFilter.MaySend(packet) && stack.Send(packet);

    public void SetMtracePort(Family family, int? port) => filter.SetMtracePort(family, port);

    public int Forward(byte[] frame, ReadOnlySpan<Replica> replicas, int bridge = 0) =>
        forwarder.Replicator.Forward(frame, replicas, bridge);

    public void Dispose()
    {
        listener = null;
        tcp.Dispose();
        lock (gate) disposed = true;
        foreach (var inbox in inboxes) inbox.Dispose();
        foreach (var outbox in outboxes.Values) outbox.Dispose();
    }

    private bool IsEnabled(int device) => enabled.GetValueOrDefault(device, true);

    private void Report(InterfaceName name, int device) => listener?.OnPort(new(name, device, MacOf(device), Mtu, IsEnabled(device)));

    private bool IsLoopback(Address address) =>
        addresses.Any(known => !known.Key.HasDevice && known.Value.Any(own => own.Address == address));

    private void Receive(Port port, byte[] frame)
    {
        if (!port.IsUp) return;
        forwarder.Receive(port.Device, frame);
        stack.Receive(port, frame);
    }

    private bool Transmit(int device, byte[] frame)
    {
        lock (gate)
        {
            if (disposed || !IsEnabled(device)) return false;
            if (!outboxes.TryGetValue(device, out var outbox)) outboxes[device] = outbox = new(SocketWire.OutOf(directory, device));
            return outbox.TrySend(frame);
        }
    }

    private sealed record Port(SocketPlatform Card, InterfaceName Name, int Device) : IRoutedDevice
    {
        public MacAddress Mac => MacOf(Device);

        public int Mtu => SocketPlatform.Mtu;

        public bool IsUp => Card.IsEnabled(Device);

        public IReadOnlyList<Prefix> Addresses => Card.addresses.GetValueOrDefault(Name, []);

        public bool TrySend(byte[] frame) => Card.Transmit(Device, frame);
    }
}
