using System.Buffers.Binary;
using System.Collections.Concurrent;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>A frame without its tag, and where it is: its VLAN, the outlet that it came in by, and its priority bits.</summary>
internal readonly record struct VlanFrame(byte[] Bytes, int Vlan, Replica From = default, int Priority = 0)
{
    public Packet Packet { get; init; }

    /// <summary>What must fit a port's MTU.</summary>
    public int Size => Packet.Kind is PacketKind.Data ? Packet.Length : Bytes.Length - MemoryBridge.Ethernet - OwnTag;

    /// <summary>The size of the tag that a frame of a VSI may have kept.</summary>
    public int OwnTag => Bytes.AsSpan(12, 2) is [0x81, 0] or [0x88, 0xA8] ? 4 : 0;
}

/// <summary>The VLANs and VSIs of a <see cref="MemoryForwarder"/>: who is let in, and learning. It follows bridge.h.</summary>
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
    private readonly ConcurrentDictionary<Circuit, int> circuits = [];

    public IReadOnlyDictionary<int, VlanRow> Vlans => vlans;

    public IReadOnlyDictionary<InterfaceName, InterfaceName[]> Aggregates => aggregates;

    public TimeSpan? Aging { get; set; }

    /// <summary>IEEE 802.1Q, 8.6.3: no bridge passes these on. The first is left out, since this one runs no spanning tree.</summary>
    public static bool IsForTheLinkAlone(byte[] frame) => frame is [0x01, 0x80, 0xC2, 0, 0, > 0 and <= 0xF, ..];

    public void SetVlan(int vlan, VlanRow? row)
    {
        foreach (var gone in CircuitsOf(vlans.GetValueOrDefault(vlan)).Except(CircuitsOf(row))) circuits.TryRemove(new(gone, vlan));
        if (row is null) vlans.TryRemove(vlan, out _);
        else vlans[vlan] = row;
        foreach (var circuit in CircuitsOf(row)) circuits[circuit] = vlan;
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
        if (frame.Length < Ethernet || MacAddress.Read(frame.AsSpan(6)) is not { IsGroup: false, Bits: not 0 } source)
        {
            drop(ForwarderDrop.Malformed);
            return null;
        }

        port = aggregateOf.GetValueOrDefault(port, port);
        var (found, sVid) = Classify(port, pvid, frame);
        var vlan = found.Vlan;
        if (!vlans.TryGetValue(vlan, out var row) || MemberOf(row, port, sVid) is not { } member)
        {
            drop(port.IsTunnel ? ForwarderDrop.UnknownVni : ForwarderDrop.NotInVlan);
            return null;
        }

        // RFC 7348, 6.1.
        if (port.IsTunnel && found.OwnTag > 0 && !row.CarriesTags)
        {
            drop(ForwarderDrop.Unsupported);
            return null;
        }

        macs.Learn(vlan, new(vlan, source, member.Port, sVid));
        if (row.SuperVlan != 0) macs.Learn(row.SuperVlan, new(vlan, source, member.Port));
        return (found with { From = member.In(vlan), Packet = Packet.Read(found.Bytes) }, row, member);
    }

    /// <summary>Sends a frame to the port where its destination was last seen. False if there is none, or it fails.</summary>
    public bool SwitchUnicast(VlanFrame frame)
    {
        var destination = MacAddress.Read(frame.Bytes);
        if (macs.Find(frame.Vlan, destination, Aging) is not var (vlan, _, port, sVid) || !vlans.TryGetValue(vlan, out var row)
            || (vlan != frame.Vlan && row.SuperVlan != frame.Vlan) || MemberOf(row, port, sVid)?.In(vlan) is not { } outlet)
        {
            return false;
        }

        if (outlet == frame.From || replicator.Send(frame, outlet) is not ForwarderDrop.PortFailed) return true;
        macs.Forget(frame.Vlan, destination);
        return false;
    }

    /// <summary>All the tunnels of a VSI share one circuit, which has no port.</summary>
    private static IEnumerable<Circuit> CircuitsOf(VlanRow? row) =>
        from member in row?.Members ?? []
        where member.Port.IsTunnel || member.Encapsulation is not Encapsulation.None
        select member.Port.IsTunnel ? new Circuit(default, default, row!.Vni) : new(member.Port, member.Encapsulation, member.SVid);

    private static VlanMember? MemberOf(VlanRow row, InterfaceName port, int sVid)
    {
        foreach (var member in row.Members)
        {
            if (member.Port == port && member.SVid == sVid) return member;
        }

        return null;
    }

    /// <summary>Finds a frame's bridge, which is 0 if there is none, and takes off the tag or label that names it.</summary>
    private (VlanFrame Frame, int SVid) Classify(InterfaceName port, int pvid, byte[] frame)
    {
        if (port.IsTunnel)
            return (VniLabel.Read(frame) is { } vni ? new(VniLabel.Without(frame), VsiOf(default, default, vni) ?? 0) : new(frame, 0), 0);

        var isTagged = frame.Length >= Ethernet + TagSize && frame is [_, _, _, _, _, _, _, _, _, _, _, _, 0x81, 0, ..];
        var tag = isTagged ? BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(Ethernet)) : 0;
        var vlan = tag & VlanBits;
        var byTag = VsiOf(port, Encapsulation.SVid, vlan);
        var vsi = byTag ?? VsiOf(port, vlan == 0 ? Encapsulation.Untagged : Encapsulation.Tagged) ?? VsiOf(port, Encapsulation.Default);
        if (byTag is null && vsi is { } whole && vlan != 0) return (new(frame, whole), 0);
        byte[] untagged = isTagged ? [.. frame.AsSpan(0, TagOffset), .. frame.AsSpan(TagOffset + TagSize)] : frame;
        return (new(untagged, vsi ?? (vlan == 0 ? pvid : vlan), Priority: tag & ~VlanBits), byTag is null ? 0 : vlan);
    }

    private int? VsiOf(InterfaceName port, Encapsulation encapsulation, int number = 0) =>
        circuits.TryGetValue(new(port, encapsulation, number), out var vsi) ? vsi : null;

    private readonly record struct Circuit(InterfaceName Port, Encapsulation Encapsulation, int Number);
}
