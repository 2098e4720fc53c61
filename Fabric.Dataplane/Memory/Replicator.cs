using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>Makes the copies that replicate makes in forwarder.c, and flood in bridge.h.</summary>
/// <param name="portOf">A row of the port table, or an empty one.</param>
/// <param name="vlanOf">A row of the VLAN table.</param>
/// <param name="transmit">Sends a frame out of a device; false if the device cannot take it.</param>
/// <param name="drop">Counts a copy that was not sent.</param>
internal sealed class Replicator(
    Func<InterfaceName, PortSettings> portOf, Func<int, VlanRow?> vlanOf, Func<int, byte[], bool> transmit, Action<ForwarderDrop> drop)
{
    /// <summary>Sends the routed copies of a frame that no entry was looked up for.</summary>
    public void Route(byte[] frame, ReadOnlySpan<Replica> replicas)
    {
        var packet = Packet.Read(frame);
        if (packet.Kind is not PacketKind.Data)
        {
            drop(ForwarderDrop.Malformed);
            return;
        }

        foreach (var replica in replicas)
        {
            if (replica.Action is ReplicaAction.Route) Send(replica, packet, frame);
        }
    }

    /// <summary>Carries out one item of a list, for a packet that came in by a port. Returns how many copies left.</summary>
    public int Send(Replica replica, Packet packet, byte[] frame, InterfaceName from = default)
    {
        var (port, routed) = (portOf(replica.Port), replica.Action is ReplicaAction.Route);
        if (WhyNot(port, routed, packet) is { } reason)
        {
            drop(reason);
            return 0;
        }

        byte[] copy = [.. frame];
        if (routed) packet.Route(copy, port.Mac);
        if (replica is { Vlan: not 0, Port.IsVlanInterface: false }) copy = Tagged(copy, replica.Vlan);
        var copies = replica.Port.Vlan is not { } vlan ? (transmit(port.Device, copy) ? 1 : 0)
            : vlanOf(vlan) is { IsRouted: true } row ? Flood(new(copy, vlan, row, routed ? InterfaceName.None : from), packet.Length)
            : 0;
        if (copies == 0) drop(ForwarderDrop.PortFailed);
        return copies;
    }

    /// <summary>Returns how many copies left. A member that is down is no failure.</summary>
    public int Flood(VlanFrame frame, int size)
    {
        var copies = 0;
        foreach (var member in frame.Row.Members)
        {
            if (member.Port != frame.From && Send(frame, member, size) is null) copies++;
        }

        return copies;
    }

    /// <summary>Sends a frame by one member of its VLAN, or says why not.</summary>
    public ForwarderDrop? Send(VlanFrame frame, VlanMember member, int size)
    {
        var port = portOf(member.Port);
        if (port.Device == 0) return ForwarderDrop.PortFailed;
        if (size > port.Mtu)
        {
            drop(ForwarderDrop.TooBig);
            return ForwarderDrop.TooBig;
        }

        byte[] copy = member.IsTagged ? Tagged(frame.Bytes, frame.Priority | frame.Vlan) : [.. frame.Bytes];
        return transmit(port.Device, copy) ? null : ForwarderDrop.PortFailed;
    }

    private static byte[] Tagged(byte[] frame, int tag) =>
        [.. frame.AsSpan(0, 12), 0x81, 0, (byte)(tag >> 8), (byte)tag, .. frame.AsSpan(12)];

    private static ForwarderDrop? WhyNot(PortSettings port, bool routed, Packet packet)
    {
        if (port.Device == 0) return ForwarderDrop.PortFailed;
        if (routed && !packet.HasRoutableSource) return ForwarderDrop.Malformed;
        if (routed && packet.Ttl <= 1) return ForwarderDrop.TtlExpired;
        return packet.Length > port.Mtu ? ForwarderDrop.TooBig : null;
    }
}
