using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Routing;

namespace Fabric.Node.LineCards;

/// <summary>Every interface that a card looks after.</summary>
internal sealed record SetUpDevices(IReadOnlyList<DeviceSetup> Devices, bool IsSteward);

internal sealed record DeviceSetup(InterfaceName Name, InterfaceSettings? Settings, PortFact? Port);

/// <summary>Keeps a card's addresses, port table and unicast routes as the settings and the MPU want them, changing only what differs.</summary>
internal sealed class DeviceProgrammer(IPlatform platform, Action<string> onRefusal)
{
    private Dictionary<InterfaceName, DeviceSetup> devices = [];
    private HashSet<ItemKey>? orderedSinceMark;
    private bool isSteward;

    private IForwarder Forwarder => platform.Forwarder;

    public void SetUp(SetUpDevices setup)
    {
        var before = devices;
        (devices, isSteward) = (setup.Devices.ToDictionary(device => device.Name), setup.IsSteward);

        // A card that is no longer the steward leaves the loopbacks to the one that is.
        foreach (var gone in before.Keys.Where(name => isSteward && !devices.ContainsKey(name))) Try(() => platform.SetInterface(gone, false, []));
        foreach (var device in setup.Devices.Where(device => device != before.GetValueOrDefault(device.Name)))
        {
            var (name, settings, port) = device;
            var (link, isEnabled) = (Link.Of(name, settings, port), settings?.IsShutdown is not true);
            var domain = link is not null && isEnabled ? name : InterfaceName.None;
            if (port is not null) Try(() => Forwarder.SetPort(name, new(port.Device, port.Mac, port.Mtu, domain, IsLocal: true)));
            else if (name.IsPort) Try(() => Forwarder.RemovePort(name));
            Try(() => platform.SetInterface(name, isEnabled, link?.Addresses ?? []));
        }
    }

    public void Obey(Change change)
    {
        orderedSinceMark?.Add(change.Item.Key);
        switch (change)
        {
            case (PortOrder { Port: var port }, false):
                Try(() => Forwarder.SetPort(port.Interface, new(port.Device, port.Mac, port.Mtu, InterfaceName.None, IsLocal: false)));
                break;
            case (PortOrder { Port: var port }, true):
                Try(() => Forwarder.RemovePort(port.Interface));
                break;
            case (UnicastRouteOrder route, false):
                Try(() => platform.SetRoute(route.Prefix, route.Preference, [.. route.Hops.Select(hop => new DeviceHop(hop.Device, hop.Gateway))]));
                break;
            case (UnicastRouteOrder route, true):
                Try(() => platform.RemoveRoute(route.Prefix));
                break;
        }
    }

    public void MarkStale() => orderedSinceMark = [];

    public void Sweep()
    {
        if (orderedSinceMark is not { } ordered) return;
        orderedSinceMark = null;
        var ports = Forwarder.Ports.Keys.Where(name => !devices.ContainsKey(name) && !ordered.Contains(new(ItemKind.PortOrder, name)));
        foreach (var name in ports.ToList()) Try(() => Forwarder.RemovePort(name));
        foreach (var prefix in isSteward ? platform.InstalledRoutes() : [])
        {
            if (!ordered.Contains(ItemKey.Of(ItemKind.UnicastRoute, prefix))) Try(() => platform.RemoveRoute(prefix));
        }
    }

    /// <summary>What the kernel refuses of one device is no reason to leave the others as they were.</summary>
    private void Try(Action change)
    {
        try
        {
            change();
        }
        catch (PlatformException refusal)
        {
            onRefusal(refusal.Message);
        }
    }
}
