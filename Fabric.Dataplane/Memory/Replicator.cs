using System.Buffers.Binary;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>Makes the copies that replicate makes in forwarder.c, spread in bridge.h, and flood in members.h.</summary>
/// <param name="table">What it reads.</param>
/// <param name="transmit">Sends a frame out of a device; false if the device cannot take it.</param>
/// <param name="drop">Counts a copy that was not sent.</param>
/// <param name="countSent">Counts a routed packet that is handed to an interface.</param>
/// <param name="count">Counts a frame of this size, and its copies, for an entry of a VLAN.</param>
internal sealed class Replicator(
    IForwarder table, Func<int, byte[], bool> transmit, Action<ForwarderDrop> drop, Action<InterfaceName> countSent,
    Action<EntryKey, int, int>? count = null)
{
    /// <summary>Asked before an aggregate's port is used, where a device that has lost its carrier may still seem to take frames.</summary>
    public Func<int, bool> IsRunning { get; init; } = _ => true;

    /// <summary>Sends the copies of a frame that no entry was looked up for. Only data can be routed. Returns the routed ones.</summary>
    public int Forward(byte[] frame, ReadOnlySpan<Replica> replicas, int bridge)
    {
        var (packet, copies) = (Packet.Read(frame), 0);
        foreach (var replica in replicas)
        {
            if (replica.Action is ReplicaAction.Bridge) Send(new VlanFrame(frame, bridge), replica);
            else if (packet.Kind is not PacketKind.Data) drop(ForwarderDrop.Malformed);
            else if (replica.Action is ReplicaAction.Route) copies += Send(replica, packet, frame);
        }

        return copies;
    }

    /// <summary>Carries out one item of a list, for a packet that may have come from a VLAN. Returns how many copies left.</summary>
    public int Send(Replica replica, Packet packet, byte[] frame, int fromVlan = 0)
    {
        var (port, routed) = (table.Ports.GetValueOrDefault(replica.Port), replica.Action is ReplicaAction.Route);
        var isShut = replica.Port.Vlan is { } id && table.Vlans.GetValueOrDefault(id) is not { IsRouted: true };
        if (WhyNot(isShut ? default : port, routed, packet) is { } reason)
        {
            drop(reason);
            return 0;
        }

        byte[] copy = [.. frame];
        if (routed) packet.Route(copy, port.Mac);
        if (routed) countSent(replica.Port);
        if (replica.Port.Vlan is { } vlan) return SpreadFromRouter(new(copy, vlan) { Packet = packet }, fromVlan);
        if (transmit(port.Device, Tagged(copy, replica.Vlan))) return 1;
        drop(ForwarderDrop.PortFailed);
        return 0;
    }

    /// <summary>Sends what a Vlan-interface has for many stations into its VLAN, or into each sub-VLAN but one of a super VLAN.</summary>
    public int SpreadFromRouter(VlanFrame frame, int except = 0) =>
        table.Vlans.GetValueOrDefault(frame.Vlan)?.SubVlans?.Where(sub => sub != except).Sum(sub => Spread(frame with { Vlan = sub }))
        ?? Spread(frame);

    /// <summary>Sends a frame for many stations into one VLAN, and returns how many copies left. A port that is down is no drop.</summary>
    public int Spread(VlanFrame frame)
    {
        if (table.Vlans.GetValueOrDefault(frame.Vlan) is not { } row) return 0;
        var (key, list) = Lookup(frame, row);
        var copies = 0;
        foreach (var outlet in list ?? row.Members.Select(member => member.In(frame.Vlan)))
        {
            if (outlet != frame.From && Send(frame, outlet) is null) copies++;
        }

        if (list is not null) count?.Invoke(key, frame.Size, copies);
        return copies;
    }

    /// <summary>
    /// Sends a frame by one outlet, or says why not. An aggregate uses the port that it picks, or the next that works.
    /// Every site of a VSI has a tunnel to every other, so no frame goes from one tunnel to the next.
    /// </summary>
    public ForwarderDrop? Send(VlanFrame frame, Replica outlet)
    {
        if (outlet.Port.IsTunnel && frame.From.Port.IsTunnel) return ForwarderDrop.Unsupported;
        var tag = outlet.Vlan == 0 ? 0 : outlet.Vlan | frame.Priority;
        if (!table.Aggregates.TryGetValue(outlet.Port, out var ports)) return Send(frame, outlet.Port, tag);
        var pick = HashOfMacs(frame.Bytes);
        for (var i = 0; i < ports.Length; i++)
        {
            var port = ports[(pick + i) % ports.Length];
            if (!IsRunning(table.Ports.GetValueOrDefault(port).Device)) continue;
            if (Send(frame, port, tag) is var outcome and not ForwarderDrop.PortFailed) return outcome;
        }

        return ForwarderDrop.PortFailed;
    }

    public static ushort HashOfMacs(byte[] frame)
    {
        return (ushort)((Word(0) ^ Word(4) ^ Word(8)) * 0x9E37_79B1 >> 16);

        uint Word(int offset) => BinaryPrimitives.ReadUInt32LittleEndian(frame.AsSpan(offset));
    }

    private static byte[] Tagged(byte[] frame, int tag) =>
        tag == 0 ? frame : [.. frame.AsSpan(0, 12), 0x81, 0, (byte)(tag >> 8), (byte)tag, .. frame.AsSpan(12)];

    private static ForwarderDrop? WhyNot(PortSettings port, bool routed, Packet packet)
    {
        if (port.Device == 0) return ForwarderDrop.PortFailed;
        if (routed && !packet.HasRoutableSource) return ForwarderDrop.Malformed;
        if (routed && packet.Ttl - 1 <= port.MinimumTtl[packet.Channel.Family]) return ForwarderDrop.TtlExpired;
        return packet.Length > port.Mtu ? ForwarderDrop.TooBig : null;
    }

    /// <summary>The entry that says where a frame goes, with no list if it goes to all.</summary>
    private (EntryKey Key, IEnumerable<Replica>? List) Lookup(VlanFrame frame, VlanRow row)
    {
        var (bridge, channel) = (InterfaceName.OfBridge(frame.Vlan), frame.Packet.Channel);
        var isSnooped = frame.Packet is { Kind: PacketKind.Data, IsAutoRp: false } && row.Snooping[channel.Family] is not Snoops.Nothing;
        foreach (var key in isSnooped ? [new(bridge, channel), new(bridge, Channel.Shared(channel.Group))] : Array.Empty<EntryKey>())
        {
            if (table.Find(key) is { } list) return (key, list.Union(table.Find(BridgeKeys.Routers(bridge, channel.Family)) ?? []));
        }

        var (byMac, unknown) = (BridgeKeys.Of(bridge, MacAddress.Read(frame.Bytes)), BridgeKeys.Unknown(bridge, channel.Family));
        return row.HasStaticMacs && table.Find(byMac) is { } ports ? (byMac, ports) : (unknown, isSnooped ? table.Find(unknown) : null);
    }

    private ForwarderDrop? Send(VlanFrame frame, InterfaceName name, int tag)
    {
        var port = table.Ports.GetValueOrDefault(name);
        if (port.Device == 0) return ForwarderDrop.PortFailed;
        byte[] copy = name.IsTunnel && table.Vlans.TryGetValue(frame.Vlan, out var vsi) ? VniLabel.Put(frame.Bytes, vsi.Vni)
            : tag == 0 ? [.. frame.Bytes] : Tagged(frame.Bytes, tag);
        if (frame.Size <= port.Mtu) return transmit(port.Device, copy) ? null : ForwarderDrop.PortFailed;
        drop(ForwarderDrop.TooBig);
        return ForwarderDrop.TooBig;
    }
}
