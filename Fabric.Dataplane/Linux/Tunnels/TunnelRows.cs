using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Tunnels;

/// <summary>The maps of tunnel.h, which all the cards of a chassis share. Each change is worked out from what they hold.</summary>
internal sealed class TunnelRows(CardProgram program)
{
    private const int NoTunnel = InterfaceName.MaxTunnel + 1;

    private Span<Tunnel> Rows => program[TunnelMap].Values<Tunnel>();

    public TunnelCounters CountersOf(InterfaceName name) => Rows[name.Index].Counters;

    /// <summary>Makes the tunnels exactly these. One that keeps its ends loses no packet here, even if its way changes.</summary>
    public void Set(List<(TunnelRow Row, Link Device, Link Peer)> tunnels)
    {
        foreach (var ((own, _, _, way), device, _) in tunnels)
            Rows[own.Name.Index].Write(own.Protocol, own.Source, own.Destination, device.Index, device.Mac, way);
        new BpfTable<int, int>(program[PeerMap]).Match(tunnels.ToDictionary(each => each.Peer.Index, each => each.Row.Name.Index));
        new BpfTable<Key, int>(program[EndMap]).Match(TunnelRow.EndsOf(tunnels.Select(each => each.Row)).ToDictionary(
            end => new Key(new(NetworkAddress.Of(end.Key.Local), NetworkAddress.Of(end.Key.Remote)), (int)end.Key.Protocol),
            end => end.Value.IsNone ? NoTunnel : end.Value.Index));
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Key(Ends Ends, int Protocol);
}
