using System.Collections;
using Fabric.Dataplane.Table;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>
/// Programs the table of forwarder.c. A list is complete before a slot points to it, and a slot before a key does,
/// so the table is whole at every moment, both for packets and for the process that adopts it.
/// </summary>
internal sealed class EbpfForwarder : IForwarder, IDisposable
{
    // Keeps Dispose from unmapping the table under a caller.
    private readonly Lock gate = new();

    // The same for the drop counters, whose callers must not wait for a long change of the table.
    private readonly Lock counting = new();
    private readonly CardProgram program;
    private readonly PortRows ports;
    private readonly EntryIndex index;
    private readonly Heap heap;
    private readonly VlanRows vlans;
    private Item[] items = [];
    private bool disposed;

    public EbpfForwarder(CardProgram program, int protocolTap, int dataTap)
    {
        this.program = program;
        ports = new(program[PortMap], program[DeviceMap]);
        heap = new(program[HeapMap]);
        index = new(program[EntryMap], Retire);
        Keys = new KeyView(this);

        List<Block> live = [];
        index.ForEach((_, slot) => live.AddRange(new Block(slot, Slot.Words), ListOf(slot)));
        index.Count = live.Count / 2;
        vlans = new(program, ports, heap);
        heap.Adopt([.. live, .. vlans.Lists]);

        (Card.ProtocolTap, Card.DataTap) = (protocolTap, dataTap);
        foreach (var kind in Enum.GetValues<PuntClass>())
        {
            var limit = PuntLimit.Of(kind);
            Card.Limits[(int)kind] = new((long)limit.Interval.TotalNanoseconds, (long)limit.Window.TotalNanoseconds);
        }
    }

    public long Epoch
    {
        get
        {
            using (Enter()) return program.Record.Epoch;
        }

        set
        {
            using (Enter()) program.Record.Epoch = value;
        }
    }

    public IReadOnlyCollection<EntryKey> Keys { get; }

    public IReadOnlyDictionary<InterfaceName, PortSettings> Ports => ports.Settings;

    public IReadOnlyDictionary<int, VlanRow> Vlans => vlans.Settings;

    public IReadOnlyDictionary<InterfaceName, InterfaceName[]> Aggregates => ports.Aggregates;

    private ref Card Card => ref program[CardMap].Values<Card>()[0];

    /// <summary>The port in a punt's tag. A row's name never changes, so the punt threads need not wait for the programming one.</summary>
    public InterfaceName PortInRow(int row) => ports.NameOf(row);

    public void SetPort(InterfaceName port, PortSettings settings)
    {
        using (Enter()) ports.Set(port, settings);
    }

    public void RemovePort(InterfaceName port)
    {
        using (Enter()) ports.Remove(port);
    }

    public void SetVlan(int vlan, VlanRow? row)
    {
        using (Enter()) vlans.Set(vlan, row);
    }

    public void SetAggregate(InterfaceName name, InterfaceName[] ports)
    {
        using (Enter()) this.ports.SetAggregate(name, ports);
    }

    public void TakeOverSnooping()
    {
        using (Enter()) program[ChassisMap].Values<int>()[0] = Card.ProtocolTap;
    }

    /// <inheritdoc cref="VlanRows.SetPeer"/>
    public void SetPeer(int vlan, int device)
    {
        using (Enter()) vlans.SetPeer(vlan, device);
    }

    public void SetMacAging(TimeSpan? aging)
    {
        using (Enter()) Card.MacAgingNanoseconds = (long)aging.GetValueOrDefault().TotalNanoseconds;
    }

    public IReadOnlyList<LearnedMac> LearnedMacs()
    {
        using (Enter()) return vlans.LearnedMacs(Card.MacAgingNanoseconds);
    }

    public int Apply(ReadOnlySpan<EntryChange> changes)
    {
        using var scope = Enter();
        var refused = -index.Refused;
        foreach (var (key, replicas) in changes)
        {
            var slot = index.Find(key);
            if (replicas is not null) refused += TryEncode(key, replicas) && TrySet(key, slot, items.AsSpan(0, replicas.Length)) ? 0 : 1;
            else if (slot is not null) index.Remove(key, slot.Value);
        }

        index.Flush();
        return refused + index.Refused;
    }

    public Replica[]? Find(EntryKey key)
    {
        using var scope = Enter();
        return index.Find(key) is { } slot ? Array.ConvertAll(heap.At<Item>(ListOf(slot)).ToArray(), Decode) : null;
    }

    public EntryCounters CountersOf(EntryKey key)
    {
        using var scope = Enter();
        var slot = index.Find(key) is { } found ? SlotAt(found) : default;
        return new(slot.Packets, slot.Bytes, slot.Copies);
    }

    public PortTraffic TrafficOf(InterfaceName port)
    {
        using (Enter()) return ports.TrafficOf(port);
    }

    /// <summary>Counts a packet that the card's process routed in the forwarder's stead.</summary>
    public void CountSent(InterfaceName port)
    {
        lock (counting)
        {
            if (!disposed) ports.CountSent(port);
        }
    }

    public long Dropped(ForwarderDrop reason)
    {
        using (Enter()) return Card.Drops[(int)reason];
    }

    /// <summary>Counts a drop that the card's process made in the forwarder's stead.</summary>
    public void Drop(ForwarderDrop reason)
    {
        lock (counting)
        {
            if (!disposed) Interlocked.Increment(ref Card.Drops[(int)reason]);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            lock (counting) disposed = true;
        }

        heap.Dispose();
    }

    private bool TrySet(EntryKey key, uint? existing, ReadOnlySpan<Item> wanted)
    {
        if (existing is null && index.Count >= TableLimits.Entries) return false;
        if (existing is not null && wanted.SequenceEqual(heap.At<Item>(ListOf(existing.Value)))) return true;
        if (heap.Allocate(wanted.Length) is not { } list) return false;
        wanted.CopyTo(heap.At<Item>(list));

        if (existing is { } slot)
        {
            heap.Retire(Block.Unpack(Interlocked.Exchange(ref SlotAt(slot).List, list.Packed)));
            return true;
        }

        if (heap.Allocate(Slot.Words) is not { } fresh)
        {
            heap.Retire(list);
            return false;
        }

        SlotAt(fresh.Start) = new() { List = list.Packed };
        index.Insert(key, fresh.Start);
        return true;
    }

    private bool TryEncode(EntryKey key, Replica[] replicas)
    {
        if (replicas.Length > TableLimits.Replicas) return false;
        if (items.Length < replicas.Length) items = new Item[replicas.Length];
        for (var i = 0; i < replicas.Length; i++)
        {
            var (action, port, vlan) = replicas[i];
            if ((action is ReplicaAction.Punt ? 0 : ports.RowOf(port)) is not { } row) return false;
            items[i] = new(row, vlan, action);
        }

        if (key.Domain.IsBridge) items.AsSpan(0, replicas.Length).Sort(Item.Compare);
        return true;
    }

    private Replica Decode(Item item) =>
        item.Action is ReplicaAction.Punt ? Replica.Punt : new(item.Action, ports.NameOf(item.Port), item.Vlan);

    private ref Slot SlotAt(uint slot) => ref heap.At<Slot>(new(slot, Slot.Words))[0];

    private Block ListOf(uint slot) => Block.Unpack(SlotAt(slot).List);

    private void Retire(uint slot)
    {
        heap.Retire(ListOf(slot));
        heap.Retire(new(slot, Slot.Words));
    }

    private Lock.Scope Enter()
    {
        var scope = gate.EnterScope();
        if (!disposed) return scope;
        scope.Dispose();
        throw new ObjectDisposedException(nameof(EbpfForwarder));
    }

    /// <summary>Counting is free; enumerating reads the whole table from the kernel.</summary>
    private sealed class KeyView(EbpfForwarder table) : IReadOnlyCollection<EntryKey>
    {
        public int Count => table.index.Count;

        public IEnumerator<EntryKey> GetEnumerator()
        {
            using var scope = table.Enter();
            var keys = new List<EntryKey>(Count);
            if (Count > 0) table.index.ForEach((key, _) => keys.Add(key));
            return keys.GetEnumerator();
        }

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
