using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;

namespace Fabric.Dataplane.Linux.Netlink;

/// <summary>A next hop, which is not alive while its device is down or has no carrier.</summary>
internal readonly record struct KernelHop(DeviceHop Hop, bool IsAlive)
{
    private const byte Dead = 1, LinkDown = 16;

    public static KernelHop Blackhole(Family family) => new(new(0, Address.Any(family)), true);

    public static KernelHop Of(int device, Address gateway, uint flags) => new(new(device, gateway), (flags & (Dead | LinkDown)) == 0);

    /// <summary>The kernel gives a weight as one less than it is.</summary>
    public KernelHop Weighing(int lessOne) => this with { Hop = Hop with { Weight = lessOne + 1 } };
}

/// <summary>A route of the main table. If it names a nexthop object, the kernel may leave out its hops.</summary>
internal sealed record KernelRoute(Prefix Prefix, byte Protocol, uint Metric, uint Nexthop, KernelHop[] Hops);

internal static class KernelRoutes
{
    private const ushort Destination = 1, Device = 4, Gateway = 5, Metric = 6, Multipath = 9, Via = 18, Nexthop = 30;
    private const byte MainTable = 254, Universe = 0, OnLink = 253, AnyScope = 255, Connected = 2;
    private const byte Unicast = 1, Blackhole = 6, Unreachable = 7, Prohibit = 8, HopHeaderSize = 8;
    private const uint Cached = 0x200;

    extension(NetlinkSocket netlink)
    {
        public List<KernelRoute> AllRoutes() => netlink.Dump(MessageType.GetRoute, NetlinkRequest.With(default(Header)), Read);

        /// <summary>The device that a packet to another host would leave by, or 0.</summary>
        public int DeviceTowards(Address destination)
        {
            var (family, device) = (destination.Family, 0);
            var header = default(Header) with { Family = KernelFamily.Of(family), Length = (byte)family.AddressBits };
            netlink.Execute(MessageType.GetRoute, NetlinkRequest.With(header).AddAddress(Destination, destination), reply: message =>
                device = message.Header<Header>().Type == Unicast ? message.AttributesAfter<Header>().Number<int>(Device) : 0);
            return device;
        }

        public Errno AddRoute(Prefix prefix, byte protocol, uint metric, IReadOnlyList<DeviceHop> hops, bool replace)
        {
            var type = hops.All(hop => hop is { Device: 0, Gateway.IsAny: true }) ? Blackhole : Unicast;
            var scope = type == Unicast && hops.All(hop => hop.Gateway.IsAny) ? OnLink : Universe;
            var request = About(prefix, protocol, metric, scope, type);
            if (type == Unicast && hops is [var only]) AddGateway(request.Add(Device, only.Device), prefix.Family, only.Gateway);
            else if (type == Unicast) request.AddBytes(Multipath, WriteHops(prefix.Family, hops));
            var ifPresent = replace ? MessageFlags.Replace : MessageFlags.Exclusive;
            return netlink.Execute(MessageType.NewRoute, request, MessageFlags.Create | ifPresent);
        }

        public void Delete(KernelRoute route) => netlink
            .Execute(MessageType.DeleteRoute, About(route.Prefix, route.Protocol, route.Metric, AnyScope, type: 0))
            .Check($"remove the route to {route.Prefix}", Errno.NoSuchProcess);
    }

    /// <summary>Null for what is not a plain unicast route of the main table, and for connected routes.</summary>
    public static KernelRoute? Read(NetlinkMessage message)
    {
        var header = message.Header<Header>();
        if (KernelFamily.Read(header.Family) is not { } family || (header.Flags & Cached) != 0) return null;
        if (header is not { Table: MainTable, SourceLength: 0, Tos: 0, Protocol: not Connected }) return null;
        if (header.Type is not (Unicast or Blackhole or Unreachable or Prohibit)) return null;

        var attributes = message.AttributesAfter<Header>();
        var destination = attributes.AddressAt(Destination) ?? Address.Any(family);
        if (destination.Family != family) return null;
        KernelHop[] hops = header.Type != Unicast ? [KernelHop.Blackhole(family)]
            : attributes.Number<int>(Device) is not 0 and var device ? [KernelHop.Of(device, GatewayOf(attributes, family), header.Flags)]
            : ReadHops(attributes[Multipath], family);
        var prefix = new Prefix(destination, header.Length);
        return new(prefix, header.Protocol, attributes.Number<uint>(Metric), attributes.Number<uint>(Nexthop), hops);
    }

    private static NetlinkRequest About(Prefix prefix, byte protocol, uint metric, byte scope, byte type) => NetlinkRequest
        .With(new Header(KernelFamily.Of(prefix.Family), (byte)prefix.Length, 0, 0, MainTable, protocol, scope, type, 0))
        .AddAddress(Destination, prefix.Address)
        .Add(Metric, metric);

    // A gateway of the other family (RFC 8950) comes after a two-byte family number.
    private static Address GatewayOf(Attributes attributes, Family family) =>
        attributes.AddressAt(Gateway) ?? (attributes[Via] is { Length: 6 or 18 } via ? Address.Read(via[2..]) : Address.Any(family));

    private static NetlinkRequest AddGateway(NetlinkRequest request, Family family, Address gateway) => gateway.IsAny ? request
        : gateway.Family == family ? request.AddAddress(Gateway, gateway)
        : request.AddBytes(Via, [KernelFamily.Of(gateway.Family), 0, .. gateway.ToIPAddress().GetAddressBytes()]);

    private static KernelHop[] ReadHops(ReadOnlySpan<byte> bytes, Family family)
    {
        List<KernelHop> hops = [];
        while (MemoryMarshal.TryRead<HopHeader>(bytes, out var hop))
        {
            hops.Add(KernelHop.Of(hop.Device, GatewayOf(new(bytes[HopHeaderSize..hop.Length]), family), hop.Flags).Weighing(hop.Weight));
            bytes = bytes[NetlinkMessage.Align(hop.Length)..];
        }

        return [.. hops];
    }

    private static ReadOnlySpan<byte> WriteHops(Family family, IReadOnlyList<DeviceHop> hops)
    {
        var all = new NetlinkRequest();
        foreach (var hop in hops)
        {
            var gateway = AddGateway(new(), family, hop.Gateway).Bytes;
            var header = new HopHeader((ushort)(HopHeaderSize + gateway.Length), 0, 0, hop.Device);
            all.Append(NetlinkRequest.With(header).Bytes).Append(gateway);
        }

        return all.Bytes;
    }

    /// <summary>struct rtmsg.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(
        byte Family, byte Length, byte SourceLength, byte Tos, byte Table, byte Protocol, byte Scope, byte Type, uint Flags);

    /// <summary>struct rtnexthop.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct HopHeader(ushort Length, byte Flags, byte Weight, int Device);
}
