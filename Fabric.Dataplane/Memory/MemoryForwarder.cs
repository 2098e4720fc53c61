using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>The table and the packet path of forwarder.c, in memory. Frames may arrive on any number of threads.</summary>
/// <param name="time">The clock of the punt limits.</param>
/// <param name="transmit">Sends a frame out of a device; false if the device cannot take it.</param>
/// <param name="punt">Hands a frame to the line card.</param>
/// <param name="macs">The MAC addresses, which the forwarders of one machine share.</param>
/// <param name="deliver">Makes a frame come in by a Vlan-interface's device.</param>
internal sealed class MemoryForwarder(
    TimeProvider time, Func<int, byte[], bool> transmit, Action<InterfaceName, PuntReason, byte[]> punt, MacTable macs,
    Action<int, byte[]> deliver) : IForwarder
{
    // Never held across transmit or punt: on a simulated cable they can come back here.
    private readonly Lock gate = new();
    private readonly Dictionary<EntryKey, Entry> entries = [];
    private readonly Dictionary<InterfaceName, PortSettings> ports = [];
    private readonly Dictionary<int, Ingress> ingresses = [];
    private readonly long[] drops = new long[Enum.GetValues<ForwarderDrop>().Length];

    public long Epoch { get; set; }

    public IReadOnlyCollection<EntryKey> Keys => entries.Keys;

    public IReadOnlyDictionary<InterfaceName, PortSettings> Ports => ports;

    public Replicator Replicator => field ??= new(PortOf, vlan => Vlans.GetValueOrDefault(vlan), transmit, Drop);

    public IReadOnlyDictionary<int, VlanRow> Vlans => Bridge.Vlans;

    private MemoryBridge Bridge => field ?? LazyInitializer.EnsureInitialized(ref field, () => new(macs, Replicator, Drop));

    public void SetVlan(int vlan, VlanRow? row) => Bridge.SetVlan(vlan, row);

    public void SetMacAging(TimeSpan? aging) => Bridge.SetMacAging(aging);

    public IReadOnlyList<LearnedMac> LearnedMacs() => Bridge.LearnedMacs();

    public void SetPort(InterfaceName port, PortSettings settings)
    {
        lock (gate)
        {
            var limiter = StopReceiving(port)?.Limiter ?? new PuntLimiter(time);
            ports[port] = settings;
            if (settings.Receives) ingresses[settings.Device] = new(port, settings.Domain, settings.Pvid, limiter);
        }
    }

    public void RemovePort(InterfaceName port)
    {
        lock (gate)
        {
            StopReceiving(port);
            ports.Remove(port);
        }
    }

    public int Apply(ReadOnlySpan<EntryChange> changes)
    {
        var refused = 0;
        foreach (var (key, replicas) in changes)
        {
            lock (gate)
            {
                if (replicas is null) entries.Remove(key);
                else if (replicas.Length > TableLimits.Replicas) refused++;
                else if (entries.TryGetValue(key, out var entry)) entry.Replicas = [.. replicas];
                else if (entries.Count < TableLimits.Entries) entries[key] = new() { Replicas = [.. replicas] };
                else refused++;
            }
        }

        return refused;
    }

    public Replica[]? Find(EntryKey key) => EntryOf(key) is { } entry ? [.. entry.Replicas] : null;

    public EntryCounters CountersOf(EntryKey key) => EntryOf(key) is { } entry ? new(entry.Packets, entry.Bytes, entry.Copies) : default;

    public long Dropped(ForwarderDrop reason) => Interlocked.Read(ref drops[(int)reason]);

    public void Drop(ForwarderDrop reason) => Interlocked.Increment(ref drops[(int)reason]);

    /// <summary>Forwards a frame that came in by a device. The array is neither changed nor kept.</summary>
    public void Receive(int device, byte[] frame)
    {
        Ingress? ingress;
        lock (gate) ingress = ingresses.GetValueOrDefault(device);
        if (ingress is null) return;
        if (!ingress.Domain.IsNone) ReceiveRouted(ingress, frame);
        else if (!MemoryBridge.IsForTheLinkAlone(frame) && Bridge.Admit(ingress.Port, ingress.Pvid, frame) is { } admitted)
            ReceiveBridged(ingress, admitted);
    }

    /// <summary>Passes a frame that a Vlan-interface sends into its VLAN.</summary>
    public void ReceiveFromRouter(int vlan, byte[] frame)
    {
        if (Vlans.GetValueOrDefault(vlan) is { IsRouted: true } row) Bridge.Switch(new(frame, vlan, row));
    }

    private void ReceiveRouted(Ingress ingress, byte[] frame)
    {
        var packet = Packet.Read(frame);
        if (packet.Kind is PacketKind.Malformed) Drop(ForwarderDrop.Malformed);
        if (packet.Kind is PacketKind.Protocol || packet.IsAutoRp) Punt(ingress, packet.Class, PuntReason.Protocol, frame);

        // Data on a Vlan-interface has been looked up by the card where it entered the VLAN.
        if (packet.Kind is PacketKind.Data && !ingress.Port.IsVlanInterface) Forward(ingress, packet, frame);
    }

    /// <summary>The Vlan-interface gets what is for the router, as a routed port would.</summary>
    private void ReceiveBridged(Ingress ingress, VlanFrame frame)
    {
        var packet = Packet.Read(frame.Bytes);
        if (packet.Kind is PacketKind.Malformed)
        {
            Drop(ForwarderDrop.Malformed);
            return;
        }

        var (name, to, isData) = (InterfaceName.OfVlan(frame.Vlan), MacAddress.Read(frame.Bytes), packet.Kind is PacketKind.Data);
        var gateway = PortOf(name);
        var isForRouter = frame.Row.IsRouted && (to.IsGroup ? !isData || packet.IsAutoRp : to == gateway.Mac);
        if (isForRouter) deliver(gateway.Device, frame.Bytes);
        if (to.IsGroup || !isForRouter) Bridge.Switch(frame);
        if (frame.Row.IsRouted && isData) Forward(ingress with { Domain = name }, packet, frame.Bytes);
    }

    private void Forward(Ingress ingress, Packet packet, byte[] frame)
    {
        var entry = EntryOf(new(ingress.Domain, packet.Channel))
            ?? EntryOf(new(ingress.Domain, packet.Channel with { Source = Address.Any(packet.Channel.Family) }));
        if (entry is null)
        {
            Drop(ForwarderDrop.NoEntry);
            Punt(ingress, PuntClass.Miss, PuntReason.Miss, frame);
            return;
        }

        Interlocked.Increment(ref entry.Packets);
        Interlocked.Add(ref entry.Bytes, packet.Length);
        foreach (var replica in entry.Replicas)
        {
            if (replica.Action is ReplicaAction.Punt) Punt(ingress, PuntClass.Entry, PuntReason.Entry, frame);
            else if (replica.Action is ReplicaAction.Bridge && replica.Port == ingress.Port) continue;
            else Interlocked.Add(ref entry.Copies, Replicator.Send(replica, packet, frame, ingress.Port));
        }
    }

    private PortSettings PortOf(InterfaceName name)
    {
        lock (gate) return ports.GetValueOrDefault(name);
    }

    private void Punt(Ingress ingress, PuntClass kind, PuntReason reason, byte[] frame)
    {
        bool allowed;
        lock (gate) allowed = ingress.Limiter.Allows(kind);
        if (allowed) punt(ingress.Domain, reason, [.. frame]);
        else Drop(ForwarderDrop.PuntLimited);
    }

    private Entry? EntryOf(EntryKey key)
    {
        lock (gate) return entries.GetValueOrDefault(key);
    }

    private Ingress? StopReceiving(InterfaceName port)
    {
        if (!ports.TryGetValue(port, out var old) || ingresses.GetValueOrDefault(old.Device)?.Port != port) return null;
        ingresses.Remove(old.Device, out var ingress);
        return ingress;
    }

    private sealed record Ingress(InterfaceName Port, InterfaceName Domain, int Pvid, PuntLimiter Limiter);

    private sealed class Entry
    {
        public required volatile Replica[] Replicas;
        public long Packets, Bytes, Copies;
    }
}
