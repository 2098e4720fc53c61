using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Routes;
using Fabric.Dataplane.Linux.Tcp;
using Fabric.Dataplane.Linux.Unicast;

namespace Fabric.Dataplane.Linux.Vpns;

/// <summary>
/// A card's hold on a VPN instance's namespace, with one thread to read it. Outside, a device goes by its index in the card's own
/// namespace; inside, by that of its shadow.
/// </summary>
internal sealed class VpnStack : IHostStack, IDisposable
{
    private readonly Lock gate = new();
    private readonly Stack<IDisposable> resources = [];
    private readonly VpnSpace space;
    private readonly UnicastFilter filter;
    private readonly Func<InterfaceName, int> deviceOf;
    private readonly Func<int, InterfaceName> interfaceOf;
    private readonly KernelMonitor monitor;
    private readonly OwnRoutes routes;
    private readonly UnicastSockets unicast;
    private readonly VpnDevices devices;
    private ReaderThread? reader;
    private bool disposed;

    public VpnStack(
        VpnSpace space, byte mark, UnicastFilter filter, Func<InterfaceName, int> deviceOf, Func<int, InterfaceName> interfaceOf)
    {
        (this.space, this.filter, this.deviceOf, this.interfaceOf) = (Keep(space), filter, deviceOf, interfaceOf);
        try
        {
            var netlink = Keep(space.Inside(() => new NetlinkSocket()));
            devices = new(space, netlink, mark);
            monitor = Keep(space.Inside(() => new KernelMonitor(netlink, mark)));
            routes = new(netlink, monitor.Routes, mark);
            unicast = Keep(space.Inside(() => new UnicastSockets()));
            Tcp = Keep(new KernelTcp(family => space.Inside(() => KernelTcp.Open(family))));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ITcp Tcp { get; }

    public void Start(IStackListener listener)
    {
        Report(listener, complete: true);
        reader = new("vpn",
        [
            (monitor.Handle, () => Report(listener, complete: false)),
            .. unicast.Sources(filter, device => interfaceOf(VpnDevices.Across(device)), listener),
        ]);
        reader.Wake();
    }

    /// <summary>Does nothing once the instance has gone.</summary>
    public void WithDevices(Action<VpnDevices> work)
    {
        lock (gate)
        {
            if (!disposed) work(devices);
        }
    }

    public void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops) =>
        WithRoutes(() => routes.Set(prefix.Network, metric, Across(hops)));

    public void RemoveRoute(Prefix prefix) => WithRoutes(() => routes.Remove(prefix.Network));

    public IReadOnlyList<Prefix> InstalledRoutes()
    {
        List<Prefix> installed = [];
        WithRoutes(() => installed.AddRange(monitor.Routes.Own.Select(route => route.Prefix).Distinct().Order()));
        return installed;
    }

    public bool SendUnicast(HostPacket packet) => deviceOf(packet.Interface) is var device
        && UnicastFilter.MaySend(packet) && (device != 0 || packet.Interface.IsNone) && unicast.Send(packet, VpnDevices.Across(device));

    public void SetMtracePort(Family family, int? port)
    {
        filter.SetMtracePort(family, port);
        WithDevices(_ => space.Inside(() => unicast.SetMtracePort(family, port)));
    }

    public void Dispose()
    {
        lock (gate) disposed = true;
        reader?.Dispose();
        while (resources.TryPop(out var resource)) resource.Dispose();
    }

    private static DeviceHop[] Across(IEnumerable<DeviceHop> hops) =>
        [.. hops.Select(hop => hop with { Device = VpnDevices.Across(hop.Device) })];

    private T Keep<T>(T resource) where T : IDisposable
    {
        resources.Push(resource);
        return resource;
    }

    private void WithRoutes(Action action) => WithDevices(_ =>
    {
        monitor.CatchUp();

        // Catching up may have read notifications that the reader has to act on.
        reader?.Wake();
        action();
    });

    private bool Report(IStackListener listener, bool complete)
    {
        List<HostRoute> changes;
        lock (gate)
        {
            if (disposed) return false;
            monitor.CatchUp();
            var touched = monitor.Routes.TakeTouched();
            if (monitor.TakeInterfacesChanged())
            {
                devices.Repair();
                routes.EnsureAll();
            }
            else
            {
                foreach (var prefix in touched) routes.Restore(prefix);
            }

            changes = [.. touched.Select(monitor.Routes.TakeChange).OfType<HostRoute>()];
        }

        if (complete || changes.Count > 0) listener.OnRoutes(changes.ConvertAll(each => each with { Hops = Across(each.Hops) }), complete);
        return true;
    }
}
