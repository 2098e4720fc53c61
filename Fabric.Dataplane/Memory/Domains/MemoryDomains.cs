using System.Buffers.Binary;
using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Dataplane.Memory.Tunnels;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory.Domains;

/// <summary>
/// The multicast domains of one machine. A frame to a group's MAC address that leaves by a tunnel comes in by its provider side in GRE
/// (RFC 6037, 4.7), and the other way round. Any other leaves as MPLS in GRE by the public routes (RFC 4797).
/// </summary>
/// <param name="stack">The public network's.</param>
internal sealed class MemoryDomains(IpStack stack)
{
    private const int TypeOffset = 12, Ethernet = 14, OuterHeaderSize = 20, GreSize = 4, BottomOfStack = 0x100;
    private const ushort MplsType = 0x8847;
    private const byte OuterHopLimit = 255;

    private static readonly MacAddress PimRouters = new(0x0100_5E00_000D), Pim6Routers = new(0x3333_0000_000D);

    private volatile Dictionary<InterfaceName, Domain> domains = [];
    private volatile HashSet<Address> terminals = [];
    private uint lastId;

    public ConcurrentDictionary<(InterfaceName Tunnel, Channel Stream), Address> DataGroups { get; } = [];

    public ConcurrentDictionary<(InterfaceName Tunnel, Prefix Prefix), LabeledHop> Routes { get; } = [];

    public ConcurrentDictionary<int, LabeledHop> Labels { get; } = [];

    /// <summary>Makes the domains exactly these. Those that stay keep their counters.</summary>
    public void Set(IReadOnlyList<DomainDevice> all, IReadOnlyList<Address> ends, Func<InterfaceName, MemoryPort> deviceOf)
    {
        var gone = domains.Keys.Except(all.Select(row => row.Name)).ToHashSet();
        domains = all.ToDictionary(row => row.Name, row =>
            new Domain(row, deviceOf(row.Name), deviceOf(row.Name.ProviderSide), domains.GetValueOrDefault(row.Name)?.Counts ?? new()));
        terminals = [.. ends];
        foreach (var key in DataGroups.Keys.Where(key => gone.Contains(key.Tunnel))) DataGroups.TryRemove(key, out _);
        foreach (var key in Routes.Keys.Where(key => gone.Contains(key.Tunnel))) Routes.TryRemove(key, out _);
    }

    public TunnelCounters CountersOf(InterfaceName tunnel) => domains.GetValueOrDefault(tunnel)?.Counts.Read() ?? default;

    /// <summary>Sends on a frame that has left by a tunnel. Each of these three returns why not, if it is dropped.</summary>
    public ForwarderDrop? Encapsulate(InterfaceName tunnel, byte[] frame)
    {
        if (domains.GetValueOrDefault(tunnel) is not { Row: { Source: { } source, Group: { } group } } domain)
            return ForwarderDrop.PortFailed;
        var type = BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(TypeOffset));
        if (type is not (InnerHeader.IPv4Type or InnerHeader.IPv6Type)) return ForwarderDrop.Unsupported;
        if (InnerHeader.Read(type, frame.AsSpan(Ethernet)) is not { } inner) return ForwarderDrop.Malformed;
        var packet = frame.AsSpan(Ethernet, inner.Length);
        if (!MacAddress.Read(frame).IsGroup)
        {
            if (HopTo(tunnel, packet) is not { } hop) return ForwarderDrop.NoTunnel;
            var fault = SendLabeled(source, hop, OuterHopLimit, inner.Dscp, packet);
            if (fault is null) domain.Counts.AddOut(inner.Length);
            return fault;
        }

        if (Packet.Read(frame) is { Kind: PacketKind.Data } data) group = DataGroups.GetValueOrDefault((tunnel, data.Channel), group);
        var outer = Outer(source, group, inner.Dscp, [0, 0, .. frame.AsSpan(TypeOffset, 2 + inner.Length)]);
        byte[] wrapped = [.. frame.AsSpan(0, TypeOffset), 8, 0, .. outer.Bytes];
        MacAddress.OfGroup(group).Write(wrapped);
        domain.Counts.AddOut(inner.Length);
        domain.ProviderSide.Receive(wrapped);
        return null;
    }

    /// <summary>Makes what is inside a copy that has left by a provider side come in by its tunnel.</summary>
    public ForwarderDrop? Decapsulate(InterfaceName tunnel, byte[] frame)
    {
        if (domains.GetValueOrDefault(tunnel) is not { } domain) return ForwarderDrop.PortFailed;
        if (OuterHeader.Read(frame) is not { Protocol: TunnelProtocol.Gre } outer || outer.Remote == domain.Row.Source)
            return ForwarderDrop.NoTunnel;
        if (outer.Fault is not null) return outer.Fault;
        var payload = frame.AsSpan(outer.Payload);
        var gre = GreHeader.Read(payload);
        if (gre.Fault is not null) return gre.Fault;
        if (InnerHeader.Read(gre.Type, payload[gre.Length..]) is not { } inner) return ForwarderDrop.Malformed;

        // The only unicast on an MDT is PIM's, such as a Graft. Every PE gets it, and must not route it.
        var (isIPv4, packet) = (gre.Type == InnerHeader.IPv4Type, payload.Slice(gre.Length, inner.Length).ToArray());
        if (inner.GroupMac is null && packet[isIPv4 ? 9 : 6] != HostPacket.Pim) return ForwarderDrop.NoTunnel;
        domain.Receive(inner.GroupMac ?? (isIPv4 ? PimRouters : Pim6Routers), gre.Type, packet);
        return null;
    }

    /// <summary>Whether a frame to a public interface's MAC address is MPLS in GRE for this machine, and so no tunnel's.</summary>
    public bool IsLabeled(byte[] frame) => terminals.Count > 0
        && OuterHeader.Read(frame) is { Protocol: TunnelProtocol.Gre, Fault: null } outer && terminals.Contains(outer.Local)
        && frame.AsSpan(outer.Payload) is [0, 0, MplsType >> 8, MplsType & 0xFF, ..];

    /// <summary>Routes what is inside such a frame in the VPN instance of its label, or passes it on under another.</summary>
    public ForwarderDrop? TakeLabeled(byte[] frame)
    {
        var outer = OuterHeader.Read(frame).GetValueOrDefault();
        if (frame.AsSpan(outer.Payload)[GreSize..] is not { Length: > DomainDevice.LabelSize } labeled) return ForwarderDrop.Malformed;
        var entry = BinaryPrimitives.ReadUInt32BigEndian(labeled);
        var (label, ttl) = ((int)(entry >> 12), (byte)entry);
        if ((entry & BottomOfStack) == 0) return ForwarderDrop.Unsupported;
        var type = labeled[DomainDevice.LabelSize] >> 4 == 4 ? InnerHeader.IPv4Type : InnerHeader.IPv6Type;
        if (InnerHeader.Read(type, labeled[DomainDevice.LabelSize..]) is not { GroupMac: null } inner) return ForwarderDrop.Malformed;
        var packet = labeled.Slice(DomainDevice.LabelSize, inner.Length);
        if (Labels.TryGetValue(label, out var hop))
            return ttl <= 1 ? ForwarderDrop.TtlExpired : SendLabeled(outer.Local, hop, (byte)(ttl - 1), inner.Dscp, packet);
        if (domains.GetValueOrDefault(InterfaceName.OfLabel(label)) is not { Row.IsUp: true } domain) return ForwarderDrop.NoTunnel;
        domain.Receive(domain.Tunnel.Mac, type, packet);
        return null;
    }

    private LabeledHop? HopTo(InterfaceName tunnel, ReadOnlySpan<byte> packet)
    {
        var to = Address.Read(packet[0] >> 4 == 4 ? packet[16..20] : packet[24..40]);
        for (var length = to.Family.AddressBits; length >= 0; length--)
        {
            if (Routes.TryGetValue((tunnel, new(to.Masked(length), length)), out var hop)) return hop;
        }

        return null;
    }

    private ForwarderDrop? SendLabeled(Address source, LabeledHop hop, byte ttl, byte dscp, ReadOnlySpan<byte> packet)
    {
        if (stack.DeviceTowards(hop.Router) is not { } way) return ForwarderDrop.PortFailed;
        if (OuterHeaderSize + GreSize + DomainDevice.LabelSize + packet.Length > way.Mtu) return ForwarderDrop.TooBig;
        byte[] gre = [0, 0, MplsType >> 8, MplsType & 0xFF, 0, 0, 0, 0, .. packet];
        BinaryPrimitives.WriteUInt32BigEndian(gre.AsSpan(GreSize), (uint)hop.Label << 12 | BottomOfStack | ttl);
        stack.SendBy(way.Device, Outer(source, hop.Router, dscp, gre));
        return null;
    }

    private IpPacket Outer(Address source, Address destination, byte dscp, byte[] gre) => IpPacket.Of(
        new(source, destination, (byte)TunnelProtocol.Gre, gre) { HopLimit = OuterHopLimit, Dscp = dscp },
        (ushort)Interlocked.Increment(ref lastId));

    private sealed record Domain(DomainDevice Row, MemoryPort Tunnel, MemoryPort ProviderSide, TunnelCounts Counts)
    {
        public void Receive(MacAddress to, ushort type, ReadOnlySpan<byte> packet)
        {
            byte[] frame = [.. new byte[TypeOffset], (byte)(type >> 8), (byte)type, .. packet];
            to.Write(frame);
            ProviderSide.Mac.Write(frame.AsSpan(6));
            Counts.AddIn(packet.Length);
            Tunnel.Receive(frame);
        }
    }
}
