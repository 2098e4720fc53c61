using System.Collections.Concurrent;
using System.Collections.Immutable;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>The port table. A name gets a row when it is first mentioned and keeps it, since lists refer to rows.</summary>
internal sealed class PortRows
{
    private readonly BpfMap ports, devices;
    private readonly ConcurrentDictionary<InterfaceName, ushort> rows = [];

    public PortRows(BpfMap ports, BpfMap devices)
    {
        (this.ports, this.devices) = (ports, devices);
        foreach (ref var port in Rows)
        {
            if (port.Name.IsNone) break;
            rows[port.Name] = (ushort)rows.Count;

            // Written again, because the last process may have died between the row and its device.
            var settings = new PortSettings(port.Device, MacAddress.Read(port.Mac), port.Mtu, port.Domain, port.IsLocal, port.Pvid);
            if (port.IsSet) Set(port.Name, settings with { MinimumTtl = new(port.MinimumTtl, port.MinimumHopLimit) });
            if (port.Bundled > 0)
                Aggregates = Aggregates.Add(port.Name, [.. port.Bundle[..port.Bundled].ToArray().Select(row => NameOf(row))]);
        }
    }

    public ImmutableDictionary<InterfaceName, InterfaceName[]> Aggregates { get; private set; } = [];

    public ImmutableDictionary<InterfaceName, PortSettings> Settings { get; private set; } = [];

    private Span<Layout.Port> Rows => ports.Values<Layout.Port>();

    public static PlatformException Full(InterfaceName name) =>
        new($"Cannot add {name}: a line card knows at most {Layout.MaxPorts} ports.");

    public InterfaceName NameOf(int row) => Rows[row].Name;

    public PortTraffic TrafficOf(InterfaceName name) =>
        rows.TryGetValue(name, out var row) ? new(Rows[row].Received, Rows[row].Sent) : default;

    /// <summary>Any thread may call this.</summary>
    public void CountSent(InterfaceName name)
    {
        if (rows.TryGetValue(name, out var row)) Interlocked.Increment(ref Rows[row].Sent);
    }

    /// <summary>From now on the frames of the port in this row are looked up among the circuits too.</summary>
    public void ExpectCircuits(ushort row) => Rows[row].HasHadCircuits = true;

    /// <summary>Null when the table is full.</summary>
    public ushort? RowOf(InterfaceName name)
    {
        if (rows.TryGetValue(name, out var row)) return row;
        if (rows.Count == Layout.MaxPorts || name.IsNone) return null;
        Rows[rows.Count].Vlan = (ushort)name.Vlan.GetValueOrDefault();
        Rows[rows.Count].Name = name;
        return rows[name] = (ushort)rows.Count;
    }

    public void Set(InterfaceName name, PortSettings settings)
    {
        var row = RowOf(name) ?? throw Full(name);
        ref var port = ref Rows[row];
        if (port.Device != settings.Device) Forget(port.Device, row);
        settings.Mac.Write(port.Mac);
        port.Pvid = (ushort)settings.Pvid;
        (port.MinimumTtl, port.MinimumHopLimit) = settings.MinimumTtl;
        (port.Mtu, port.Domain, port.IsLocal, port.IsSet) = (settings.Mtu, settings.Domain, settings.IsLocal, true);
        Volatile.Write(ref port.Device, settings.Device);

        // Writing the same value again would replace the element, and lose a frame now and then.
        if (settings.Device != 0 && devices.Lookup(settings.Device) != row) devices.Update(settings.Device, row);
        Settings = Settings.SetItem(name, settings);
    }

    /// <summary>A frame that meets the row half written still leaves by one port, of the old ones or the new.</summary>
    public void SetAggregate(InterfaceName name, InterfaceName[] ports)
    {
        var own = RowOf(name) ?? throw Full(name);
        ushort[] bundle = [.. ports.Select(port => RowOf(port) ?? throw Full(port))];
        foreach (var row in rows.Values.Where(row => Rows[row].Aggregate == own + 1).Except(bundle)) Rows[row].Aggregate = 0;
        foreach (var row in bundle) Rows[row].Aggregate = (ushort)(own + 1);
        bundle.CopyTo(Rows[own].Bundle);
        Volatile.Write(ref Rows[own].Bundled, (ushort)bundle.Length);
        Aggregates = bundle.Length == 0 ? Aggregates.Remove(name) : Aggregates.SetItem(name, ports);
    }

    public void Remove(InterfaceName name)
    {
        if (!rows.TryGetValue(name, out var row)) return;
        ref var port = ref Rows[row];
        Forget(port.Device, row);
        Volatile.Write(ref port.Device, 0);
        port.IsSet = false;
        Settings = Settings.Remove(name);
    }

    private void Forget(int device, ushort row)
    {
        if (devices.Lookup(device) == row) devices.Delete(device);
    }
}
