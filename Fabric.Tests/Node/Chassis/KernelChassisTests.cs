using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Chassis;

[Collection(ChassisRig.Collection)]
public sealed class KernelChassisTests : IDisposable
{
    private const string First = "GigabitEthernet1/0/1=p1", Second = "GigabitEthernet2/0/1=p2";
    private const Signal Interrupt = (Signal)2;

    private static readonly string[] Example = ["--config", ChassisRig.Example, "--port", First, "--port", Second];

    private readonly TestNamespace space = new();
    private readonly ChassisRig rig;
    private readonly string untouched;

    public KernelChassisTests()
    {
        space.Ip("link set lo up", "link add p1 type veth peer name h1", "link add p2 type veth peer name h2");

        // A test run in the background inherits an ignored SIGINT.
        rig = new("env", "--default-signal=INT", "ip", "netns", "exec", space.Name);
        untouched = Kernel();
    }

    public void Dispose()
    {
        rig.Dispose();
        space.Dispose();
    }

    [NeedsTheory(Needs.Namespaces)]
    [InlineData]
    [InlineData("--redundant")]
    public void Ctrl_C_removes_what_the_chassis_put_in_the_kernel(params string[] options)
    {
        var run = rig.Run([.. Example, .. options]);
        AwaitAddresses();

        // A terminal signals every process of the group.
        foreach (var process in rig.Cards.Select(card => card.ProcessId!.Value).Append(run.Id).Distinct().ToList())
            Assert.True(Processes.Send(process, Interrupt));
        Assert.Equal(0, run.ExitStatus);
        Assert.Equal(untouched, Kernel());
    }

    [NeedsFact(Needs.Namespaces)]
    public void Stop_cleans_up_after_a_crash_even_from_outside_the_namespace()
    {
        var run = rig.Run(Example);
        AwaitAddresses();
        rig.KillEverything(run);
        Assert.Contains("192.0.2.1/24", Kernel());

        using var elsewhere = new TestNamespace();
        rig.Wrapper = ["ip", "netns", "exec", elsewhere.Name];
        rig.Succeed("stop");
        Assert.Equal(untouched, Kernel());
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_chassis_is_assembled_card_by_card_and_a_card_that_ends_stays_in_the_kernel()
    {
        var first = rig.Start("node", "--role", "line-card", "--port", First);
        rig.Start("node", "--role", "mpu", "--config", ChassisRig.Example);
        rig.Await("the first line card is up", () => rig.Cards.Any(card => card.State is CardState.Up));
        rig.Refuse(1, "The device 'p1' is GigabitEthernet1/0/1", "node", "--role", "line-card", "--port", "GigabitEthernet3/0/1=p1");
        rig.Start("node", "--role", "line-card", "--port", Second);
        rig.Start("node", "--role", "mpu", "--slot", "1");
        rig.AwaitReady(cards => cards.Count == 4);
        AwaitAddresses();

        Assert.True(Processes.Send(first.Id, Signal.Terminate));
        Assert.Equal(0, first.ExitStatus);
        Assert.Contains("192.0.2.1/24", Kernel());

        using var elsewhere = new TestNamespace();
        var inside = rig.Wrapper;
        rig.Wrapper = ["ip", "netns", "exec", elsewhere.Name];
        rig.Refuse(1, "is in another network namespace", "node", "--role", "line-card", "--slot", "1");
        rig.Wrapper = inside;
        rig.Succeed("stop");
        Assert.All(rig.Cards, card => Assert.Null(card.ProcessId));
        Assert.Equal(untouched, Kernel());
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_missing_device_privilege_or_library_is_named_with_its_remedy_and_nothing_is_made()
    {
        var inside = rig.Wrapper;
        rig.Refuse(1, "no network device 'p3' for GigabitEthernet3/0/1. Create it", ["run", .. Example, "--port", "g3/0/1=p3"]);

        rig.Wrapper = [.. inside, "setpriv", "--bounding-set", "-net_admin", "--inh-caps", "-net_admin"];
        rig.Refuse(1, "lacks CAP_NET_ADMIN. Run it as root", ["run", .. Example]);

        // The library is covered in the mount namespace that ip makes for the one process.
        var library = File.ReadLines("/proc/self/maps").First(line => line.Contains("/libbpf.so")).Split(' ')[^1];
        rig.Wrapper = [.. inside, "sh", "-c", "mount --bind /dev/null \"$0\" && exec \"$@\"", library];
        rig.Refuse(1, "apt install libbpf1", ["run", .. Example]);

        Assert.False(Directory.Exists(rig.State));
        Assert.Equal(untouched, Kernel());
    }

    [NeedsFact(Needs.Namespaces)]
    public void Ping_reaches_a_Linux_host_in_both_families()
    {
        using var host = new TestNamespace();
        space.Ip($"link set h1 netns {host.Name}");
        host.Ip("link set h1 up", "address add 192.0.2.10/24 dev h1", "address add 2001:db8:a::10/64 dev h1 nodad");
        rig.Run(Example);
        AwaitAddresses();
        foreach (var ping in (string[])["ping -c 2 -s 3000 192.0.2.10", "ping ipv6 -c 2 -s 3000 2001:db8:a::10"])
            rig.Await(ping, () => rig.Start("cli", "-c", ping) is { ExitStatus: 0 } cli && cli.Output.Contains("2 packet(s) received"));
        Assert.Contains("100.0% packet loss", rig.Cli("ping -c 1 -t 200 192.0.2.11"));
    }

    private void AwaitAddresses() => rig.Await(
        "the ports have their addresses", () => Kernel() is var kernel && kernel.Contains("192.0.2.1/") && kernel.Contains("b::1/"));

    /// <summary>Devices and their flags, addresses, routes, and the switches for forwarding.</summary>
    private string Kernel() => TestNamespace.Execute("ip", ["netns", "exec", space.Name, "sh", "-c", """
        ip -brief link; ip -brief address; ip route; ip -6 route; grep . /proc/sys/net/ipv?/conf/*/forwarding
        """]);
}
