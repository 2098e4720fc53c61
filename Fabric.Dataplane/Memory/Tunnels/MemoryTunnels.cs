using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory.Tunnels;

/// <summary>The tunnel table that the forwarders of one machine share, and what gre.h and vxlan.h do with it.</summary>
/// <param name="stack">Resolves the next hop of an outer packet.</param>
internal sealed class MemoryTunnels(IpStack stack)
{
    private const int TypeOffset = 12, Ethernet = 14;
    private const byte OuterHopLimit = 255;

    private volatile Dictionary<InterfaceName, Tunnel> tunnels = [];
    private volatile Dictionary<(TunnelProtocol Protocol, Address Local, Address Remote), InterfaceName> ends = [];

    /// <summary>Makes the tunnels exactly these. Those that stay keep their counters.</summary>
    public void Set(IReadOnlyList<TunnelRow> rows, Func<InterfaceName, MemoryPort> deviceOf)
    {
        tunnels = rows.ToDictionary(
            row => row.Name, row => new Tunnel(row, deviceOf(row.Name), tunnels.GetValueOrDefault(row.Name)?.Counts ?? new()));
        ends = TunnelRow.EndsOf(rows);
    }

    public TunnelCounters CountersOf(InterfaceName name) => tunnels.GetValueOrDefault(name)?.Counts.Read() ?? default;

    /// <summary>Sends on a frame that has left by a tunnel's device. Returns why not, if it is dropped.</summary>
    public ForwarderDrop? Encapsulate(InterfaceName name, byte[] frame)
    {
        if (tunnels.GetValueOrDefault(name) is not { Row: { IsUp: true, Tunnel: var own } } tunnel) return ForwarderDrop.PortFailed;
        var (source, destination) = (own.Source.GetValueOrDefault(), own.Destination.GetValueOrDefault());
        if (own.Protocol is TunnelProtocol.Vxlan)
        {
            if (VniLabel.Read(frame) is not { } vni) return ForwarderDrop.Unsupported;
            return Send(tunnel, VxlanHeader.Around(VniLabel.Without(frame), vni, source, destination), frame.Length - VniLabel.Size);
        }

        var type = BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(TypeOffset));
        if (type is not (InnerHeader.IPv4Type or InnerHeader.IPv6Type)) return ForwarderDrop.Unsupported;
        if (InnerHeader.Read(type, frame.AsSpan(Ethernet)) is not { } inner) return ForwarderDrop.Malformed;
        byte[] gre = [0, 0, .. frame.AsSpan(TypeOffset, 2 + inner.Length)];
        return Send(tunnel, new(source, destination, (byte)TunnelProtocol.Gre, gre) { Dscp = inner.Dscp }, inner.Length);
    }

    /// <summary>
    /// If a frame to a routed interface's MAC address is a tunnel's, makes its inner packet come in by that tunnel's device.
    /// Returns why not, if it is dropped.
    /// </summary>
    public ForwarderDrop? Decapsulate(InterfaceName by, byte[] frame)
    {
        if (ends is not { Count: > 0 } known || OuterHeader.Read(frame) is not { } outer) return null;
        var (protocol, local) = (outer.Protocol, outer.Local);
        if (!known.TryGetValue((protocol, local, outer.Remote), out var name) && !known.ContainsKey((protocol, local, default)))
            return null;
        if (by.IsTunnel || !tunnels.TryGetValue(name, out var tunnel)) return ForwarderDrop.NoTunnel;
        if (outer.Fault is not null) return outer.Fault;

        var payload = frame.AsSpan(outer.Payload);
        if (protocol is TunnelProtocol.Vxlan)
        {
            if (VxlanHeader.Read(payload) is not { } vni) return ForwarderDrop.Malformed;
            tunnel.Receive(VniLabel.Put(payload[VxlanHeader.Size..], vni), payload.Length - VxlanHeader.Size);
            return null;
        }

        var gre = GreHeader.Read(payload);
        if (gre.Fault is not null) return gre.Fault;
        if (InnerHeader.Read(gre.Type, payload[gre.Length..]) is not { } inner) return ForwarderDrop.Malformed;

        byte[] stripped = [.. frame.AsSpan(0, TypeOffset), .. payload[2..4], .. frame.AsSpan(outer.Payload.Start.Value + gre.Length)];
        (inner.GroupMac ?? tunnel.Device.Mac).Write(stripped);
        tunnel.Receive(stripped, inner.Length);
        return null;
    }

    private ForwarderDrop? Send(Tunnel tunnel, HostPacket outer, int innerBytes)
    {
        if (outer.Source.Family.Pick(20, 40) + outer.Payload.Length > tunnel.Row.Way.Mtu) return ForwarderDrop.TooBig;
        var id = (ushort)tunnel.Counts.AddOut(innerBytes);
        stack.SendBy(tunnel.Row.Way.Device, IpPacket.Of(outer with { HopLimit = OuterHopLimit }, id));
        return null;
    }

    private sealed record Tunnel(TunnelRow Row, MemoryPort Device, TunnelCounts Counts)
    {
        public void Receive(byte[] frame, int innerBytes)
        {
            Counts.AddIn(innerBytes);
            Device.Receive(frame);
        }
    }
}
