using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Vpns;

namespace Fabric.Tests.Dataplane.Linux;

/// <summary>The ports are port1 to port3 in one namespace, and their peers are host1 to host3 in another.</summary>
internal sealed class LinuxRig : Rig
{
    public const string Chassis = "0000c0de";

    private readonly Dictionary<InterfaceName, CableEnd> ends = [];
    private readonly string chassis;

    public LinuxRig(bool boot = true, string chassis = Chassis)
    {
        this.chassis = chassis;
        try
        {
            // Kernels send MLD reports unasked, which would be punted among a test's own frames.
            Hosts.Run(() => File.WriteAllText("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1"));
            Plug(Names);
            if (boot) Boot();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static Dictionary<InterfaceName, string> Devices => Names.ToDictionary(name => name, name => $"port{Number(name)}");

    public TestNamespace Router { get; } = new();

    public TestNamespace Hosts { get; } = new();

    public void Plug(params InterfaceName[] ports)
    {
        Router.Ip([.. ports.Select(port => $"link add port{Number(port)} type veth peer name host{Number(port)} netns {Hosts.Name}")]);
        Hosts.Ip([.. ports.Select(port => $"link set host{Number(port)} up")]);
        foreach (var port in ports)
        {
            ends.GetValueOrDefault(port)?.Dispose();
            ends[port] = Hosts.Run(() => new CableEnd($"host{Number(port)}"));
        }
    }

    /// <summary>Gives a host IPv4 and IPv6 addresses that end in 100, and routes by the addresses that end in 1.</summary>
    public void AddressHost(int n)
    {
        Hosts.Run(() => File.WriteAllText($"/proc/sys/net/ipv6/conf/host{n}/accept_dad", "0"));
        Hosts.Run(() => File.WriteAllText($"/proc/sys/net/ipv6/conf/host{n}/disable_ipv6", "0"));
        Hosts.Ip(
            $"address add 10.0.{n}.100/24 dev host{n}", $"address add 2001:db8:{n}::100/64 dev host{n} nodad",
            $"route add default via 10.0.{n}.1", $"route add default via 2001:db8:{n}::1");
    }

    public void SetInterface(InterfaceName name, params string[] addresses) =>
        Router.Run(() => Platform.SetInterface(name, enabled: true, [.. addresses.Select(Prefix.Parse)]));

    public LinuxPlatform Open(string chassis, int slot, Dictionary<InterfaceName, string> ports) =>
        Router.Run(() => LinuxPlatform.Open(chassis, slot, ports, TimeProvider.System));

    public override void Inject(InterfaceName port, byte[] frame) => ends[port].Send(frame);

    public override List<byte[]> Collect(InterfaceName port) => ends[port].Drain();

    public override List<byte[]> CollectAll(InterfaceName port) => ends[port].Drain(onlyUdpAndPim: false);

    /// <summary>The kernel takes an IPv6 address into use a moment after it has acknowledged it.</summary>
    public override void SetAddresses(InterfaceName name, Prefix[] addresses)
    {
        Router.Run(() => base.SetAddresses(name, addresses));
        Recorder.Eventually(() => Router.Ip("route show table all") is var routes
            && addresses.All(own => routes.Contains($"local {own.Address} ", StringComparison.OrdinalIgnoreCase)));
    }

    public override void Unplug(InterfaceName port) => Hosts.Ip($"link set host{Number(port)} down");

    public override void OnMachine(Action call) => Router.Run(call);

    public override void Dispose()
    {
        base.Dispose();
        foreach (var end in ends.Values) end.Dispose();
        if (chassis != Chassis) VpnSpace.RemoveAll(KernelCard.ParseChassis(chassis));
        Router.Dispose();
        Hosts.Dispose();
    }

    protected override IPlatform Open() => Open(chassis, 1, Devices);

    protected override IPlatform OpenEmptyCard() => Open(chassis, 2, []);

    protected override void Start(IPlatform platform, Recorder listener)
    {
        Router.Run(() => platform.Start(listener));

        // Until the kernel acts on its new carrier, a host's end discards what it is given. Asking for the device makes it act.
        Hosts.Run(() =>
        {
            using var netlink = new NetlinkSocket();
            foreach (var port in Names) netlink.FindLink($"host{Number(port)}");
        });
    }

    private static uint Number(InterfaceName port) => port.Bits & 0xFFFF;
}
