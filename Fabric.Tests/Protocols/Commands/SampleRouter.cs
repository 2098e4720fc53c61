using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;

namespace Fabric.Tests.Protocols.Commands;

/// <summary>A router with a neighbor upstream and hosts downstream, in both families, for the displays to show.</summary>
internal static class SampleRouter
{
    private static readonly InterfaceName Up = InterfaceName.Parse("g1/0/1"), Down = InterfaceName.Parse("g2/0/1");
    private static readonly Instant Now = new(1_000_000_000);

    private static readonly Configuration Running = new Session(
        "sys", "sysname R1", "multicast routing", "ipv6 multicast routing", "int loop0", "shutdown",
        "int g1/0/1", "desc uplink", "ip add 10.0.1.1 24", "ipv6 add fe80::1 link-local", "pim sm", "ipv6 pim sm",
        "int g2/0/1", "ip add 10.0.2.1 24", "ipv6 add fe80::2 link-local", "igmp enable", "igmp version 3", "mld enable",
        "ip vpn-instance a").Running;

    public static string Show(string line, bool json = false, Func<RouterState, RouterState> change = null)
    {
        var outcome = Shell.Run(Running, new("", line, Json: json));
        if (outcome.Display is not { Parts: var parts } display) return outcome.Reply.Output;
        var state = change?.Invoke(State()) ?? State();
        return display.Render(state with
        {
            Entries = parts.HasFlag(StateParts.Entries) ? state.Entries : [],
            Readings = [.. state.Readings.Where(each => parts.HasFlag(each is EntryReading ? StateParts.Forwarder : StateParts.Counters))],
        });
    }

    private static RouterState State()
    {
        PortFact[] ports = [new(Up, 1, new(0x0200_0000_0001), 1500, true), new(Down, 2, new(0x0200_0000_0002), 1500, true)];
        var remote = new Route(Prefix.Parse("10.9.0.0/16"), RouteOrigin.Ospf, 10, 2, [new(Up, A("10.0.1.2"))]);
        var direct = new Route(Prefix.Parse("10.0.2.0/24"), RouteOrigin.Direct, 0, 0, [new(Down, null)]);
        var remote6 = new Route(Prefix.Parse("2001:db8::/32"), RouteOrigin.Static, 60, 0, [new(Up, A("fe80::9"))]);
        var multicast = Topology.Empty.Multicast.IPv4.Add(Down, new(false, true, []))
            .Add(Up, new(true, false, [(A("10.0.1.2"), A("10.0.1.2"))]));
        var topology = new Topology
        {
            Settings = Running.Settings,
            Links = Topology.Empty.Links.AddRange(ports.Select(port =>
                KeyValuePair.Create(port.Interface, Link.Of(port.Interface, Running.Settings.Interfaces[port.Interface], port)))),
            Multicast = new(multicast, multicast),
            Routes = new(TableOf(remote, direct), TableOf(remote6)),
        };
        var (far, near) = (new Channel(A("10.9.0.5"), A("232.1.1.1")), new Channel(A("10.0.2.7"), A("232.1.1.10")));
        return new(Now, topology, new([.. ports, .. Facts(far, near)]))
        {
            Cards = [new(CardId.LineCard(1), CardState.Down), new(CardId.Mpu(1), CardState.Active, 42)],
            Entries =
            [
                new(near, TreeProtocol.PimSsm, At(-5), topology.ReversePathTo(near.Source), [new(Up, TreeProtocol.PimSsm, At(-5))])
                {
                    Flags = EntryFlags.Loc,
                },
                new(far, TreeProtocol.PimSsm, At(-65), topology.ReversePathTo(far.Source), [new(Down, TreeProtocol.Igmp, At(-65))]),
            ],
            Readings =
            [
                new EntryReading(1, new(Up, far, [Down]), 7, 700, 6),
                new EntryReading(2, new(Down, near, [Up]), 0, 0, 0),
                new CounterReading(2, Down, Protocol.Pim, Counter.HelloSent, 3),
                new CounterReading(1, Up, Protocol.Pim, Counter.NotFromNeighbor, 1) { Of = Counter.JoinPruneReceived },
                new CounterReading(1, Up, Protocol.Pim, Counter.NotFromNeighbor, 1) { Of = Counter.AssertReceived },
                new CounterReading(2, Down, Protocol.Pim, Counter.SendFailed, 1) { Of = Counter.HelloSent },
                new CounterReading(1, Up, Protocol.Pim, Counter.HelloSent, 4),
                new CounterReading(1, Up, Protocol.Pim6, Counter.HelloSent, 100),
                new CounterReading(1, InterfaceName.None, Protocol.None, Counter.TtlExpired, 9),
            ],
        };
    }

    private static Fact[] Facts(Channel far, Channel near) =>
    [
        new LeadershipFact(3, At(-(8 * 86400 + 3720))),
        new QuerierFact(Down, A("10.0.2.1"), true, At(10)),
        new QuerierFact(Down, A("fe80::1"), false, At(10), 3, TimeSpan.FromSeconds(20)),
        new GroupFact(Down, far.Group, At(-65)) { LastReporter = A("10.0.2.100") },
        new SourceFact(Down, far, At(-65), At(195)),
        new GroupFact(Down, A("225.1.1.1"), At(-90000)) { LastReporter = A("10.0.2.9"), Mode = FilterMode.Exclude, Expires = At(123) },
        new GroupFact(Down, A("ff1e::101"), At(-31)) { LastReporter = A("fe80::a"), Mode = FilterMode.Exclude, Expires = At(228) },
        new PimInterfaceFact(Up, A("10.0.1.1"), 0xAB, A("10.0.1.2")),
        new PimInterfaceFact(Up, A("fe80::1"), 0xCD, A("fe80::1")),
        new NeighborFact(Up, A("10.0.1.2"), At(-142), At(87), new(TimeSpan.FromSeconds(105)) { DrPriority = 5 }),
        new JoinFact(Up, near, At(-5), At(205), Instant.Never),
    ];

    private static RouteTable TableOf(params Route[] routes) =>
        routes.Aggregate(RouteTable.Empty, (table, route) => table.With(route.Prefix, route));

    private static Address A(string text) => Address.Parse(text);

    private static Instant At(int seconds) => Now + TimeSpan.FromSeconds(seconds);
}
