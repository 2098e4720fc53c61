using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Table;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class InstallationTests
{
    private const string Chassis = LinuxRig.Chassis, Neighbor = "0000beef";

    private static readonly InterfaceName Loopback = InterfaceName.Parse("LoopBack0");

    [NeedsFact(Needs.Namespaces | Needs.Ethtool)]
    public void Remove_leaves_the_namespace_as_it_was_and_can_be_repeated()
    {
        using var rig = new LinuxRig(boot: false);
        rig.Router.Ip("link set lo up", "link set port1 up", "address add 192.0.2.1/24 dev port1");

        // A device that has never been up shows another queueing discipline.
        rig.Router.Ip("link set port2 up", "link set port2 down", "link set port3 up", "link set port3 down");
        Eventually(() => rig.Router.Ip("address show port1") is var text && text.Contains("fe80") && !text.Contains("tentative"));
        var before = Snapshot(rig.Router);
        rig.Restart();
        rig.SetInterface(A, "10.0.1.1/24", "192.0.2.1/24", "2001:db8:1::1/64", "fe80::1/64");
        rig.SetInterface(Loopback, "1.1.1.1/32", "2001:db8::1/128");
        rig.Platform.SetRoute(Prefix.Parse("10.9.0.0/16"), 60, [new(0, Address.Any(Family.IPv4))]);
        rig.Restart();
        var program = rig.Router.Run(() => CardProgram.Query(rig.Heard.Ports[A].Device, out var ids) is Errno.None ? ids.Single() : 0);
        Assert.NotEqual(before, Snapshot(rig.Router));
        rig.Platform.Dispose();

        for (var i = 0; i < 2; i++) rig.Router.Run(() => LinuxPlatform.Remove(Chassis, 1, LinuxRig.Devices));

        Eventually(() => !rig.Router.Ip("address").Contains("tentative"));
        Assert.Equal(before, Snapshot(rig.Router));
        Eventually(() => IsGone(program));
    }

    [NeedsFact(Needs.Namespaces)]
    public void Check_names_the_device_and_the_remedy()
    {
        using var rig = new LinuxRig();
        rig.Router.Run(() => LinuxPlatform.Check(LinuxRig.Devices, Chassis));

        Assert.Contains("no network device 'eth9' for GigabitEthernet1/0/1. Create it", Refusal(new() { [A] = "eth9" }, Chassis));
        Assert.Contains("no network device", Refusal(new() { [A] = "a-name-too-long-for-the-kernel" }, Chassis));
        Assert.Contains("'lo' for GigabitEthernet1/0/1 is not an Ethernet", Refusal(new() { [A] = "lo" }, Chassis));
        Assert.Contains("'port1' is given to both", Refusal(new() { [A] = "port1", [B] = "port1" }, Chassis));
        Assert.Contains("'port1' is in use by slot 1 of chassis 0000c0de", Refusal(LinuxRig.Devices, null));
        Assert.Contains("fabric stop", Assert.Throws<PlatformException>(() => rig.Open(Neighbor, 1, LinuxRig.Devices)).Message);
        Assert.DoesNotContain(Neighbor, rig.Router.Ip("link"));

        string Refusal(Dictionary<InterfaceName, string> ports, string chassis) =>
            Assert.Throws<PlatformException>(() => rig.Router.Run(() => LinuxPlatform.Check(ports, chassis))).Message;
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_card_that_is_open_or_of_another_layout_is_refused()
    {
        using var rig = new LinuxRig();
        Assert.Contains("Another process", Assert.Throws<PlatformException>(() => rig.Open(Chassis, 1, LinuxRig.Devices)).Message);
        Assert.Throws<PlatformException>(() => rig.Router.Run(() => LinuxPlatform.Remove(Chassis, 1, LinuxRig.Devices)));

        using (var program = rig.Router.Run(() => CardProgram.On(rig.Heard.Ports[A].Device))) program.Record.LayoutVersion++;

        Assert.Contains("another layout", Assert.Throws<PlatformException>(rig.Restart).Message);
    }

    [NeedsFact(Needs.Namespaces)]
    public void Two_chassis_in_one_namespace_keep_their_own_routes_and_loopbacks()
    {
        using var rig = new LinuxRig(boot: false);
        var (first, second) = (Start(Chassis, "port1", 1), Start(Neighbor, "port2", 2));
        Assert.Equal([Prefix.Parse("10.1.0.0/16")], first.InstalledRoutes());
        first.Dispose();
        second.Dispose();

        rig.Router.Run(() => LinuxPlatform.Remove(Chassis, 1, new Dictionary<InterfaceName, string>()));

        var left = rig.Router.Ip("address", "route");
        Assert.All(["2.2.2.2/32", "10.2.0.0/16", "2001:db8:2::1"], text => Assert.Contains(text, left));
        Assert.All(["1.1.1.1/32", "10.1.0.0/16", "2001:db8:1::1"], text => Assert.DoesNotContain(text, left));
        Assert.Equal(1, rig.Router.Run(Sysctl.IPv6Forwarding.Read));
        rig.Router.Run(() => LinuxPlatform.Remove(Neighbor, 1, new Dictionary<InterfaceName, string>()));
        Assert.Equal(0, rig.Router.Run(Sysctl.IPv6Forwarding.Read));

        LinuxPlatform Start(string chassis, string device, int n)
        {
            var card = rig.Open(chassis, 1, new() { [A] = device });
            rig.Router.Run(() => card.SetInterface(A, enabled: true, [Prefix.Parse($"2001:db8:{n}::1/64")]));
            rig.Router.Run(() => card.SetInterface(Loopback, enabled: true, [Prefix.Parse($"{n}.{n}.{n}.{n}/32")]));
            card.SetRoute(Prefix.Parse($"10.{n}.0.0/16"), 60, [new(0, Address.Any(Family.IPv4))]);
            return card;
        }
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_device_can_move_to_another_slot_and_the_first_card_still_sends_to_it()
    {
        using var rig = new LinuxRig();
        var (channel, moved) = (Frames.Sample("IPv4"), InterfaceName.Parse("GE2/0/1"));
        rig.Table.SetPort(moved, rig.Table.Ports[B] with { IsLocal = false });
        rig.Set(channel, Replica.Routed(moved));
        rig.Platform.Dispose();

        using var second = rig.Open(Chassis, 2, new() { [moved] = "port2" });
        using var first = rig.Open(Chassis, 1, new() { [A] = "port1" });
        rig.Inject(A, Frames.Data(channel));

        rig.Expect(B, Frames.Data(channel, 63, from: rig.MacOf(B)));
        Assert.Contains("slot 2", Assert.Throws<PlatformException>(() => rig.Router.Run(() => LinuxPlatform.Check(Only("port2")))).Message);
        Assert.Null(Record.Exception(() => rig.Router.Run(() => LinuxPlatform.Check(Only("port3")))));

        static Dictionary<InterfaceName, string> Only(string device) => new() { [A] = device };
    }

    [NeedsFact(Needs.Namespaces)]
    public void Memory_that_a_killed_process_took_and_never_linked_is_free_again()
    {
        using var rig = new LinuxRig();
        rig.Set(Frames.Sample("IPv4"), Replica.Routed(B));
        rig.Platform.Dispose();
        using var program = rig.Router.Run(() => CardProgram.On(rig.Heard.Ports[A].Device));
        using (var torn = new Heap(program[Layout.HeapMap])) torn.At<ulong>(new(1024, Layout.PageWords - 1024)).Fill(ulong.MaxValue);

        rig.Restart();
        var channels = Enumerable.Range(1, 50_000)
            .Select(i => Frames.Sample("IPv4") with { Source = Address.Parse("10.1.0.0").Plus((uint)i) });
        rig.Table.Apply([.. channels.Select(channel => new EntryChange(new(A, channel), [Replica.Routed(C)]))]);

        Assert.Null(program[Layout.HeapMap].Lookup(1));
        Assert.Equal([Replica.Routed(B)], rig.Table.Find(new(A, Frames.Sample("IPv4"))));
        Assert.DoesNotContain(rig.Table.Keys, key => rig.Table.CountersOf(key) != default);
    }

    private static bool IsGone(uint program)
    {
        var descriptor = Libbpf.bpf_prog_get_fd_by_id(program);
        if (descriptor >= 0) Libbpf.Own(descriptor, "look for a program").Dispose();
        return descriptor < 0;
    }

    private static string Snapshot(TestNamespace router) => string.Join('\n', [
        router.Ip("address", "route show table all"),
        TestNamespace.Execute("ip", ["netns", "exec", router.Name, "ethtool", "--show-offload", "port1"]),
        .. router.Run(() => Families.Both
            .SelectMany(family => Directory.GetFiles($"/proc/sys/net/{family.Pick("ipv4", "ipv6")}/conf", "*", SearchOption.AllDirectories))
            .Where(path => Path.GetFileName(path) != "stable_secret")
            .Order().Select(path => $"{path} {File.ReadAllText(path)}").ToList()),
    ]);
}
