using System.Buffers.Binary;
using System.Collections.Concurrent;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>A frame without its tag, and where it is: its VLAN, the outlet that it came in by, and its priority bits.</summary>
internal readonly record struct VlanFrame(byte[] Bytes, int Vlan, Replica From = default, int Priority = 0)
{
    public Packet Packet { get; init; }

    /// <summary>What must fit a port's MTU.</summary>
    public int Size => Packet.Kind is PacketKind.Data ? Packet.Length : Bytes.Length - MemoryBridge.Ethernet;
}

/// <summary>The VLANs of a <see cref="MemoryForwarder"/>: who is let in, and learning. It follows bridge.h.</summary>
/// <param name="macs">Shared with the machine's other forwarders.</param>
/// <param name="replicator">Sends the copies.</param>
/// <param name="drop">Counts a drop.</param>
internal sealed class MemoryBridge(MacTable macs, Replicator replicator, Action<ForwarderDrop> drop)
{
    public const int Ethernet = 14;
    private const int TagOffset = 12, TagSize = 4, VlanBits = 0xFFF;

    private readonly ConcurrentDictionary<int, VlanRow> vlans = [];
    private readonly ConcurrentDictionary<InterfaceName, InterfaceName[]> aggregates = [];
    private readonly ConcurrentDictionary<InterfaceName, InterfaceName> aggregateOf = [];

    public IReadOnlyDictionary<int, VlanRow> Vlans => vlans;

    public IReadOnlyDictionary<InterfaceName, InterfaceName[]> Aggregates => aggregates;

    public TimeSpan? Aging { get; set; }

    /// <summary>IEEE 802.1Q, 8.6.3: no bridge passes these on. The first is left out, since this one runs no spanning tree.</summary>
    public static bool IsForTheLinkAlone(byte[] frame) => frame is [0x01, 0x80, 0xC2, 0, 0, > 0 and <= 0xF, ..];

    public void SetVlan(int vlan, VlanRow? row)
    {
        if (row is null) vlans.TryRemove(vlan, out _);
        else vlans[vlan] = row;
    }

    public void SetAggregate(InterfaceName name, InterfaceName[] ports)
    {
        foreach (var port in aggregates.GetValueOrDefault(name, []).Except(ports)) aggregateOf.TryRemove(new(port, name));
        foreach (var port in ports) aggregateOf[port] = name;
        if (ports.Length == 0) aggregates.TryRemove(name, out _);
        else aggregates[name] = ports;
    }

    /// <summary>Finds a frame's VLAN and learns its source, in a sub-VLAN for the super VLAN too; null if it is dropped.</summary>
    public (VlanFrame Frame, VlanRow Row, VlanMember Member)? Admit(InterfaceName port, int pvid, byte[] frame)
    {
        var isTagged = frame.Length >= Ethernet + TagSize && frame is [_, _, _, _, _, _, _, _, _, _, _, _, 0x81, 0, ..];
        var tag = isTagged ? BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(Ethernet)) : 0;
        var vlan = (tag & VlanBits) == 0 ? pvid : tag & VlanBits;
        if (frame.Length < Ethernet || MacAddress.Read(frame.AsSpan(6)) is not { IsGroup: false, Bits: not 0 } source)
        {
            drop(ForwarderDrop.Malformed);
            return null;
        }

        if (!vlans.TryGetValue(vlan, out var row) || MemberOf(row, aggregateOf.GetValueOrDefault(port, port)) is not { } member)
        {
            drop(ForwarderDrop.NotInVlan);
            return null;
        }

        macs.Learn(vlan, new(vlan, source, member.Port));
        if (row.SuperVlan != 0) macs.Learn(row.SuperVlan, new(vlan, source, member.Port));
        byte[] untagged = isTagged ? [.. frame.AsSpan(0, TagOffset), .. frame.AsSpan(TagOffset + TagSize)] : frame;
        return (new(untagged, vlan, member.In(vlan), tag & ~VlanBits) { Packet = Packet.Read(untagged) }, row, member);
    }

    /// <summary>Sends a frame to the port where its destination was last seen. False if there is none, or it fails.</summary>
    public bool SwitchUnicast(VlanFrame frame)
    {
        var destination = MacAddress.Read(frame.Bytes);
        if (macs.Find(frame.Vlan, destination, Aging) is not var (vlan, _, port) || !vlans.TryGetValue(vlan, out var row)
            || (vlan != frame.Vlan && row.SuperVlan != frame.Vlan) || MemberOf(row, port)?.In(vlan) is not { } outlet)
        {
            return false;
        }

        if (outlet == frame.From || replicator.Send(frame, outlet) is not ForwarderDrop.PortFailed) return true;
        macs.Forget(frame.Vlan, destination);
        return false;
    }

    private static VlanMember? MemberOf(VlanRow row, InterfaceName port)
    {
        foreach (var member in row.Members)
        {
            if (member.Port == port) return member;
        }

        return null;
    }
}
