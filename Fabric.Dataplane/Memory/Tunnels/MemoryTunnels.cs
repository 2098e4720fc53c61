using System.Buffers.Binary;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory.Tunnels;

/// <summary>The tunnel table that the forwarders of one machine share, and what tunnel.h does with it.</summary>
/// <param name="stack">Resolves the next hop of an outer packet.</param>
internal sealed class MemoryTunnels(IpStack stack)
{
    private const int TypeOffset = 12, Ethernet = 14;
    private const byte OuterHopLimit = 255;

    private volatile Dictionary<InterfaceName, Tunnel> tunnels = [];
    private volatile Dictionary<(Address Local, Address Remote), InterfaceName> ends = [];

    /// <summary>Makes the tunnels exactly these. Those that stay keep their counters.</summary>
    public void Set(IReadOnlyList<TunnelRow> rows, Func<InterfaceName, MemoryPort> deviceOf)
    {
        tunnels = rows.ToDictionary(
            row => row.Name, row => new Tunnel(row, deviceOf(row.Name), tunnels.GetValueOrDefault(row.Name)?.Counts ?? new()));
        ends = TunnelRow.EndsOf(rows);
    }

    public TunnelCounters CountersOf(InterfaceName name) => tunnels.GetValueOrDefault(name)?.Counts is { } counts
        ? new(counts.PacketsIn, counts.BytesIn, counts.PacketsOut, counts.BytesOut)
        : default;

    /// <summary>Sends on a frame that has left by a tunnel's device. Returns why not, if it is dropped.</summary>
    public ForwarderDrop? Encapsulate(InterfaceName name, byte[] frame)
    {
        if (tunnels.GetValueOrDefault(name) is not { Row: { IsUp: true } row, Counts: var counts }) return ForwarderDrop.PortFailed;
        var type = BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(TypeOffset));
        if (type is not (InnerHeader.IPv4Type or InnerHeader.IPv6Type)) return ForwarderDrop.Unsupported;
        if (InnerHeader.Read(type, frame.AsSpan(Ethernet)) is not { } inner) return ForwarderDrop.Malformed;
        if (inner.Length + row.Tunnel.Overhead > row.Way.Mtu) return ForwarderDrop.TooBig;

        var id = (ushort)(Interlocked.Increment(ref counts.PacketsOut) - 1);
        Interlocked.Add(ref counts.BytesOut, inner.Length);
        var outer = new HostPacket(
            row.Tunnel.Source.GetValueOrDefault(), row.Tunnel.Destination.GetValueOrDefault(), OuterHeader.Gre,
            [0, 0, .. frame.AsSpan(TypeOffset, 2 + inner.Length)]);
        stack.SendBy(row.Way.Device, IpPacket.Of(outer with { HopLimit = OuterHopLimit, Dscp = inner.Dscp }, id));
        return null;
    }

    /// <summary>
    /// If a frame to a routed interface's MAC address is a tunnel's, makes its inner packet come in by that tunnel's device.
    /// Returns why not, if it is dropped.
    /// </summary>
    public ForwarderDrop? Decapsulate(InterfaceName by, byte[] frame)
    {
        if (ends is not { Count: > 0 } known || OuterHeader.Read(frame) is not { } outer) return null;
        if (!known.TryGetValue((outer.Local, outer.Remote), out var name) && !known.ContainsKey((outer.Local, default))) return null;
        if (by.IsTunnel || !tunnels.TryGetValue(name, out var tunnel)) return ForwarderDrop.NoTunnel;
        if (outer.Fault is not null) return outer.Fault;

        var payload = frame.AsSpan(outer.Payload);
        var gre = GreHeader.Read(payload);
        if (gre.Fault is not null) return gre.Fault;
        if (InnerHeader.Read(gre.Type, payload[gre.Length..]) is not { } inner) return ForwarderDrop.Malformed;

        Interlocked.Increment(ref tunnel.Counts.PacketsIn);
        Interlocked.Add(ref tunnel.Counts.BytesIn, inner.Length);
        byte[] stripped = [.. frame.AsSpan(0, TypeOffset), .. payload[2..4], .. frame.AsSpan(outer.Payload.Start.Value + gre.Length)];
        (inner.GroupMac ?? tunnel.Device.Mac).Write(stripped);
        tunnel.Device.Receive(stripped);
        return null;
    }

    private sealed record Tunnel(TunnelRow Row, MemoryPort Device, Counts Counts);

    private sealed class Counts
    {
        public long PacketsIn, BytesIn, PacketsOut, BytesOut;
    }
}
