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
        var next = row ?? new([], IsRouted: false);
        var gateway = next.IsRouted ? RowOf(InterfaceName.OfVlan(next.SuperVlan == 0 ? vlan : next.SuperVlan)) + 1 : 0;
        Item[] members = [.. next.SubVlans?.Select(sub => new Item(0, (ushort)sub, default)) ?? next.Members.Select(Encode)];
        members.Sort(Item.Compare);
        var list = heap.Allocate(members.Length) ?? throw new PlatformException($"Cannot set VLAN {vlan}: the forwarder's memory is full.");
        members.CopyTo(heap.At<Item>(list));

        // It counts as set for as long as it may have members, so that a process that dies here leaves none behind unseen.
        ref var own = ref Rows[vlan];
        (own.IsSet, own.Name) = (true, InterfaceName.OfBridge(vlan));

        // The list is emptied first if it changes its meaning.
        if (own.IsSuper == next.SubVlans is null) heap.Retire(Block.Unpack(Interlocked.Exchange(ref own.Members, 0)));
        (own.IsSuper, own.Super, own.HasStaticMacs) = (next.SubVlans is not null, (ushort)next.SuperVlan, next.HasStaticMacs);
        (own.SnoopsIPv4, own.SnoopsIPv6) = next.Snooping;
        heap.Retire(Block.Unpack(Interlocked.Exchange(ref own.Members, list.Packed)));
        Volatile.Write(ref own.Gateway, (ushort)gateway);
        own.IsSet = row is not null;
        Settings = row is null ? Settings.Remove(vlan) : Settings.SetItem(vlan, row);

        Item Encode(VlanMember member) => new(
            RowOf(member.Port), member.In(vlan).Vlan, ReplicaAction.Bridge,
            (byte)((member.DeniesSources.IPv4 ? 1 : 0) | (member.DeniesSources.IPv6 ? 2 : 0)));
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
                .Where(i => keys[i].Bridge == stations[i].Bridge)
                .Select(i => new LearnedMac(keys[i].Bridge, MacAddress.Read(keys[i].Mac), stations[i].Port)),
        ];
    }

    private ushort RowOf(InterfaceName name) => ports.RowOf(name) ?? throw PortRows.Full(name);

    private VlanMember Decode(Item item) =>
        new(ports.NameOf(item.Port), item.Vlan != 0, new((item.Denied & 1) != 0, (item.Denied & 2) != 0));

    private VlanRow Read(int vlan)
    {
        var own = Rows[vlan];
        var items = heap.At<Item>(Block.Unpack(own.Members)).ToArray();
        return new(own.IsSuper ? [] : [.. items.Select(Decode).OrderBy(member => member.Port)], own.Gateway != 0)
        {
            Snooping = new(own.SnoopsIPv4, own.SnoopsIPv6),
            HasStaticMacs = own.HasStaticMacs,
            SuperVlan = own.Super,
            SubVlans = own.IsSuper ? [.. items.Select(item => (int)item.Vlan)] : null,
        };
    }
}
