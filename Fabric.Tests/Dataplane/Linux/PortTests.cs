using System.Net;
using System.Net.Sockets;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class PortTests
{
    [NeedsFact(Needs.Namespaces)]
    public void Carrier_mtu_and_address_changes_are_reported()
    {
        using var rig = new LinuxRig();
        Assert.True(rig.Platform.Send(A, Frames.Data(Frames.Sample("IPv4"))));
        rig.Expect(A, Frames.Data(Frames.Sample("IPv4")));
        Assert.Contains("ALLMULTI", rig.Router.Ip("link show port1"));

        rig.Unplug(A);
        rig.Router.Ip("link set port2 mtu 9000 address 02:00:00:00:00:07");
        rig.Router.Run(() => rig.Platform.SetInterface(C, enabled: false, []));

        Eventually(() => !rig.Heard.Ports[A].HasCarrier && !rig.Heard.Ports[C].HasCarrier);
        Eventually(() => rig.Heard.Ports[B] is { Mtu: 9000, Mac.Bits: 0x0200_0000_0007, HasCarrier: true });
        Assert.False(rig.Platform.Send(A, Frames.Data(Frames.Sample("IPv4"))));
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_device_that_is_created_again_gets_its_addresses_and_its_forwarder_back()
    {
        using var rig = new LinuxRig();
        var channel = Frames.Sample("IPv6");
        rig.SetInterface(A, "10.0.1.1/24", "2001:db8:1::1/64");
        rig.Set(channel, Replica.Routed(B));

        rig.Router.Ip("link delete port1");
        Eventually(() => rig.Heard.Ports[A] == PortStatus.Missing(A));
        rig.Plug(A);
        Eventually(() => rig.Heard.Ports[A].HasCarrier);
        rig.Table.SetPort(A, rig.Table.Ports[A] with { Device = rig.Heard.Ports[A].Device });
        rig.Inject(A, Frames.Data(channel));

        rig.Expect(B, Frames.Data(channel, 63, from: rig.MacOf(B)));
        Assert.Equal(["10.0.1.1/24", "2001:db8:1::1/64"], Addresses(rig, "port1 scope global"));
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_port_has_exactly_its_addresses_besides_those_of_others_even_after_a_flap_or_a_restart()
    {
        using var rig = new LinuxRig();
        rig.SetInterface(A, "10.0.1.1/24", "10.0.7.1/24", "2001:db8:1::1/64", "2001:db8:7::1/64");
        rig.Router.Ip("address add 10.0.7.9/24 dev port1");
        rig.Restart();

        rig.SetInterface(A, "10.0.1.1/24", "2001:db8:1::1/80", "fe80::1/64");

        string[] expected = ["10.0.1.1/24", "10.0.7.9/24", "2001:db8:1::1/80", "fe80::1/64"];
        Assert.Equal(expected, Addresses(rig, "port1"));
        rig.Router.Ip("link set port1 down", "link set port1 up");
        Eventually(() => Addresses(rig, "port1").SequenceEqual(expected));
    }

    [NeedsFact(Needs.Namespaces)]
    public void Each_loopback_has_its_own_addresses_on_lo()
    {
        using var rig = new LinuxRig();
        var (zero, one) = (InterfaceName.Parse("LoopBack0"), InterfaceName.Parse("LoopBack1"));
        rig.SetInterface(zero, "1.1.1.1/32", "2001:db8::1/128");
        rig.SetInterface(one, "2.2.2.2/32", "2001:db8::2/128");
        rig.Restart();

        rig.Router.Run(() => rig.Platform.SetInterface(zero, enabled: false, [Prefix.Parse("1.1.1.1/32")]));

        Assert.Equal(["127.0.0.1/8", "2.2.2.2/32", "2001:db8::2/128", "::1/128"], Addresses(rig, "lo"));
    }

    [NeedsTheory(Needs.Namespaces), InlineData("10.0.2.100", "10.0.2.1/24"), InlineData("2001:db8:2::100", "2001:db8:2::1/64")]
    public void The_kernel_routes_unicast_between_ports(string destination, string subnet)
    {
        using var rig = new LinuxRig();
        var address = IPAddress.Parse(destination);
        rig.AddressHost(1);
        rig.SetInterface(A, "10.0.1.1/24", "2001:db8:1::1/64");
        rig.SetInterface(B, subnet);
        rig.Router.Ip($"neighbour add {destination} lladdr {Frames.HostMac} dev port2");
        using var socket = rig.Hosts.Run(() => new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp));

        socket.SendTo("unicast"u8, new IPEndPoint(address, 5000));

        Eventually(() => rig.Collect(B).Any(frame => frame.AsSpan().EndsWith("unicast"u8)));
    }

    [NeedsTheory(Needs.Namespaces), InlineData("IPv4"), InlineData("IPv6")]
    public void What_a_linux_host_leaves_to_offload_arrives_segmented_and_with_valid_checksums(string family)
    {
        const int UdpLevel = 17, SegmentSize = 103;
        using var rig = new LinuxRig();
        var (channel, group) = (Frames.Sample(family), Frames.Sample(family).Group.ToIPAddress());
        rig.AddressHost(1);
        rig.Set(channel, Replica.Routed(B));
        using var socket = rig.Hosts.Run(() => new Socket(group.AddressFamily, SocketType.Dgram, ProtocolType.Udp));
        socket.SetSocketOption(channel.Family.Pick(SocketOptionLevel.IP, SocketOptionLevel.IPv6), SocketOptionName.MulticastTimeToLive, 9);
        socket.SetRawSocketOption(UdpLevel, SegmentSize, BitConverter.GetBytes(1000));

        foreach (var size in new[] { 100, 3000 }) socket.SendTo(Enumerable.Repeat((byte)7, size).ToArray(), new IPEndPoint(group, 5000));

        List<byte[]> frames = [];
        Eventually(() => (frames = [.. frames, .. rig.Collect(B)]).Count == 4);
        var (addresses, udp) = channel.Family.Pick((26, 34), (22, 54));
        Assert.All(frames, frame =>
            Assert.Equal(0, Frames.Checksum([0, Frames.Udp, .. Frames.Word(frame.Length - udp), .. frame[addresses..]])));
    }

    private static List<string> Addresses(LinuxRig rig, string filter) =>
    [
        .. rig.Router.Ip($"address show dev {filter}").Split('\n', StringSplitOptions.TrimEntries)
            .Where(line => line.StartsWith("inet", StringComparison.Ordinal) && !line.Contains("tentative"))
            .Select(line => line.Split(' ')[1]).Order(StringComparer.Ordinal),
    ];
}
