using Fabric.Protocols.Bgp;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Vpns;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Routing;

/// <summary>Ports 1 to 3, each on the device of its number, with 10.0.N.1/24 and 2001:db8:N::1/64. The first two run PIM.</summary>
internal sealed class TestRouter
{
    private readonly TopologyBuilder builder = new();
    private readonly Session session;

    public TestRouter(params string[] lines)
    {
        var ports = Enumerable.Range(1, 3).SelectMany(n => new[]
        {
            $"int g1/0/{n}", $"ip address 10.0.{n}.1 24", $"ipv6 address 2001:db8:{n}::1 64", "pim sm", "ipv6 pim sm",
        });
        session = new(
            ["sys", "multicast routing", "ipv6 multicast routing", .. ports, "undo pim sm", "undo ipv6 pim sm", "quit", .. lines]);
        builder.Configure(session.Settings);
        Apply([.. Enumerable.Range(1, 3).Select(n => new Change(Port(n)))]);
    }

    public Topology Topology => builder.Topology;

    /// <summary>What a line card would hold after all the changes to the orders.</summary>
    public ItemTable<Order> Orders { get; } = new();

    public IEnumerable<CrossingFact> Crossings => builder.Crossings;

    public static InterfaceName Name(int port) => InterfaceName.Parse($"g1/0/{port}");

    public static PortFact Port(int port, bool up = true) => new(Name(port), port, new((ulong)port), 1500, up);

    public static KernelRouteFact Kernel(string prefix, RouteOrigin origin, params (int Device, string Gateway)[] hops) =>
        new(Prefix.Parse(prefix), origin, 1, [.. hops.Select(hop => new KernelHop(hop.Device, Address.Parse(hop.Gateway)))]);

    public TopologyChange Apply(params Change[] changes)
    {
        foreach (var change in changes) builder.Apply(change);
        var orders = new List<Change>();
        var built = builder.Build(orders);
        Orders.Update(orders.Where(change => change.Item is Order));
        return built;
    }

    public void Add(Fact fact) => Apply(new Change(fact));

    public TopologyChange Learn(string prefix, string nextHop, int preference, bool removed = false)
    {
        var network = Prefix.Parse(prefix);
        var address = Address.Parse(network.Family.Pick("9.9.9.9", "2001:db8::9"));
        var peer = new Advertiser(address, Address.Parse("9.9.9.9"), IsExternal: false);
        string[] lines =
        [
            "bgp 1", $"peer {peer.Address} as-number 1", $"address-family {network.Family} multicast", $"peer {peer.Address} enable",
            $"preference 255 {preference} 255",
        ];
        foreach (var line in lines) Type(line);
        var path = new BgpPathFact(peer, new(Safi.Multicast, network), new(default, default, Address.Parse(nextHop)));
        return Apply(new Change(path, removed));
    }

    public TopologyChange Type(string line)
    {
        Assert.True(session.Type(line).Ok, line);
        builder.Configure(session.Settings);
        return Apply();
    }

    /// <summary>The RPF interface's number and the gateway, or "none".</summary>
    public string PathTo(string source) =>
        Topology.ReversePathTo(Address.Parse(source)) is { } path ? $"{path.Interface.Brief[^1]} {path.Gateway}".TrimEnd() : "none";
}
