using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>The table and the packet path of forwarder.c, in memory. Frames may arrive on any number of threads.</summary>
/// <param name="time">The clock of the punt limits.</param>
/// <param name="transmit">Sends a frame out of a device; false if the device cannot take it.</param>
/// <param name="punt">Hands a frame to the line card.</param>
internal sealed class MemoryForwarder(TimeProvider time, Func<int, byte[], bool> transmit, Action<InterfaceName, PuntReason, byte[]> punt)
    : IForwarder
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

    public Replicator Replicator => field ??= new(PortOf, transmit, Drop);

    public void SetPort(InterfaceName port, PortSettings settings)
    {
        lock (gate)
        {
            var limiter = StopReceiving(port)?.Limiter ?? new PuntLimiter(time);
            ports[port] = settings;
            if (settings is { IsLocal: true, Domain.IsNone: false }) ingresses[settings.Device] = new(port, settings.Domain, limiter);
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

        var packet = Packet.Read(frame);
        if (packet.Kind is PacketKind.Malformed) Drop(ForwarderDrop.Malformed);
        else if (packet.Kind is PacketKind.Protocol) Punt(ingress, packet.Class, PuntReason.Protocol, frame);
        else if (packet.Kind is PacketKind.Data) Forward(ingress, packet, frame);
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
            else if (Replicator.TrySend(replica, packet, frame)) Interlocked.Increment(ref entry.Copies);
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
        if (allowed) punt(ingress.Port, reason, [.. frame]);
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

    private sealed record Ingress(InterfaceName Port, InterfaceName Domain, PuntLimiter Limiter);

    private sealed class Entry
    {
        public required volatile Replica[] Replicas;
        public long Packets, Bytes, Copies;
    }
}
