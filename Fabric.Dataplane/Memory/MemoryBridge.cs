using System.Buffers.Binary;
using System.Collections.Concurrent;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>A frame without its tag, and where it is: its VLAN, its priority bits, and the port that it came in by.</summary>
internal readonly record struct VlanFrame(byte[] Bytes, int Vlan, VlanRow Row, InterfaceName From = default, int Priority = 0);

/// <summary>The VLANs of a <see cref="MemoryForwarder"/>: who is let in, learning and flooding. It follows bridge.h.</summary>
/// <param name="macs">Shared with the machine's other forwarders.</param>
/// <param name="replicator">Sends the copies.</param>
/// <param name="drop">Counts a drop.</param>
internal sealed class MemoryBridge(MacTable macs, Replicator replicator, Action<ForwarderDrop> drop) : IVlanTable
{
    private const int Ethernet = 14, TagOffset = 12, TagSize = 4, VlanBits = 0xFFF;

    private readonly ConcurrentDictionary<int, VlanRow> vlans = [];
    private TimeSpan? aging;

    public IReadOnlyDictionary<int, VlanRow> Vlans => vlans;

    /// <summary>IEEE 802.1Q, 8.6.3: no bridge passes these on. The first is left out, since this one runs no spanning tree.</summary>
    public static bool IsForTheLinkAlone(byte[] frame) => frame is [0x01, 0x80, 0xC2, 0, 0, > 0 and <= 0xF, ..];

    public void SetVlan(int vlan, VlanRow? row)
    {
        if (row is null) vlans.TryRemove(vlan, out _);
        else vlans[vlan] = row;
    }

    public void SetMacAging(TimeSpan? aging) => this.aging = aging;

    public IReadOnlyList<LearnedMac> LearnedMacs() => macs.All(aging);

    /// <summary>Finds a frame's VLAN and learns its source; null if it is dropped.</summary>
    public VlanFrame? Admit(InterfaceName port, int pvid, byte[] frame)
    {
        var isTagged = frame.Length >= Ethernet + TagSize && frame is [_, _, _, _, _, _, _, _, _, _, _, _, 0x81, 0, ..];
        var tag = isTagged ? BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(Ethernet)) : 0;
        var vlan = (tag & VlanBits) == 0 ? pvid : tag & VlanBits;
        if (frame.Length < Ethernet || MacAddress.Read(frame.AsSpan(6)) is not { IsGroup: false, Bits: not 0 } source)
        {
            drop(ForwarderDrop.Malformed);
            return null;
        }

        if (!vlans.TryGetValue(vlan, out var row) || MemberOf(row, port) is null)
        {
            drop(ForwarderDrop.NotInVlan);
            return null;
        }

        macs.Learn(new(vlan, source, port));
        byte[] untagged = isTagged ? [.. frame.AsSpan(0, TagOffset), .. frame.AsSpan(TagOffset + TagSize)] : frame;
        return new(untagged, vlan, row, port, tag & ~VlanBits);
    }

    /// <summary>Sends a frame to the port where its destination was last seen, and to all if there is none or it fails.</summary>
    public void Switch(VlanFrame frame)
    {
        var (destination, size) = (MacAddress.Read(frame.Bytes), frame.Bytes.Length - Ethernet);
        if (!destination.IsGroup && macs.Find(frame.Vlan, destination, aging) is { } port && MemberOf(frame.Row, port) is { } member)
        {
            if (port == frame.From || replicator.Send(frame, member, size) is not ForwarderDrop.PortFailed) return;
            macs.Forget(frame.Vlan, destination);
        }

        replicator.Flood(frame, size);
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
