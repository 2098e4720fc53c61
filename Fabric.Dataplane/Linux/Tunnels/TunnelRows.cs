using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Tunnels;

/// <summary>The maps of tunnel.h, which all the cards of a chassis share. Each change is worked out from what they hold.</summary>
internal sealed class TunnelRows(CardProgram program)
{
    private const uint NoTunnel = InterfaceName.MaxTunnel + 1;

    private Span<Row> Rows => program[TunnelMap].Values<Row>();

    public TunnelCounters CountersOf(InterfaceName name) => Rows[name.Index].Counters;

    /// <summary>Makes the tunnels exactly these. One that keeps its ends loses no packet here, even if its way changes.</summary>
    public void Set(List<(TunnelRow Row, Link Device, Link Peer)> tunnels)
    {
        foreach (var (row, device, _) in tunnels) Write(ref Rows[row.Name.Index], row, device);
        Match(PeerMap, tunnels.ToDictionary(each => each.Peer.Index, each => (uint)each.Row.Name.Index));
        Match(EndMap, TunnelRow.EndsOf(tunnels.Select(each => each.Row)).ToDictionary(
            end => new Key(new(NetworkAddress.Of(end.Key.Local), NetworkAddress.Of(end.Key.Remote)), (int)end.Key.Protocol),
            end => end.Value.IsNone ? NoTunnel : (uint)end.Value.Index));
    }

    private static void Write(ref Row own, TunnelRow row, Link device)
    {
        var ends = new Ends(NetworkAddress.Of(row.Tunnel.Source ?? default), NetworkAddress.Of(row.Tunnel.Destination ?? default));
        if ((own.Ends, own.Protocol) != (ends, row.Tunnel.Protocol)) Volatile.Write(ref own.Way, 0);
        if (own.Device != device.Index) own.Counters = default;
        device.Mac.Write(own.Mac);
        (own.Ends, own.Device, own.Protocol) = (ends, device.Index, row.Tunnel.Protocol);
        if (row.IsUp) own.WayMtu = row.Way.Mtu;
        Volatile.Write(ref own.Way, row.Way.Device);
    }

    private unsafe void Match<TKey>(string name, Dictionary<TKey, uint> wanted) where TKey : unmanaged
    {
        var map = program[name].Handle;
        var (keys, values) = (new TKey[2 * NoTunnel], new uint[2 * NoTunnel]);
        var (position, count) = (0u, keys.Length);
        fixed (TKey* first = keys)
        {
            Errno.Of(Libbpf.bpf_map_lookup_batch(map, null, &position, first, values, ref count, 0)).Check($"read {name}", Errno.NoEntry);
        }

        var present = keys.Take(count).Zip(values, KeyValuePair.Create).ToDictionary();
        foreach (var stale in present.Keys.Except(wanted.Keys))
        {
            var (key, one) = (stale, 1);
            Errno.Of(Libbpf.bpf_map_delete_batch(map, &key, ref one, 0)).Check($"delete from {name}", Errno.NoEntry);
        }

        foreach (var news in wanted.Except(present))
        {
            var (key, one) = (news.Key, 1);
            Errno.Of(Libbpf.bpf_map_update_batch(map, &key, [news.Value], ref one, 0)).Check($"write to {name}");
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Ends(NetworkAddress Local, NetworkAddress Remote);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Key(Ends Ends, int Protocol);

    [StructLayout(LayoutKind.Sequential)]
    private struct Row
    {
        public Ends Ends;
        public int Device, Way, WayMtu;
        public InlineArray6<byte> Mac;
        public TunnelProtocol Protocol;
        public TunnelCounters Counters;
    }
}
