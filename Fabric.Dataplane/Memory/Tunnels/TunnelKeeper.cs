using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Tunnels;

/// <summary>Keeps a simulated machine's tunnels in step with its addresses and routes, for as long as one card's process lives.</summary>
internal sealed class TunnelKeeper : IUnderlay, IDisposable
{
    private readonly MemoryHost host;
    private readonly MemoryForwarder forwarder;
    private readonly TunnelWatch watch;
    private readonly Lock gate = new();
    private bool isBusy, isDue;

    public TunnelKeeper(MemoryHost host, MemoryForwarder forwarder, TimeProvider time)
    {
        (this.host, this.forwarder, watch) = (host, forwarder, new(time, Follow));
        host.InterfacesChanged += Follow;
    }

    public IReadOnlyList<TunnelStatus> Statuses =>
        [.. watch.Rows.Select(row => new TunnelStatus(row.Name, row.State, host.Tunnels.CountersOf(row.Name)))];

    public bool Owns(InterfaceName name) => watch.Rows.Any(row => row.Name == name);

    public void Own(IReadOnlyList<TunnelDevice>? all) => Together(() =>
    {
        (watch.Owned, isDue) = (all, true);
        if (all is not null) host.TunnelOwner = this;
        else if (host.TunnelOwner == this) host.TunnelOwner = null;
    });

    public void Follow() => Together(() => isDue |= watch.Owned is [_, ..] && (host.TunnelOwner ??= this) == this);

    /// <summary>Follows once for many changes. A tunnel's own carrier is one more, so it goes on until nothing changes.</summary>
    public void Together(Action changes)
    {
        using var _ = gate.EnterScope();
        var wasBusy = isBusy;
        isBusy = true;
        try
        {
            changes();
            while (isDue && !wasBusy)
            {
                isDue = false;
                var rows = watch.Judge(this);
                if (watch.Owned is not null) host.SetTunnels(rows, forwarder);
            }
        }
        finally
        {
            isBusy = wasBusy;
        }
    }

    public void Dispose()
    {
        host.InterfacesChanged -= Follow;
        Own(null);
        watch.Dispose();
    }

    bool IUnderlay.Owns(Address address) => host.Interfaces.Any(known => known is { Key.IsTunnel: false, Value.Enabled: true }
        && known.Value.Addresses.Any(own => own.Address == address) && host.Ports.GetValueOrDefault(known.Key) is not { IsUp: false });

    Way? IUnderlay.WayTo(Address destination) =>
        host.Public.Stack.DeviceTowards(destination) is { } device ? new(device.Device, device.Mtu, device.Name.IsTunnel) : null;
}
