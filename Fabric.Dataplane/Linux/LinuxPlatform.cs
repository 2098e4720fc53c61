using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Domains;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Hosts;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;
using Fabric.Dataplane.Linux.Routes;
using Fabric.Dataplane.Linux.Tcp;
using Fabric.Dataplane.Linux.Tunnels;
using Fabric.Dataplane.Linux.Unicast;
using Fabric.Dataplane.Linux.Vpns;
using Fabric.Dataplane.Memory;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Linux;

/// <summary>A line card in the network namespace of the threads that call it. docs/forwarding.md says what it puts there.</summary>
internal sealed class LinuxPlatform : IPlatform, IFabricLink
{
    // Guards netlink and all that uses it. The table, punts and sending do not wait for it.
    private readonly Lock gate = new();
    private readonly Stack<IDisposable> resources;
    private readonly EbpfForwarder forwarder;
    private readonly PuntTap protocolTap, dataTap;
    private readonly FrameSender sender;
    private readonly Replicator replicator;
    private readonly UnicastSockets unicast;
    private readonly UnicastFilter filter;
    private readonly KernelMonitor monitor;
    private readonly CardInterfaces interfaces;
    private readonly OwnRoutes routes;
    private readonly TunnelDevices tunnels;
    private readonly VpnStacks vpns;
    private readonly FabricLink? link;
    private ReaderThread? watcher;
    private bool hasHoldEnded;
    private bool disposed;

    private LinuxPlatform(
        KernelCard card, IReadOnlyDictionary<InterfaceName, string> ports, TimeProvider time, Stack<IDisposable> resources,
        IReadOnlyDictionary<int, Address>? cards)
    {
        this.resources = resources;
        var netlink = Keep(new NetlinkSocket());
        using var installation = new Installation(netlink, card, ports.Values, time);
        Requirements.CheckPorts(netlink, ports, card.Chassis, mayBeMissing: true);

        var program = Keep(installation.Load());
        protocolTap = Keep(new PuntTap(card.ProtocolTap, netlink, time));
        dataTap = Keep(new PuntTap(card.DataTap, netlink, time));
        forwarder = Keep(new EbpfForwarder(program, protocolTap.Device, dataTap.Device));
        program.Attach(protocolTap.Device);

        sender = Keep(new FrameSender());
        replicator = new(forwarder, (device, frame) => sender.Send(device, frame), forwarder.Drop, forwarder.CountSent)
        {
            IsRunning = sender.IsRunning,
        };
        (unicast, filter) = (Keep(new UnicastSockets()), new(time, forwarder.Drop));
        Tcp = Keep(new KernelTcp(KernelTcp.Open));
        monitor = Keep(new KernelMonitor(netlink, program.Record.Mark));
        routes = new(netlink, monitor.Routes, program.Record.Mark, cards is null ? null : LocalDevice);
        tunnels = new(netlink, program, Keep(new TunnelWatch(time, OnHoldEnded)));
        var mark = program.Record.Mark;
        vpns = Keep(new VpnStacks(card.Chassis, space => new(space, mark, new(time, forwarder.Drop), DeviceOf, InterfaceOf)));
        var domains = new DomainDevices(netlink, program);
        interfaces = new(
            netlink, new(netlink, program), new(netlink, program, forwarder), tunnels, domains, ports, new(netlink, program, vpns),
            mark, port => forwarder.Ports.GetValueOrDefault(port).Pvid != 0);
        Domains = new KernelDomainTable(domains, interfaces, Exclusively);
        installation.ReleaseFromOtherSlots();
        if (cards is null) Hosts.FabricLink.Remove(netlink, program);
        interfaces.TakeAll();
        if (cards is null) return;
        link = new(netlink, program, new(netlink, program));
        link.SetCards(cards);
        if (ReconcileLink() is { } refusal) throw refusal;
    }

    /// <summary>A card adopts only a table of its own layout.</summary>
    public static int TableLayout => Layout.Version;

    public IForwarder Forwarder => forwarder;

    public IDomainTable Domains { get; }

    public ITcp Tcp { get; }

    public IFabricLink? FabricLink => link is null ? null : this;

    /// <summary>Null if this process can run a line card; otherwise the cause and its remedy.</summary>
    public static string? WhyUnavailable() => Requirements.WhyUnavailable();

    /// <summary>Throws a <see cref="PlatformException"/> if these ports cannot be used. It changes nothing.</summary>
    /// <param name="ports">The network device of each port.</param>
    /// <param name="chassisId">The chassis that may already hold them.</param>
    public static void Check(IReadOnlyDictionary<InterfaceName, string> ports, string? chassisId = null)
    {
        Requirements.CheckMachine();
        using var netlink = new NetlinkSocket();
        Requirements.CheckPorts(netlink, ports, chassisId is null ? null : KernelCard.ParseChassis(chassisId), mayBeMissing: false);
    }

    /// <summary>The same for a card's fabric link, given every card's address on it.</summary>
    public static void CheckLink(int slot, IReadOnlyDictionary<int, Address> cards, IEnumerable<string> ports)
    {
        using var netlink = new NetlinkSocket();
        Hosts.FabricLink.Check(netlink, slot, cards, ports);
    }

    /// <summary>Installs a card, or adopts the one that is there. A port whose device is missing gets it when it appears.</summary>
    public static LinuxPlatform Open(
        string chassisId, int slot, IReadOnlyDictionary<InterfaceName, string> ports, TimeProvider time,
        IReadOnlyDictionary<int, Address>? linkedCards = null)
    {
        Requirements.CheckMachine();
        Stack<IDisposable> resources = [];
        try
        {
            return new(KernelCard.Of(chassisId, slot), ports.ToDictionary(), time, resources, linkedCards);
        }
        catch
        {
            foreach (var resource in resources) resource.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Takes a card out of the kernel, whatever state it was left in. The chassis' routes, loopbacks and virtual devices
    /// go with its last card. The card's process must have ended.
    /// </summary>
    public static void Remove(string chassisId, int slot, IReadOnlyDictionary<InterfaceName, string> ports)
    {
        Requirements.CheckMachine();
        using var netlink = new NetlinkSocket();
        using var installation = new Installation(netlink, KernelCard.Of(chassisId, slot), ports.Values, TimeProvider.System);
        installation.Remove();
    }

    public void Start(IPlatformListener listener)
    {
        Report(listener, complete: true);
        lock (gate)
        {
            if (disposed) return;
            watcher = new("netlink", monitor.Handle, () => Report(listener, complete: false));
            watcher.Wake();
            protocolTap.Start(forwarder.PortInRow, listener);
            dataTap.Start(forwarder.PortInRow, listener);
            unicast.Start(filter, InterfaceOf, listener);
        }
    }

    public void OpenInstance(string vpn, Func<IHostStack, IStackListener> listener) => vpns.Open(vpn, listener);

    public void KeepInstances(IReadOnlySet<string> vpns) => this.vpns.Keep(vpns);

    public void OwnVlanInterfaces(IReadOnlyList<VlanDevice>? all) => Exclusively(() => interfaces.OwnVlanInterfaces(all));

    public void OwnTunnels(IReadOnlyList<TunnelDevice>? all) => Exclusively(() => interfaces.OwnTunnels(all));

    public IReadOnlyList<TunnelStatus> Tunnels()
    {
        lock (gate) return disposed ? [] : tunnels.Statuses;
    }

    public void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses, string? vpn = null) =>
        Exclusively(() => interfaces.Set(name, enabled, addresses, vpn));

    public void Together(Action changes) => Exclusively(() => interfaces.Together(changes));

    void IFabricLink.SetCards(IReadOnlyDictionary<int, Address> cards) => Exclusively(() => link?.SetCards(cards));

    void IFabricLink.SetSteward(int slot) => Exclusively(() => link?.SetSteward(slot));

    void IFabricLink.Keep(IReadOnlyList<StandIn> all, bool isSteward) => WithRoutes(() =>
    {
        if (!isSteward) routes.RemoveAll();
        link?.Keep(all);
        if (ReconcileLink() is { } refusal) throw refusal;
    });

    public void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops) =>
        WithRoutes(() => routes.Set(prefix.Network, metric, hops));

    public void RemoveRoute(Prefix prefix) => WithRoutes(() => routes.Remove(prefix.Network));

    public IReadOnlyList<Prefix> InstalledRoutes()
    {
        List<Prefix> installed = [];
        WithRoutes(() => installed.AddRange(monitor.Routes.Own.Select(route => route.Prefix).Distinct().Order()));
        return installed;
    }

    public bool Send(InterfaceName port, ReadOnlySpan<byte> frame) =>
        interfaces.LinkOf(port) is { HasCarrier: true } link && sender.Send(link.Index, frame);

    public bool SendUnicast(HostPacket packet)
    {
        var device = DeviceOf(packet.Interface);
        return UnicastFilter.MaySend(packet) && (device != 0 || packet.Interface.IsNone) && unicast.Send(packet, device);
    }

    public void SetMtracePort(Family family, int? port)
    {
        filter.SetMtracePort(family, port);
        lock (gate)
        {
            if (disposed) return;
            link?.SetMtracePort(family, port);
            unicast.SetMtracePort(family, port);
        }
    }

    public int Forward(byte[] frame, ReadOnlySpan<Replica> replicas, int bridge = 0) => replicator.Forward(frame, replicas, bridge);

    public void Dispose()
    {
        lock (gate)
        {
            if (disposed) return;
            disposed = true;
        }

        // The threads end first, because they read what is closed next.
        watcher?.Dispose();
        protocolTap.Dispose();
        dataTap.Dispose();
        foreach (var resource in resources) resource.Dispose();
    }

    private T Keep<T>(T resource) where T : IDisposable
    {
        resources.Push(resource);
        return resource;
    }

    private int DeviceOf(InterfaceName name) => interfaces.LinkOf(name)?.Index ?? forwarder.Ports.GetValueOrDefault(name).Device;

    /// <summary>Other cards' ports are known from the port table.</summary>
    private InterfaceName InterfaceOf(int device) =>
        interfaces.NameOf(device) is { IsNone: false } own ? own : forwarder.Ports.FirstOrDefault(port => port.Value.Device == device).Key;

    private PlatformException? ReconcileLink() => link?.Reconcile(interfaces.Devices.Where(each => each.Name.IsPort));

    /// <summary>With a fabric link, routes name devices by numbers that every host knows. A stand-in's is its index already.</summary>
    private int LocalDevice(int far) =>
        interfaces.Devices.FirstOrDefault(each => far != 0 && FarDevices.NumberOf(each.Name) == far).Device is > 0 and var own ? own : far;

    private HostRoute WithFarDevices(HostRoute route) => route with
    {
        Hops = [.. route.Hops.Select(hop =>
            FarDevices.NumberOf(interfaces.NameOf(hop.Device)) is > 0 and var far ? hop with { Device = far } : hop)],
    };

    private void OnHoldEnded()
    {
        Volatile.Write(ref hasHoldEnded, true);
        watcher?.Wake();
    }

    private void Exclusively(Action work)
    {
        lock (gate)
        {
            if (!disposed) work();
        }
    }

    private void WithRoutes(Action action)
    {
        lock (gate)
        {
            if (disposed) return;
            monitor.CatchUp();

            // Catching up may have read notifications that the watcher has to act on.
            watcher?.Wake();
            action();
        }
    }

    private bool Report(IPlatformListener listener, bool complete)
    {
        List<PortStatus> ports;
        List<HostRoute> changes;
        lock (gate)
        {
            if (disposed) return false;
            monitor.CatchUp();
            var touched = monitor.Routes.TakeTouched();
            if (monitor.TakeInterfacesChanged())
            {
                interfaces.Repair();
                ReconcileLink();
                routes.EnsureAll();
            }
            else
            {
                foreach (var prefix in touched) routes.Restore(prefix);
                interfaces.FollowRoutes(touched, Interlocked.Exchange(ref hasHoldEnded, false));
            }

            ports = interfaces.TakeChanges();
            changes = [.. touched.Select(monitor.Routes.TakeChange).OfType<HostRoute>()];
            if (link is not null) ports = ports.ConvertAll(port => port with { FarDevice = FarDevices.NumberOf(port.Name) });
            if (link is not null) changes = changes.ConvertAll(WithFarDevices);
        }

        foreach (var port in ports) listener.OnPort(port);
        if (complete || changes.Count > 0) listener.OnRoutes(changes, complete);
        return true;
    }
}
