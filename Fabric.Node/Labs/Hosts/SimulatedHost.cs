using Fabric.Dataplane.Memory.Stack;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Labs.Hosts;

/// <summary>
/// A host that puts on its wire what Linux would: its streams, IGMP and MLD for the families that it has addresses in,
/// and answers to ARP, ND and ping.
/// </summary>
internal sealed class SimulatedHost : IHost
{
    private static readonly Address SolicitedNodes = Address.Parse("ff02::1:ff00:0");

    private readonly Network network;
    private readonly Plug plug;
    private readonly MacAddress mac;
    private readonly Dictionary<Family, GroupMember> members = [];
    private readonly Adapter device;
    private readonly IpStack unicast;

    private SimulatedHost(LabHost host, Network network)
    {
        (this.network, plug, mac) = (network, network.Plugs[host.End], host.End.Mac);
        device = new(network, plug, mac, host.Speaks(Family.IPv6) ? [.. host.Addresses, new(mac.LinkLocal, 64)] : host.Addresses);
        unicast = new(network.Clock, isRouter: false, isLoopback: _ => false, deliver: _ => { });
        unicast.Add(device);
        foreach (var gateway in host.Gateways)
            unicast.Routes.Installed.Set(new(Address.Any(gateway.Family), 0), 0, [new(device.Device, gateway)]);

        foreach (var family in Families.Both.Where(host.Speaks))
        {
            var source = family is Family.IPv4 ? host.SourceAddress(family) : mac.LinkLocal;
            members[family] = new(network.Clock, family, host.Versions[family], report => Transmit(report.From(source)));
        }

        if (!members.TryGetValue(Family.IPv6, out var listener)) return;
        foreach (var address in host.Addresses.Select(own => own.Address).Where(own => own.Family is Family.IPv6).Append(mac.LinkLocal))
            listener.SetFilter(SolicitedNodes.Plus((uint)address.Low & 0xFF_FFFF), SourceFilter.Everything);

        // Linux announces its IPv6 groups again when carrier returns, and not its IPv4 ones.
        plug.CarrierChanged = hasCarrier =>
        {
            if (hasCarrier) listener.AnnounceAll();
        };
    }

    public static void Attach(LabHost host, Network network)
    {
        var stack = new SimulatedHost(host, network);
        stack.plug.Receive = stack.Receive;
        network.Attach(host, stack);
    }

    public void SetFilter(Address group, SourceFilter filter) => members[group.Family].SetFilter(group, filter);

    public void Send(Channel channel, StreamShape shape, DataPacket packet) => Transmit(packet.ToDatagram(channel, shape));

    private void Transmit(Datagram packet) => network.Transmit(plug, IpFrame.Write(packet, mac));

    private void Receive(byte[] frame)
    {
        unicast.Receive(device, frame);
        if (!DataPacket.IsUntagged(frame) || IpFrame.Parse(frame).Value is not { } packet || !MembershipMessage.IsIn(packet)) return;
        if (!members.TryGetValue(packet.Family, out var member)) return;
        switch (MembershipMessage.Parse(packet).Value)
        {
            // RFC 9777, 6.2: an MLD query comes from a link-local address, with a hop limit of 1 and Router Alert.
            case Query query when packet is { Family: Family.IPv4 } or { Source.IsLinkLocal: true, Ttl: 1, HasRouterAlert: true }:
                member.OnQuery(query);
                break;
            case Report report:
                member.OnReport(report);
                break;
        }
    }

    private sealed record Adapter(Network Network, Plug Plug, MacAddress Mac, IReadOnlyList<Prefix> Addresses) : IRoutedDevice
    {
        /// <summary>Any name will do for the only interface there is.</summary>
        public InterfaceName Name { get; } = InterfaceName.Parse("Ethernet0/0/0");

        public int Device => 1;

        public int Mtu => End.Mtu;

        public bool IsUp => Plug.HasCarrier;

        public bool TrySend(byte[] frame)
        {
            Network.Transmit(Plug, frame);
            return true;
        }
    }
}
