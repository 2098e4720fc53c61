using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Table;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>The table of VLANs and VSIs, whose lists of members are in the heap like those of entries, and the MAC addresses.</summary>
internal sealed class VlanRows
{
    private readonly CardProgram program;
    private readonly PortRows ports;
    private readonly Heap heap;
    private readonly Dictionary<int, int> vsiRows;

    public VlanRows(CardProgram program, PortRows ports, Heap heap)
    {
        (this.program, this.ports, this.heap) = (program, ports, heap);
        var set = Enumerable.Range(0, Rows.Length).Where(row => Rows[row].IsSet).ToList();
        vsiRows = set.Where(row => row >= FirstVsi).ToDictionary(row => Rows[row].Name.BridgeNumber);
        Settings = set.ToImmutableDictionary(row => row < FirstVsi ? row : Rows[row].Name.BridgeNumber, Read);

        // The last process may have died between a VSI's members and their circuits.
        foreach (var (vsi, row) in vsiRows) Connect(Settings[vsi], row);
    }

    public ImmutableDictionary<int, VlanRow> Settings { get; private set; }

    /// <summary>What is in use of the heap.</summary>
    public IEnumerable<Block> Lists => Enumerable.Range(0, Rows.Length).Select(row => Block.Unpack(Rows[row].Members));

    private Span<Vlan> Rows => program[VlanMap].Values<Vlan>();

    public void Set(int vlan, VlanRow? row)
    {
        if (row is null && !Settings.ContainsKey(vlan)) return;
        var (next, index) = (row ?? new([], IsRouted: false), vlan < FirstVsi ? vlan : RowOfVsi(vlan));
        var name = InterfaceName.OfBridge(vlan);
        var gateway = next.IsRouted ? RowOf(InterfaceName.OfVlan(next.SuperVlan == 0 ? vlan : next.SuperVlan)) + 1 : 0;
        Item[] members = [.. next.SubVlans?.Select(sub => new Item(0, (ushort)sub, default)) ?? next.Members.Select(Encode)];
        members.Sort(Item.Compare);
        var list = heap.Allocate(members.Length) ?? throw new PlatformException($"Cannot set {name}: the forwarder's memory is full.");
        members.CopyTo(heap.At<Item>(list));
        if (name.IsVsi && Settings.TryGetValue(vlan, out var old)) Disconnect(CircuitsOf(old).Except(CircuitsOf(next)), index);

        // It counts as set for as long as it may have members, so that a process that dies here leaves none behind unseen.
        ref var own = ref Rows[index];
        (own.Name, own.IsSet, own.Vni, own.CarriesTags) = (name, true, next.Vni, next.CarriesTags);

        // The list is emptied first if it changes its meaning.
        if (own.IsSuper == next.SubVlans is null) heap.Retire(Block.Unpack(Interlocked.Exchange(ref own.Members, 0)));
        (own.IsSuper, own.Super, own.HasStaticMacs) = (next.SubVlans is not null, (ushort)next.SuperVlan, next.HasStaticMacs);
        (own.SnoopsIPv4, own.SnoopsIPv6) = next.Snooping;
        heap.Retire(Block.Unpack(Interlocked.Exchange(ref own.Members, list.Packed)));
        Volatile.Write(ref own.Gateway, (ushort)gateway);
        own.IsSet = row is not null;
        Settings = row is null ? Settings.Remove(vlan) : Settings.SetItem(vlan, row);
        if (row is null) vsiRows.Remove(vlan);
        else if (name.IsVsi) Connect(row, vsiRows[vlan] = index);

        Item Encode(VlanMember member) => new(
            RowOf(member.Port), member.In(vlan).Vlan, ReplicaAction.Bridge,
            (byte)((member.DeniesSources.IPv4 ? 1 : 0) | (member.DeniesSources.IPv6 ? 2 : 0)), member.Encapsulation);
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
                .Select(i => new LearnedMac(keys[i].Bridge, MacAddress.Read(keys[i].Mac), stations[i].Port, SVidOf(stations[i]))),
        ];
    }

    private static int SVidOf(Station station) => station.Tag == AnyTag ? 0 : station.Tag;

    private int RowOfVsi(int vsi)
    {
        if (vsiRows.TryGetValue(vsi, out var known)) return known;
        for (var row = FirstVsi; row < Rows.Length; row++)
        {
            if (!Rows[row].IsSet) return row;
        }

        throw new PlatformException($"Cannot add a VSI: a line card has at most {TableLimits.Vsis}.");
    }

    /// <summary>The keys that lead a frame to a VSI, as classify in bridge.h makes them.</summary>
    private IEnumerable<int> CircuitsOf(VlanRow vsi) => vsi.Members.Select(member =>
        member.Port.IsTunnel ? OfVni | vsi.Vni : RowOf(member.Port) << 16 | (int)member.Encapsulation << 12 | member.SVid);

    /// <summary>Writing the same value again would replace the element, and lose a frame now and then.</summary>
    private void Connect(VlanRow vsi, int row)
    {
        var circuits = program[CircuitMap];
        foreach (var key in CircuitsOf(vsi).Where(key => circuits.Lookup(key) != row)) circuits.Update(key, row);
        foreach (var member in vsi.Members) ports.ExpectCircuits(RowOf(member.Port));
    }

    /// <summary>A circuit that has moved is another VSI's by now.</summary>
    private void Disconnect(IEnumerable<int> keys, int row)
    {
        var circuits = program[CircuitMap];
        foreach (var key in keys.Where(key => circuits.Lookup(key) == row)) circuits.Delete(key);
    }

    private ushort RowOf(InterfaceName name) => ports.RowOf(name) ?? throw PortRows.Full(name);

    private VlanMember Decode(Item item) =>
        new(ports.NameOf(item.Port), item.Vlan != 0, new((item.Denied & 1) != 0, (item.Denied & 2) != 0))
        {
            Encapsulation = item.Encapsulation,
            SVid = item.Encapsulation is Encapsulation.SVid ? item.Vlan : 0,
        };

    private VlanRow Read(int row)
    {
        var own = Rows[row];
        var items = heap.At<Item>(Block.Unpack(own.Members)).ToArray();
        return new(own.IsSuper ? [] : [.. items.Select(Decode).OrderBy(member => member.Port)], own.Gateway != 0)
        {
            Snooping = new(own.SnoopsIPv4, own.SnoopsIPv6),
            HasStaticMacs = own.HasStaticMacs,
            SuperVlan = own.Super,
            Vni = own.Vni,
            SubVlans = own.IsSuper ? [.. items.Select(item => (int)item.Vlan)] : null,
        };
    }
}
