using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Vpns;
using Fabric.Tests.Support;

namespace Fabric.Tests.Dataplane.Linux;

/// <summary>The first two ports are in a VPN instance. Its name has the characters that a path or a shell would take for its own.</summary>
public sealed class VpnStackTests : IDisposable
{
    // Removing a card of the usual chassis, as other tests do meanwhile, would remove its instances too.
    private readonly uint chassis = (uint)Random.Shared.Next();
    private readonly string vpn = $"../{Guid.NewGuid().ToString()[..8]}$*";
    private LinuxRig rig;
    private IHostStack stack;
    private Recorder heard;

    private string Space => VpnSpace.NameOf(chassis, vpn);

    [NeedsFact(Needs.Namespaces)]
    public void The_instance_answers_on_its_ports_with_no_process_alive_and_the_public_network_does_not()
    {
        Start();
        rig.AddressHost(1);
        rig.Platform.Dispose();
        foreach (var address in (string[])["10.0.1.1", "10.0.2.1", "2001:db8:1::1"])
            TestNamespace.Execute("ip", ["netns", "exec", rig.Hosts.Name, "ping", "-c1", "-w30", address]);
        Assert.DoesNotContain("10.0.1.1", rig.Router.Ip("address show"));
    }

    [NeedsFact(Needs.Namespaces)]
    public void Routes_go_in_and_come_out_by_the_ports_own_devices_and_outlast_the_card()
    {
        Start();
        var hop = new DeviceHop(rig.Heard.Ports[Rig.B].Device, Address.Parse("10.0.2.9"));
        stack.SetRoute(Prefix.Parse("10.7.0.0/16"), 60, [hop]);
        Recorder.Eventually(() => Inside("route").Contains("10.7.0.0/16 via 10.0.2.9 dev port2"));
        Inside("route add 10.8.0.0/16 via 10.0.2.9");
        Recorder.Eventually(() => heard.Routes.GetValueOrDefault(Prefix.Parse("10.8.0.0/16"))?.Hops is [var only] && only == hop);
        Assert.Empty(rig.Heard.Routes);

        rig.Restart();
        Open();
        Assert.Equal([Prefix.Parse("10.7.0.0/16")], stack.InstalledRoutes());
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_shadow_follows_its_ports_carrier_and_goes_when_the_port_returns_to_the_public_network()
    {
        Start();
        rig.Unplug(Rig.A);
        Recorder.Eventually(() => Inside("link show port1").Contains("NO-CARRIER"));
        rig.SetInterface(Rig.B, "10.0.2.1/24");
        Assert.DoesNotContain("port2", Inside("link"));
        rig.AddressHost(2);
        TestNamespace.Execute("ip", ["netns", "exec", rig.Hosts.Name, "ping", "-c1", "-w30", "10.0.2.1"]);
    }

    public void Dispose() => rig?.Dispose();

    private void Start()
    {
        rig = new(chassis: $"{chassis:x8}");
        Open();
    }

    private void Open() => rig.OnMachine(() =>
    {
        rig.Platform.OpenInstance(vpn, opened => ((stack, heard) = (opened, new())).heard);
        foreach (var (port, n) in new[] { (Rig.A, 1), (Rig.B, 2) })
            rig.Platform.SetInterface(port, true, [Prefix.Parse($"10.0.{n}.1/24"), Prefix.Parse($"2001:db8:{n}::1/64")], vpn);
    });

    private string Inside(string command) => TestNamespace.Execute("ip", ["-n", Space, .. command.Split(' ')]);
}
