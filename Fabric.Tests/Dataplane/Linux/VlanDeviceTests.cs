using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.Rig;
using static Fabric.Tests.Dataplane.Switch;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class VlanDeviceTests
{
    [NeedsFact(Needs.Namespaces | Needs.Ping)]
    public void Linux_hosts_ping_the_vlan_interfaces_and_each_other_while_no_process_runs()
    {
        using var rig = new LinuxRig();
        using var far = new TestNamespace();
        rig.AsSwitch(isRouted: true);
        rig.SetInterface(Vlan10, "10.0.1.1/24", "2001:db8:1::1/64");
        rig.SetInterface(Vlan20, "10.0.3.1/24", "2001:db8:3::1/64");
        rig.AddressHost(1);
        rig.Hosts.Ip($"link set host3 netns {far.Name}");
        far.Ip(
            "link set host3 up", "address add 10.0.3.100/24 dev host3", "address add 2001:db8:3::100/64 dev host3 nodad",
            "route add default via 10.0.3.1", "route add default via 2001:db8:3::1");

        rig.Platform.Dispose();

        foreach (var (address, ttl) in new[] { ("10.0.1.1", 64), ("2001:db8:1::1", 64), ("10.0.3.100", 63), ("2001:db8:3::100", 63) })
            Assert.Contains($"ttl={ttl}", Ping(address));

        string Ping(string to) => TestNamespace.Execute("ip", ["netns", "exec", rig.Hosts.Name, "ping", "-c1", "-w30", "-s3000", to]);
    }

    [NeedsFact(Needs.Namespaces)]
    public void Two_cards_learn_addresses_together()
    {
        using var rig = new LinuxRig();
        rig.AsSwitch().Platform.Dispose();
        var rows = LinuxRig.Devices.ToDictionary(port => port.Key, port => rig.Heard.Ports[port.Key]);
        using var first = rig.Open(LinuxRig.Chassis, 1, new() { [A] = "port1", [B] = "port2" });
        using var second = rig.Open(LinuxRig.Chassis, 2, new() { [C] = "port3" });
        foreach (var card in new[] { first, second })
        {
            // The second card numbers its rows in another order.
            foreach (var (name, device, mac, mtu, _) in rows.Values.Reverse())
                card.Forwarder.SetPort(name, new(device, mac, mtu, default, IsLocal: card == (name == C ? second : first), Pvid: 10));
            card.Forwarder.SetVlan(10, new([new(A, IsTagged: false), new(B, IsTagged: false), new(C, IsTagged: false)], IsRouted: false));
        }

        var (there, back) = (Unicast(Station(1), Station(2)), Unicast(Station(2), Station(1)));
        rig.Passes(A, there, b: there, c: there);
        rig.Passes(C, back, a: back);
        rig.Passes(A, there, c: there);
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_deleted_device_comes_back_with_its_addresses_and_removal_leaves_nothing()
    {
        using var rig = new LinuxRig();
        rig.AsSwitch(isRouted: true);
        rig.SetInterface(A);
        rig.SetInterface(Vlan10, "10.0.1.1/24");
        var before = rig.Heard.Ports[Vlan10];
        Assert.Contains("PROMISC", rig.Router.Ip("link show port1"));

        rig.Router.Ip("link delete vlan10");

        Recorder.Eventually(() => rig.Heard.Ports[Vlan10] is { HasCarrier: true } now && now.Device != before.Device);
        Assert.Equal(before.Mac, rig.MacOf(Vlan10));
        Assert.Contains("10.0.1.1/24", rig.Router.Ip("address show vlan10"));
        rig.Platform.Dispose();
        rig.Router.Run(() => LinuxPlatform.Remove(LinuxRig.Chassis, 1, LinuxRig.Devices));
        Assert.DoesNotMatch("vlan10|vlan20|PROMISC", rig.Router.Ip("link"));
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_device_of_somebody_elses_with_the_same_name_is_left_alone()
    {
        using var rig = new LinuxRig();
        rig.Router.Ip("link add vlan10 type veth peer name theirs");

        var refusal = Assert.Throws<PlatformException>(() =>
            rig.OnMachine(() => rig.Platform.OwnVlanInterfaces([new(Vlan10, []), new(Vlan20, [])])));

        Assert.Contains("Vlan-interface10 needs the device name 'vlan10', which is taken", refusal.Message);
        Recorder.Eventually(() => rig.Heard.Ports.ContainsKey(Vlan20));
        Assert.DoesNotContain(Vlan10, rig.Heard.Ports.Keys);
        rig.OnMachine(() => rig.Platform.OwnVlanInterfaces([]));
        Assert.Contains("vlan10@theirs", rig.Router.Ip("link"));
    }
}
