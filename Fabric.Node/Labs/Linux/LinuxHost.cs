using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Node.Labs.Hosts;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Membership;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Node.Labs.Linux;

/// <summary>A Linux IP stack in a namespace, driven through UDP sockets as an application would (RFC 3678).</summary>
internal sealed class LinuxHost : IHost
{
    private const int UdpSocket = 2, JoinGroup = 42, LeaveGroup = 45, JoinSourceGroup = 46, SetSourceFilter = 48;
    private const int StorageLength = 128;

    /// <summary>A socket's memberships count against net.core.optmem_max, which is 20 KB on older kernels.</summary>
    private const int GroupsOnASocket = 32;

    private readonly NetworkNamespace space;
    private readonly Lock gate;
    private readonly string name;
    private readonly int device;
    private readonly List<SafeFileHandle> sockets = [];
    private readonly Dictionary<Address, (SafeFileHandle Socket, bool IsJoined)> groups = [];
    private readonly Dictionary<Family, (SafeFileHandle Socket, int Groups)> newest = [];
    private readonly Dictionary<(Family, byte Ttl), SafeFileHandle> senders = [];
    private readonly byte[] payload = new byte[End.Mtu];

    public LinuxHost(LabHost host, NetworkNamespace space, Lock gate, Teardown teardown)
    {
        (this.space, this.gate, name) = (space, gate, host.Name);
        teardown.Add(Close);
        var eth = PatchPanel.DeviceOf(host.End);
        space.Configure(
        [
            "link set lo up",
            .. host.Addresses.Select(address => $"address replace {address} dev {eth}"),
            .. host.Gateways.Select((gateway, index) =>
                $"route add {Address.Any(gateway.Family)}/0 via {gateway} dev {eth} metric {index + 1}"),
        ]);
        using var netlink = space.Inside(() => new NetlinkSocket());
        device = netlink.FindLink(eth)!.Index;
    }

    /// <summary>Runs in the host's namespace, before it has its interface.</summary>
    public static void Tune(LabHost host)
    {
        new Sysctl("/proc/sys/net/ipv4/igmp_max_memberships").Write(int.MaxValue);
        new Sysctl("/proc/sys/net/ipv4/igmp_max_msf").Write(ushort.MaxValue);
        foreach (var device in (string[])["all", "default"])
        {
            // Forcing the newest version would keep the host from falling back to an older querier's, so that is 0.
            Sysctl.Of(Family.IPv4, device, "force_igmp_version").Write(host.Versions.IPv4 switch
            {
                MembershipVersion.V1 => 1,
                MembershipVersion.V2 => 2,
                _ => 0,
            });
            Sysctl.Of(Family.IPv6, device, "force_mld_version").Write(host.Versions.IPv6 is MembershipVersion.V2 ? 1 : 0);
            Sysctl.Of(Family.IPv6, device, "disable_ipv6").Write(host.Speaks(Family.IPv6) ? 0 : 1);
            Sysctl.Of(Family.IPv4, device, "rp_filter").Write(0);
            Sysctl.Of(Family.IPv4, device, "forwarding").Write(0);
        }
    }

    public void SetFilter(Address group, SourceFilter filter)
    {
        var (socket, isJoined) = groups.TryGetValue(group, out var known) ? known : (SocketWithRoom(group.Family), false);
        groups[group] = (socket, !filter.IsNothing);

        // Each request begins with the interface's index and the group: struct group_req, group_source_req and group_filter.
        byte[] request = [.. MemoryMarshal.AsBytes([device, 0]), .. Storage(group)];
        if (filter.IsNothing)
        {
            if (isJoined) Set(LeaveGroup, request);
            return;
        }

        if (!isJoined && filter.IsExclude) Set(JoinGroup, request);
        if (!isJoined && !filter.IsExclude) Set(JoinSourceGroup, [.. request, .. Storage(filter.Sources[0])]);
        if (isJoined || filter.Sources.Count > (filter.IsExclude ? 0 : 1))
        {
            var modeAndCount = MemoryMarshal.AsBytes([filter.IsExclude ? 0 : 1, filter.Sources.Count]);
            Set(SetSourceFilter, [.. request, .. modeAndCount, .. filter.Sources.SelectMany(Storage)]);
        }

        void Set(int option, byte[] value) => socket.SetOption(LevelOf(group.Family), option, value, filter.Sources.Count > 64
            ? $"give {name} {filter.Sources.Count} sources of {group} (raise net.ipv6.mld_max_msf and net.core.optmem_max)"
            : $"change {name}'s membership of {group}");
    }

    /// <summary>A packet that the kernel will not take, as on a link that is down, is lost like any other.</summary>
    public unsafe void Send(Channel channel, StreamShape shape, DataPacket packet)
    {
        if (!senders.TryGetValue((channel.Family, shape.Ttl), out var socket))
            senders[(channel.Family, shape.Ttl)] = socket = OpenSender(channel.Source, shape.Ttl);
        packet.WritePayload(payload);
        fixed (byte* to = Storage(channel.Group)) Libc.sendto(socket, payload, shape.Size, Libc.DontWait, to, StorageLength);
    }

    private static int LevelOf(Family family) => family.Pick(0, 41);

    /// <summary>A struct sockaddr_in or sockaddr_in6 in a struct sockaddr_storage.</summary>
    private static byte[] Storage(Address address)
    {
        var storage = new byte[StorageLength];
        MemoryMarshal.Write(storage, (ushort)KernelFamily.Of(address.Family));
        BinaryPrimitives.WriteUInt16BigEndian(storage.AsSpan(2), DataPacket.Port);
        address.Write(storage.AsSpan(address.Family.Pick(4, 8)));
        return storage;
    }

    private SafeFileHandle Open(Family family)
    {
        sockets.Add(space.Inside(() => Libc.OpenSocket(KernelFamily.Of(family), UdpSocket, $"{name}'s groups")));
        return sockets[^1];
    }

    private SafeFileHandle SocketWithRoom(Family family)
    {
        var (socket, count) = newest.TryGetValue(family, out var last) && last.Groups < GroupsOnASocket ? last : (Open(family), 0);
        newest[family] = (socket, count + 1);
        return socket;
    }

    private SafeFileHandle OpenSender(Address source, byte ttl)
    {
        const int SocketLevel = 1, ReuseAddress = 2, BindToIndex = 62;
        var (family, socket, attempt) = (source.Family, Open(source.Family), $"send from {name}");
        socket.SetOption(SocketLevel, ReuseAddress, 1, attempt);
        socket.SetOption(SocketLevel, BindToIndex, device, attempt);

        // IP_MULTICAST_TTL or IPV6_MULTICAST_HOPS, and IP_MULTICAST_LOOP or IPV6_MULTICAST_LOOP.
        socket.SetOption(LevelOf(family), family.Pick(33, 18), ttl, attempt);
        socket.SetOption(LevelOf(family), family.Pick(34, 19), 0, attempt);
        return Libc.bind(socket, Storage(source), StorageLength) == 0 ? socket : throw Errno.Last.Failure(attempt);
    }

    private void Close()
    {
        lock (gate) sockets.ForEach(socket => socket.Dispose());
    }
}
