using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;
using static Fabric.Dataplane.Linux.Ebpf.Layout;

namespace Fabric.Dataplane.Linux.Domains;

/// <summary>The maps of domain.h, which all the cards of a chassis share.</summary>
internal sealed class DomainRows(CardProgram program)
{
    private readonly BpfTable<StreamKey, IPv4> streams = new(program[StreamMap]);
    private readonly BpfTable<RouteKey, Hop> routes = new(program[RouteMap]);
    private readonly BpfTable<int, Hop> labels = new(program[LabelMap]);
    private readonly BpfTable<IPv4, (int Device, int Mtu)> ways = new(program[WayMap]);
    private readonly BpfTable<IPv4, int> terminals = new(program[TerminalMap]);
    private Copy? copy;

    public List<int> Labels => [.. labels.Keys().Order()];

    /// <summary>Those that a route or a label leads to.</summary>
    public IReadOnlyCollection<Address> Routers => Known.Routers.Keys;

    private Span<Tunnel> Rows => program[DomainMap].Values<Tunnel>();

    private Copy Known => copy ??= Read();

    /// <summary>For when another card may have written the maps.</summary>
    public void Forget() => copy = null;

    public TunnelCounters CountersOf(InterfaceName tunnel) => Rows[tunnel.Index].Counters;

    public List<Channel> StreamsOf(InterfaceName tunnel) => [.. Known.StreamsOf(tunnel.Index)];

    public List<Prefix> RoutesOf(InterfaceName tunnel) => [.. Known.RoutesOf(tunnel.Index).Keys];

    public void SetDomain(DomainDevice domain, Link device, Link providerSide) => Rows[domain.Name.Index].Write(
        TunnelProtocol.Gre, domain.Source, domain.Group, device.Index, device.Mac,
        new(domain.IsUp ? providerSide.Index : 0, domain.OuterMtu));

    /// <summary>Removes every other domain. Its row goes last, so that a process that dies here leaves nothing behind unseen.</summary>
    public void Keep(ICollection<InterfaceName> tunnels)
    {
        var present = Enumerable.Range(0, Rows.Length).Where(row => Rows[row].Device != 0).Select(InterfaceName.OfMTunnel);
        foreach (var gone in present.Except(tunnels))
        {
            Volatile.Write(ref Rows[gone.Index].Way, 0);
            foreach (var stream in StreamsOf(gone)) SetDataGroup(gone, stream, null);
            foreach (var prefix in RoutesOf(gone)) SetRoute(gone, prefix, null);
            Rows[gone.Index] = default;
        }
    }

    public void SetTerminals(IEnumerable<Address> all) => terminals.Match(all.Distinct().ToDictionary(IPv4.Of, _ => 1));

    public void SetDataGroup(InterfaceName tunnel, Channel stream, Address? group)
    {
        var known = Known.StreamsOf(tunnel.Index);
        streams.Change(StreamKey.Of(tunnel, stream), group is { } given ? IPv4.Of(given) : null);
        if (group is null) known.Remove(stream);
        else known.Add(stream);
    }

    public void SetRoute(InterfaceName tunnel, Prefix prefix, LabeledHop? hop)
    {
        var known = Known.RoutesOf(tunnel.Index);
        routes.Set(RouteKey.Of(tunnel, prefix), Hop.Of(hop));
        Move(known.Remove(prefix, out var old) ? old : null, hop?.Router);
        if (hop is { Router: var router }) known[prefix] = router;
    }

    public void SetLabel(int label, LabeledHop? hop)
    {
        var old = labels.Find(label);
        copy ??= Read();
        labels.Change(label, Hop.Of(hop));
        Move(old?.Router.Address, hop?.Router);
    }

    public void SetWay(Address router, Way? way) => ways.Change(IPv4.Of(router), way is var (device, mtu, _) ? (device, mtu) : null);

    private void Move(Address? from, Address? to)
    {
        if (to is { } next) Known.Count(next, 1);
        if (from is { } old && Known.Count(old, -1) == 0) SetWay(old, null);
    }

    private Copy Read()
    {
        var read = new Copy();
        foreach (var key in streams.Keys()) read.StreamsOf(key.Domain).Add(new(key.Source.Address, key.Group.Address));
        foreach (var key in routes.Keys())
        {
            if (routes.Find(key) is { } hop) read.Count(read.RoutesOf(key.Domain)[key.Prefix] = hop.Router.Address, 1);
        }

        foreach (var hop in labels.Keys().Select(labels.Find).OfType<Hop>()) read.Count(hop.Router.Address, 1);
        foreach (var unused in ways.Keys().Where(router => !read.Routers.ContainsKey(router.Address))) ways.Set(unused, null);
        return read;
    }

    /// <summary>What the maps hold, by domain, so that no instance reads the rows of all the others.</summary>
    private sealed class Copy
    {
        private readonly Dictionary<int, HashSet<Channel>> streams = [];
        private readonly Dictionary<int, Dictionary<Prefix, Address>> routes = [];

        /// <summary>Each with the number of rows that lead to it.</summary>
        public Dictionary<Address, int> Routers { get; } = [];

        public HashSet<Channel> StreamsOf(int domain) => CollectionsMarshal.GetValueRefOrAddDefault(streams, domain, out _) ??= [];

        public Dictionary<Prefix, Address> RoutesOf(int domain) => CollectionsMarshal.GetValueRefOrAddDefault(routes, domain, out _) ??= [];

        public int Count(Address router, int change)
        {
            var rows = Routers[router] = Math.Max(0, Routers.GetValueOrDefault(router) + change);
            if (rows == 0) Routers.Remove(router);
            return rows;
        }
    }

    /// <summary>Four bytes in network order.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct IPv4(uint Bytes)
    {
        public Address Address => Address.Read(BitConverter.GetBytes(Bytes));

        public static IPv4 Of(Address address) => new(BinaryPrimitives.ReverseEndianness((uint)address.Low));
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Hop(IPv4 Router, int Label)
    {
        public static Hop? Of(LabeledHop? hop) => hop is var (router, label) ? new(IPv4.Of(router), label) : null;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct StreamKey(ushort Domain, ushort Family, NetworkAddress Source, NetworkAddress Group)
    {
        public static StreamKey Of(InterfaceName tunnel, Channel stream) =>
            new((ushort)tunnel.Index, stream.Family.Pick<ushort>(0, 1), NetworkAddress.Of(stream.Source), NetworkAddress.Of(stream.Group));
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct RouteKey(int Length, ushort Domain, ushort Family, NetworkAddress Network)
    {
        private const int Bits = 32 + 128;

        public Prefix Prefix => new(Network.Address, Length - Bits + Network.Address.Family.AddressBits);

        public static RouteKey Of(InterfaceName tunnel, Prefix prefix) => new(
            Bits - prefix.Family.AddressBits + prefix.Length, (ushort)tunnel.Index, prefix.Family.Pick<ushort>(0, 1),
            NetworkAddress.Of(prefix.Address));
    }
}
