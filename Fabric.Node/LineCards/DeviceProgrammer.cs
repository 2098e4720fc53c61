using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Interfaces;

namespace Fabric.Node.LineCards;

/// <summary>Every interface that a card looks after.</summary>
internal sealed record SetUpDevices(IReadOnlyList<DeviceSetup> Devices, bool IsSteward, RouterSettings Settings);

internal sealed record DeviceSetup(InterfaceName Name, InterfaceSettings? Settings, PortFact? Port, int Pvid)
{
    public ValueList<Prefix> Addresses => Link.Of(Name, Settings, Port)?.Subnets ?? [];

    /// <summary>A virtual device is the platform's own making, so news of it changes only the link-local address.</summary>
    public bool NeedsSettingAfter(DeviceSetup? earlier) =>
        !Name.IsVirtualDevice || earlier is null || (Settings, Addresses) != (earlier.Settings, earlier.Addresses);
}

/// <summary>Keeps a card's addresses, port table, VLANs and tunnels as wanted, changing only what differs.</summary>
internal sealed class DeviceProgrammer(IPlatform platform, Action<Action> attempt)
{
    private readonly LinkProgrammer? standIns = platform.FabricLink is { } link ? new(platform, link, attempt) : null;
    private Dictionary<InterfaceName, DeviceSetup> devices = [];
    private HashSet<ItemKey>? orderedSinceMark;
    private bool isSteward;
    private RouterSettings? router;

    public VlanProgrammer Vlans => field ??= new(platform, attempt);

    public TunnelProgrammer Tunnels => field ??= new(platform, attempt);

    private IForwarder Forwarder => platform.Forwarder;

    /// <param name="setup">What is wanted.</param>
    /// <param name="makeDomains">Called when the table has the ports, and before any interface is set.</param>
    public void SetUp(SetUpDevices setup, Action makeDomains)
    {
        var before = devices;
        (devices, isSteward, router) = (setup.Devices.ToDictionary(device => device.Name), setup.IsSteward, setup.Settings);

        // A card that is no longer the steward leaves the logical interfaces to the one that is.
        foreach (var gone in before.Keys.Where(name => isSteward && !devices.ContainsKey(name)))
        {
            attempt(() => platform.SetInterface(gone, false, []));
            attempt(() => Forwarder.RemovePort(gone));
        }

        // The table comes first: a new steward's program must know a virtual device by the time that it takes it.
        var changed = setup.Devices.Where(device => device != before.GetValueOrDefault(device.Name)).ToList();
        foreach (var (name, settings, port, pvid) in changed)
        {
            var domain = settings is { IsRouted: true, IsShutdown: false } ? name : InterfaceName.None;
            var row = port is null ? default : new PortSettings(port.Device, port.Mac, port.Mtu, domain, IsLocal: true);
            if (port is not null) SetPort(name, settings is { IsRouted: true } ? row : row with { Pvid = pvid });
            else if (name.HasDevice) attempt(() => Forwarder.RemovePort(name));
        }

        // The card where data comes in makes the copies for every card's ports.
        foreach (var (name, row) in Forwarder.Ports.Where(each => each.Value.MinimumTtl != MinimumTtlOf(each.Key)).ToList())
            SetPort(name, row);

        UpdateVlans();
        Tunnels.Update(setup.Settings, isSteward);
        makeDomains();
        changed.RemoveAll(device => !device.NeedsSettingAfter(before.GetValueOrDefault(device.Name)));
        if (changed.Count > 0) platform.Together(() => changed.ForEach(SetInterface));
    }

    /// <summary>Takes news of other cards' ports.</summary>
    public void Obey(IReadOnlyList<Change> changes)
    {
        foreach (var change in changes) Obey(change);
        if (changes.Count > 0) UpdateVlans();
    }

    private void Obey(Change change)
    {
        orderedSinceMark?.Add(change.Item.Key);
        switch (change)
        {
            case (PortOrder { Port: var port }, false):
                // A copy for another host's port would cross the fabric link before it failed.
                var device = port is { FarDevice: not 0, HasCarrier: false, Interface.IsPort: true } ? 0 : port.SharedDevice;
                SetPort(port.Interface, new(device, port.Mac, port.Mtu, InterfaceName.None, IsLocal: false));
                break;
            case (StewardOrder steward, false):
                platform.FabricLink?.SetSteward(steward.Slot);
                break;
            case (PortOrder { Port: var port }, true):
                attempt(() => Forwarder.RemovePort(port.Interface));
                break;
        }
    }

    public void MarkStale() => orderedSinceMark = [];

    public void Sweep()
    {
        if (orderedSinceMark is not { } ordered) return;
        orderedSinceMark = null;
        var ports = Forwarder.Ports.Keys.Where(name => !devices.ContainsKey(name) && !ordered.Contains(new(ItemKind.PortOrder, name)));
        foreach (var name in ports.ToList()) attempt(() => Forwarder.RemovePort(name));
        UpdateVlans();
    }

    private PerFamily<byte> MinimumTtlOf(InterfaceName name) => router?.Interfaces.GetValueOrDefault(name)?.MinimumTtl ?? default;

    private void SetPort(InterfaceName name, PortSettings row) =>
        attempt(() => Forwarder.SetPort(name, row with { MinimumTtl = MinimumTtlOf(name) }));

    private void SetInterface(DeviceSetup device) =>
        attempt(() => platform.SetInterface(device.Name, device.Settings?.IsShutdown is not true, device.Addresses, device.Settings?.Vpn));

    private void UpdateVlans()
    {
        if (router is null) return;
        Vlans.Update(router, isSteward);
        standIns?.Update(router, isSteward);
    }
}
