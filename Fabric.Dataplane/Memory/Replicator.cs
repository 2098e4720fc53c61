using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>Makes the copies of multicast data that replicate makes in forwarder.c.</summary>
/// <param name="portOf">A row of the port table, or an empty one.</param>
/// <param name="transmit">Sends a frame out of a device; false if the device cannot take it.</param>
/// <param name="drop">Counts a copy that was not sent.</param>
internal sealed class Replicator(Func<InterfaceName, PortSettings> portOf, Func<int, byte[], bool> transmit, Action<ForwarderDrop> drop)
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
            if (replica.Action is ReplicaAction.Route) TrySend(replica, packet, frame);
        }
    }

    public bool TrySend(Replica replica, Packet packet, byte[] frame)
    {
        if (SendCopy(replica, packet, frame) is not { } reason) return true;
        drop(reason);
        return false;
    }

    private ForwarderDrop? SendCopy(Replica replica, Packet packet, byte[] frame)
    {
        var port = portOf(replica.Port);
        var routed = replica.Action is ReplicaAction.Route;
        if (port.Device == 0) return ForwarderDrop.PortFailed;
        if (routed && !packet.HasRoutableSource) return ForwarderDrop.Malformed;
        if (routed && packet.Ttl <= 1) return ForwarderDrop.TtlExpired;
        if (packet.Length > port.Mtu) return ForwarderDrop.TooBig;

        byte[] copy = [.. frame];
        if (routed) packet.Route(copy, port.Mac);
        if (replica.Vlan != 0) copy = [.. copy.AsSpan(0, 12), 0x81, 0, (byte)(replica.Vlan >> 8), (byte)replica.Vlan, .. copy.AsSpan(12)];
        return transmit(port.Device, copy) ? null : ForwarderDrop.PortFailed;
    }
}
