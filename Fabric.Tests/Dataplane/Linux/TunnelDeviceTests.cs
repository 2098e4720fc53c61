using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Table;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.FarEnd;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class TunnelDeviceTests
{
    [NeedsTheory(Needs.Namespaces | Needs.Ping)]
    [InlineData("10.0.1.1/24", "10.0.1.2/24")]
    [InlineData("2001:db8:1::1/64", "2001:db8:1::2/64")]
    public void Two_kernels_ping_in_fragments_of_both_families_through_a_tunnel_while_no_process_runs(string near, string far)
    {
        using var rig = new LinuxRig();
        Dictionary<InterfaceName, string> ports = new() { [A] = "host1" };
        using var other = rig.Hosts.Run(() => LinuxPlatform.Open("0000beef", 1, ports, TimeProvider.System));
        var heard = new Recorder();
        rig.Hosts.Run(() => other.Start(heard));
        Configure(rig.Router, rig.Platform, rig.Heard, Prefix.Parse(near), Prefix.Parse(far), 1);
        Configure(rig.Hosts, other, heard, Prefix.Parse(far), Prefix.Parse(near), 2);
        rig.Platform.Dispose();
        other.Dispose();

        foreach (var to in new[] { "10.0.7.2", "2001:db8:7::2" })
            Assert.Contains("ttl=64", TestNamespace.Execute("ip", ["netns", "exec", rig.Router.Name, "ping", "-c1", "-w30", "-s3000", to]));

        static void Configure(TestNamespace space, IPlatform card, Recorder heard, Prefix own, Prefix remote, int host)
        {
            space.Run(() => card.SetInterface(A, enabled: true, [own]));
            space.Run(() => card.OwnTunnels([new(Tunnel, own.Family, own.Address, remote.Address)]));
            space.Run(() => card.SetInterface(Tunnel, true, [Prefix.Parse($"10.0.7.{host}/24"), Prefix.Parse($"2001:db8:7::{host}/64")]));
            Recorder.Eventually(() => heard.Ports.GetValueOrDefault(Tunnel) is { HasCarrier: true });
            foreach (var port in new[] { heard.Ports[A], heard.Ports[Tunnel] })
                card.Forwarder.SetPort(port.Name, new(port.Device, port.Mac, port.Mtu, port.Name, IsLocal: true));
        }
    }

    [NeedsFact(Needs.Namespaces)]
    public void Its_mtu_follows_the_ways_and_a_device_that_is_not_fabrics_is_no_way()
    {
        using var rig = new LinuxRig();
        var far = new FarEnd(rig, "IPv4");

        rig.Router.Ip("link set port2 mtu 1400");
        Recorder.Eventually(() => rig.Heard.Ports[Tunnel].Mtu == 1376);
        rig.Router.Ip("link set port2 mtu 1000");
        Recorder.Eventually(() => rig.Heard.Ports[Tunnel].Mtu == 1280);
        rig.Platform.Send(Tunnel, Frames.Data(Frames.Sample("IPv4"), size: 977));
        rig.ExpectDrops(ForwarderDrop.TooBig, 1);

        rig.Router.Ip("link add oob up type veth peer name lan", "link set lan up", $"route add {far.Address} dev oob");
        far.Becomes(TunnelState.NoRoute);
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_deleted_device_comes_back_and_removal_leaves_nothing()
    {
        using var rig = new LinuxRig();
        var far = new FarEnd(rig, "IPv4");
        var before = rig.Heard.Ports[Tunnel];

        rig.Router.Ip("link delete tunnel7");

        Recorder.Eventually(() => rig.Heard.Ports[Tunnel] is { HasCarrier: true } now && now.Device != before.Device);
        var data = Frames.Data(Frames.Sample("IPv4"));
        Assert.True(rig.Platform.Send(Tunnel, data));
        far.Gateway.Answer();
        far.Expect(data);
        rig.Platform.Dispose();
        rig.Router.Run(() => LinuxPlatform.Remove(LinuxRig.Chassis, 1, LinuxRig.Devices));
        Assert.DoesNotContain("tunnel7", rig.Router.Ip("link"));
    }
}
