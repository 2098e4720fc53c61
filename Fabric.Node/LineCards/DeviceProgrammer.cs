using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Routing;

namespace Fabric.Node.LineCards;

/// <summary>Every interface that a card looks after.</summary>
internal sealed record SetUpDevices(IReadOnlyList<DeviceSetup> Devices, bool IsSteward, RouterSettings Settings);

internal sealed record DeviceSetup(InterfaceName Name, InterfaceSettings? Settings, PortFact? Port, int Pvid)
{
    public ValueList<Prefix> Addresses => Link.Of(Name, Settings, Port)?.Addresses ?? [];

    /// <summary>A virtual device is the platform's own making, so news of it changes only the link-local address.</summary>
    public bool NeedsSettingAfter(DeviceSetup? earlier) =>
        !Name.IsVirtualDevice || earlier is null || (Settings, Addresses) != (earlier.Settings, earlier.Addresses);
}

/// <summary>Keeps a card's addresses, port table, VLANs, tunnels and unicast routes as wanted, changing only what differs.</summary>
internal sealed class DeviceProgrammer(IPlatform platform, Action<string> onRefusal)
{
    private Dictionary<InterfaceName, DeviceSetup> devices = [];
    private HashSet<ItemKey>? orderedSinceMark;
    private bool isSteward;
    private RouterSettings? router;

    public VlanProgrammer Vlans => field ??= new(platform, Try);

    public TunnelProgrammer Tunnels => field ??= new(platform, Try);

    private IForwarder Forwarder => platform.Forwarder;

    public void SetUp(SetUpDevices setup)
    {
        var before = devices;
        (devices, isSteward, router) = (setup.Devices.ToDictionary(device => device.Name), setup.IsSteward, setup.Settings);

        foreach (var family in Families.Both) Try(() => platform.SetMtracePort(family, setup.Settings.MtraceIn(family)?.Port));

        // A card that is no longer the steward leaves the logical interfaces to the one that is.
        foreach (var gone in before.Keys.Where(name => isSteward && !devices.ContainsKey(name)))
        {
            Try(() => platform.SetInterface(gone, false, []));
            Try(() => Forwarder.RemovePort(gone));
        }

        // The table comes first: a new steward's program must know a virtual device by the time that it takes it.
        var changed = setup.Devices.Where(device => device != before.GetValueOrDefault(device.Name)).ToList();
        foreach (var (name, settings, port, pvid) in changed)
        {
            var domain = settings is { IsRouted: true, IsShutdown: false } ? name : InterfaceName.None;
            var row = port is null ? default : new PortSettings(port.Device, port.Mac, port.Mtu, domain, IsLocal: true);
            if (port is not null) Try(() => Forwarder.SetPort(name, settings is { IsRouted: true } ? row : row with { Pvid = pvid }));
            else if (name.HasDevice) Try(() => Forwarder.RemovePort(name));
        }

        UpdateVlans();
        Tunnels.Update(setup.Settings, isSteward);
        changed.RemoveAll(device => !device.NeedsSettingAfter(before.GetValueOrDefault(device.Name)));
        if (changed.Count > 0) platform.Together(() => changed.ForEach(SetInterface));
    }

    public void Obey(IReadOnlyList<Change> changes)
    {
        foreach (var change in changes) Obey(change);
        if (changes.Any(change => change.Item is PortOrder)) UpdateVlans();
    }

    private void Obey(Change change)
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
                Try(() => platform.SetRoute(
                    route.Prefix, route.Preference, [.. route.Hops.Select(hop => new DeviceHop(hop.Device, hop.Gateway))]));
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
        UpdateVlans();
        foreach (var prefix in isSteward ? platform.InstalledRoutes() : [])
        {
            if (!ordered.Contains(ItemKey.Of(ItemKind.UnicastRoute, prefix))) Try(() => platform.RemoveRoute(prefix));
        }
    }

    private void SetInterface(DeviceSetup device) =>
        Try(() => platform.SetInterface(device.Name, device.Settings?.IsShutdown is not true, device.Addresses));

    private void UpdateVlans()
    {
        if (router is not null) Vlans.Update(router, isSteward);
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
