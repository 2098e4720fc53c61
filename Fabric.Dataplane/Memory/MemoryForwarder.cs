using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Domains;
using Fabric.Dataplane.Memory.Tunnels;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>The table and the packet path of forwarder.c, in memory. Frames may arrive on any number of threads.</summary>
/// <param name="time">The clock of the punt limits.</param>
/// <param name="transmit">Sends a frame out of a device; false if the device cannot take it.</param>
/// <param name="listener">The line card's process, or null while it is dead.</param>
/// <param name="shared">What the forwarders of one machine share.</param>
/// <param name="deliver">Makes a frame come in by a Vlan-interface's device.</param>
internal sealed class MemoryForwarder(
    TimeProvider time, Func<int, byte[], bool> transmit, Func<IPlatformListener?> listener, SharedTables shared,
    Action<int, byte[]> deliver) : IForwarder
{
    // Never held across transmit or punt: on a simulated cable they can come back here.
    private readonly Lock gate = new();
    private readonly Dictionary<EntryKey, Entry> entries = [];
    private readonly ConcurrentDictionary<InterfaceName, PortSettings> ports = [];
    private readonly Dictionary<int, Ingress> ingresses = [];
    private readonly ConcurrentDictionary<InterfaceName, long> received = [], sent = [];
    private readonly long[] drops = new long[Enum.GetValues<ForwarderDrop>().Length];

    public long Epoch { get; set; }

    /// <summary>The tunnels, which the forwarders of one machine share.</summary>
    public MemoryTunnels? Tunnels { get; init; }

    public MemoryDomains? Domains { get; init; }

    /// <summary>Whether an interface is in a VPN instance, where no tunnel ends.</summary>
    public Func<InterfaceName, bool> IsBound { get; init; } = _ => false;

    public IReadOnlyCollection<EntryKey> Keys
    {
        get
        {
            lock (gate) return [.. entries.Keys];
        }
    }

    public IReadOnlyDictionary<InterfaceName, PortSettings> Ports => ports;

    public Replicator Replicator => field ??= new(
        this, transmit, Drop, port => Count(sent, port), (key, bytes, copies) => EntryOf(key)?.Count(bytes, copies));

    public IReadOnlyDictionary<int, VlanRow> Vlans => Bridge.Vlans;

    public IReadOnlyDictionary<InterfaceName, InterfaceName[]> Aggregates => Bridge.Aggregates;

    private MemoryBridge Bridge => field ?? LazyInitializer.EnsureInitialized(ref field, () => new(shared.Macs, Replicator, Drop));

    public void SetVlan(int vlan, VlanRow? row) => Bridge.SetVlan(vlan, row);

    public void SetAggregate(InterfaceName name, InterfaceName[] ports) => Bridge.SetAggregate(name, ports);

    public void TakeOverSnooping() => shared.Snooper = listener;

    public void SetMacAging(TimeSpan? aging) => Bridge.Aging = aging;

    public IReadOnlyList<LearnedMac> LearnedMacs() => shared.Macs.All(Bridge.Aging);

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
            ports.TryRemove(port, out _);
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

    public PortTraffic TrafficOf(InterfaceName port) => new(received.GetValueOrDefault(port), sent.GetValueOrDefault(port));

    public long Dropped(ForwarderDrop reason) => Interlocked.Read(ref drops[(int)reason]);

    public void Drop(ForwarderDrop reason) => Interlocked.Increment(ref drops[(int)reason]);

    /// <summary>Forwards a frame that came in by a device. The array is neither changed nor kept.</summary>
    public void Receive(int device, byte[] frame)
    {
        Ingress? ingress;
        lock (gate) ingress = ingresses.GetValueOrDefault(device);
        if (ingress is null) return;
        if (!ingress.Domain.IsNone) ReceiveRouted(ingress, frame);
        else if (!MemoryBridge.IsForTheLinkAlone(frame) && Bridge.Admit(ingress.Port, ingress.Pvid, frame) is var (admitted, row, member))
            ReceiveBridged(ingress, admitted, row, member);
    }

    /// <summary>Passes a frame that a Vlan-interface sends into its VLAN.</summary>
    public void ReceiveFromRouter(int vlan, byte[] frame)
    {
        var sent = new VlanFrame(frame, vlan) { Packet = Packet.Read(frame) };
        if (Vlans.GetValueOrDefault(vlan) is not { IsRouted: true } || sent.Packet.Kind is PacketKind.Malformed) return;
        if (!Bridge.SwitchUnicast(sent)) Replicator.SpreadFromRouter(sent);
    }

    private static void Count(ConcurrentDictionary<InterfaceName, long> counts, InterfaceName port) =>
        counts.AddOrUpdate(port, 1, static (_, count) => count + 1);

    private void ReceiveRouted(Ingress ingress, byte[] frame)
    {
        var isForRouter = frame is [_, _, _, _, _, _, ..] && MacAddress.Read(frame) == ports.GetValueOrDefault(ingress.Port).Mac;
        if (isForRouter && !IsBound(ingress.Port) && Decapsulate(ingress.Port, frame) is { } fault) Drop(fault);

        var packet = Packet.Read(frame);
        if (packet.Kind is PacketKind.Malformed) Drop(ForwarderDrop.Malformed);
        if (packet.Kind is PacketKind.Protocol || packet.IsAutoRp) Punt(ingress, packet.Class, PuntReason.Protocol, frame);

        // Data on a Vlan-interface has been looked up by the card where it entered the VLAN.
        if (packet.Kind is PacketKind.Data && !ingress.Port.IsVlanInterface) Forward(ingress, packet, frame);
    }

    private ForwarderDrop? Decapsulate(InterfaceName by, byte[] frame) =>
        Domains?.IsLabeled(frame) is true ? Domains.TakeLabeled(frame) : Tunnels?.Decapsulate(by, frame);

    /// <summary>The Vlan-interface gets what is for the router, as a routed port would.</summary>
    private void ReceiveBridged(Ingress ingress, VlanFrame frame, VlanRow row, VlanMember member)
    {
        var (packet, to, isData) = (frame.Packet, MacAddress.Read(frame.Bytes), frame.Packet.Kind is PacketKind.Data);
        var isTaken = packet.Kind is PacketKind.Protocol && Snoop(ingress, frame, row);
        if (isTaken && !packet.IsQuery) return;
        if (packet.Kind is PacketKind.Malformed || (isData && !packet.IsAutoRp && member.DeniesSources[packet.Channel.Family]))
        {
            Drop(isData ? ForwarderDrop.SourceDenied : ForwarderDrop.Malformed);
            return;
        }

        var name = !row.IsRouted ? default : InterfaceName.OfVlan(row.SuperVlan == 0 ? frame.Vlan : row.SuperVlan);
        var gateway = ports.GetValueOrDefault(name);
        var isForRouter = row.IsRouted && (to.IsGroup ? !isData || packet.IsAutoRp : to == gateway.Mac);
        if (isForRouter) deliver(gateway.Device, frame.Bytes);
        if (isTaken) return;
        if (to.IsGroup || (!isForRouter && !Bridge.SwitchUnicast(frame))) Replicator.Spread(frame);
        if (row.IsRouted && isData) Forward(ingress with { Domain = name }, packet, frame.Bytes, frame.Vlan);
    }

    /// <summary>Whether the snooper takes the frame out of the bridge's hands. With its process dead it does not.</summary>
    private bool Snoop(Ingress ingress, VlanFrame frame, VlanRow row)
    {
        var (kind, snoops) = (frame.Packet.Class, row.Snooping[frame.Bytes[12] == 0x86 ? Family.IPv6 : Family.IPv4]);
        var isTaken = kind is PuntClass.Membership || (frame.Packet.IsJoinPrune && snoops is Snoops.MembershipAndPim);
        if (snoops is Snoops.Nothing || (!isTaken && kind is not PuntClass.Hello)) return false;
        if (!MayPunt(ingress, kind)) return isTaken;
        var snooper = shared.Snooper();
        var bridge = InterfaceName.OfBridge(frame.Vlan);
        snooper?.OnSnooped(bridge, frame.From.Port, bridge.IsVsi ? frame.From.Vlan : frame.Vlan, [.. frame.Bytes]);
        return snooper is not null && isTaken;
    }

    private void Forward(Ingress ingress, Packet packet, byte[] frame, int fromVlan = 0)
    {
        Count(received, ingress.Domain);
        var entry = EntryOf(new(ingress.Domain, packet.Channel))
            ?? EntryOf(new(ingress.Domain, packet.Channel with { Source = Address.Any(packet.Channel.Family) }));
        if (entry is null)
        {
            Drop(ForwarderDrop.NoEntry);
            Punt(ingress, PuntClass.Miss, PuntReason.Miss, frame);
            return;
        }

        var copies = 0;
        foreach (var replica in entry.Replicas)
        {
            if (replica.Action is ReplicaAction.Punt) Punt(ingress, PuntClass.Entry, PuntReason.Entry, frame);
            else if (replica.Action is ReplicaAction.Bridge && replica.Port == ingress.Port) continue;
            else copies += Replicator.Send(replica, packet, frame, fromVlan);
        }

        entry.Count(packet.Length, copies);
    }

    private void Punt(Ingress ingress, PuntClass kind, PuntReason reason, byte[] frame)
    {
        if (MayPunt(ingress, kind)) listener()?.OnPunt(ingress.Domain, reason, [.. frame]);
    }

    private bool MayPunt(Ingress ingress, PuntClass kind)
    {
        bool allowed;
        lock (gate) allowed = ingress.Limiter.Allows(kind);
        if (!allowed) Drop(ForwarderDrop.PuntLimited);
        return allowed;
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

        public void Count(int bytes, int copies)
        {
            Interlocked.Increment(ref Packets);
            Interlocked.Add(ref Bytes, bytes);
            Interlocked.Add(ref Copies, copies);
        }
    }
}
