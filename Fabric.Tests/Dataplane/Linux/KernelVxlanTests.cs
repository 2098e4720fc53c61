using System.Net;
using System.Net.Sockets;
using Fabric.Tests.Support;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class KernelVxlanTests
{
    [NeedsTheory(Needs.Namespaces | Needs.Ethtool), InlineData("IPv4"), InlineData("IPv6")]
    public void Multicast_and_unicast_pass_both_ways_between_a_circuit_and_the_kernel_s_own_VXLAN_device(string family)
    {
        using var rig = new LinuxRig();
        using var site = new TestNamespace();
        var vtep = new Vtep(rig, family, playsGateway: false);
        var far = vtep.AddressOf(Vtep.East);
        rig.Hosts.Run(() => File.WriteAllText("/proc/sys/net/ipv6/conf/host2/disable_ipv6", "0"));
        rig.Hosts.Ip(
            $"address add {vtep.Gateway.Address}{vtep.Gateway.Family.Pick("/24", "/64 nodad")} dev host2",
            $"address add {far}{vtep.Gateway.Family.Pick("", " nodad")} dev host2",
            $"link add far type vxlan id {Vtep.Vni} local {far} remote {vtep.Gateway.Router} dstport 4789",
            "address add 192.0.2.1/24 dev far", "link set far up", $"link set host3 netns {site.Name}");
        site.Ip("address add 192.0.2.2/24 dev host3", "link set host3 up");

        // A veth pair hands over checksums that are still to be made, where a cable would not.
        TestNamespace.Execute("ip", ["netns", "exec", rig.Hosts.Name, "ethtool", "-K", "far", "tx", "off"]);
        using var there = rig.Hosts.Run(() => Member("192.0.2.1"));
        using var here = site.Run(() => Member("192.0.2.2"));
        foreach (var (from, to, address) in new[] { (here, there, "192.0.2.1"), (there, here, "192.0.2.2") })
        {
            Passes(from, to, "239.1.2.3");
            Passes(from, to, address);
        }
    }

    private static UdpClient Member(string address)
    {
        var socket = new UdpClient(5000) { MulticastLoopback = false };
        socket.JoinMulticastGroup(IPAddress.Parse("239.1.2.3"), IPAddress.Parse(address));
        var own = IPAddress.Parse(address).GetAddressBytes();
        socket.Client.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, own);
        return socket;
    }

    private static void Passes(UdpClient from, UdpClient to, string address)
    {
        var payload = System.Text.Encoding.ASCII.GetBytes(address.PadRight(1000, '.'));
        IPEndPoint sender = null;
        Recorder.Eventually(() =>
        {
            if (to.Available == 0) from.Send(payload, new IPEndPoint(IPAddress.Parse(address), 5000));
            return to.Client.Poll(TimeSpan.FromMilliseconds(100), SelectMode.SelectRead) && to.Receive(ref sender).SequenceEqual(payload);
        });
    }
}
