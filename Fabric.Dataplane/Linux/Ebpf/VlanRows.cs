using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Table;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>The VLAN table, whose lists of members are in the heap like those of entries, and the MAC addresses.</summary>
internal sealed class VlanRows
{
    private readonly CardProgram program;
    private readonly PortRows ports;
    private readonly Heap heap;

    public VlanRows(CardProgram program, PortRows ports, Heap heap)
    {
        (this.program, this.ports, this.heap) = (program, ports, heap);
        Settings = Enumerable.Range(1, InterfaceName.MaxVlan).Where(vlan => Rows[vlan].IsSet).ToImmutableDictionary(vlan => vlan, Read);
    }

    public ImmutableDictionary<int, VlanRow> Settings { get; private set; }

    /// <summary>What is in use of the heap.</summary>
    public IEnumerable<Block> Lists => Enumerable.Range(1, InterfaceName.MaxVlan).Select(vlan => Block.Unpack(Rows[vlan].Members));

    private Span<Vlan> Rows => program[VlanMap].Values<Vlan>();

    public void Set(int vlan, VlanRow? row)
    {
        var gateway = row is { IsRouted: true } ? RowOf(InterfaceName.OfVlan(vlan)) + 1 : 0;
        Item[] members =
        [
            .. (row?.Members ?? [])
                .Select(member => new Item(RowOf(member.Port), (ushort)(member.IsTagged ? vlan : 0), ReplicaAction.Bridge))
                .OrderBy(item => item.Port),
        ];
        var list = heap.Allocate(members.Length) ?? throw new PlatformException($"Cannot set VLAN {vlan}: the forwarder's memory is full.");
        members.CopyTo(heap.At<Item>(list));

        // It counts as set for as long as it may have members, so that a process that dies here leaves none behind unseen.
        ref var own = ref Rows[vlan];
        own.IsSet = true;
        heap.Retire(Block.Unpack(Interlocked.Exchange(ref own.Members, list.Packed)));
        Volatile.Write(ref own.Gateway, (ushort)gateway);
        own.IsSet = row is not null;
        Settings = row is null ? Settings.Remove(vlan) : Settings.SetItem(vlan, row);
    }

    /// <summary>Names the device by which a Vlan-interface's frames come into its VLAN.</summary>
    public void SetPeer(int vlan, int device)
    {
        var (devices, mark) = (program[DeviceMap], PeerOfVlan | vlan);
        ref var peer = ref Rows[vlan].Peer;
        if (peer != device && devices.Lookup(peer) == mark) devices.Delete(peer);
        peer = device;
        if (devices.Lookup(device) != mark) devices.Update(device, mark);
    }

    public unsafe List<LearnedMac> LearnedMacs(long agingNanoseconds)
    {
        var (keys, stations) = (new StationKey[TableLimits.MacAddresses], new Station[TableLimits.MacAddresses]);
        var (position, count) = (0u, keys.Length);
        fixed (StationKey* firstKey = keys)
        {
            var values = MemoryMarshal.Cast<Station, uint>(stations.AsSpan());
            Errno.Of(Libbpf.bpf_map_lookup_batch(program[MacMap].Handle, null, &position, firstKey, values, ref count, 0))
                .Check("read the MAC addresses", Errno.NoEntry);
        }

        // The program stamps them with CLOCK_MONOTONIC, which this is too.
        var now = TimeProvider.System.GetElapsedTime(0).TotalNanoseconds;
        return
        [
            .. Enumerable.Range(0, count).Where(i => agingNanoseconds == 0 || now - stations[i].SeenNanoseconds < agingNanoseconds)
                .Select(i => new LearnedMac(keys[i].Vlan, MacAddress.Read(keys[i].Mac), stations[i].Port)),
        ];
    }

    private ushort RowOf(InterfaceName name) => ports.RowOf(name) ?? throw PortRows.Full(name);

    private VlanRow Read(int vlan) => new(
        [
            .. heap.At<Item>(Block.Unpack(Rows[vlan].Members)).ToArray()
                .Select(item => new VlanMember(ports.NameOf(item.Port), item.Vlan != 0)).OrderBy(member => member.Port),
        ],
        Rows[vlan].Gateway != 0);
}
