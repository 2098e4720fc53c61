using System.Net;
using System.Net.Sockets;
using Fabric.Dataplane.Hosting;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.Recorder;

namespace Fabric.Tests.Dataplane.Linux;

/// <summary>A Linux host on a veth leaves segments and checksums to hardware that is not there.</summary>
public sealed class OffloadTests
{
    [NeedsTheory(Needs.Namespaces), InlineData("IPv4"), InlineData("IPv6")]
    public void A_punt_is_segmented_and_has_a_valid_checksum(string family)
    {
        const int UdpLevel = 17, SegmentSize = 103;
        using var rig = new LinuxRig();
        var group = Frames.Sample(family).Group;
        rig.AddressHost(1);
        using var socket = rig.Hosts.Run(() => new Socket(group.ToIPAddress().AddressFamily, SocketType.Dgram, ProtocolType.Udp));
        socket.SetRawSocketOption(UdpLevel, SegmentSize, BitConverter.GetBytes(1000));

        foreach (var size in new[] { 100, 3000 }) socket.SendTo(new byte[size], new IPEndPoint(group.ToIPAddress(), 5000));

        var misses = rig.Heard.Punts.Where(punt => punt.Reason is PuntReason.Miss).Select(punt => punt.Frame);
        Eventually(() => misses.Count() == 4);
        var (addresses, udp) = group.Family.Pick((26, 34), (22, 54));
        Assert.All(misses, frame =>
            Assert.Equal(0, Frames.Checksum([0, Frames.Udp, .. Frames.Word(frame.Length - udp), .. frame[addresses..]])));
    }

    [NeedsTheory(Needs.Namespaces), InlineData("IPv4"), InlineData("IPv6")]
    public void A_bfd_packet_has_a_valid_checksum(string family)
    {
        using var rig = new LinuxRig();
        var router = new Peer(rig, Rig.A, family).Router.ToIPAddress();
        rig.AddressHost(1);
        using var socket = rig.Hosts.Run(() => new Socket(router.AddressFamily, SocketType.Dgram, ProtocolType.Udp));

        socket.SendTo([1, 2, 3, 4], new IPEndPoint(router, 3784));

        Eventually(() => !rig.Heard.Unicasts.IsEmpty);
        var (source, destination, protocol, udp) = rig.Heard.Unicasts.Single();
        Assert.Equal(0, Frames.Checksum([.. Peer.Bytes(source), .. Peer.Bytes(destination), 0, protocol, 0, 12, .. udp]));
    }
}
