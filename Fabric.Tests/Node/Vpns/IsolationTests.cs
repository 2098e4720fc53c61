using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Vpns;

/// <summary>Red and blue have the same addresses on one redundant router. Whatever befalls red, blue goes on.</summary>
public sealed class IsolationTests
{
    public static readonly string Network = $$"""
        devices:
          R:
            chassis: redundant
            config: |
              igmp non-stop-routing
              pim non-stop-routing
        {{Instance("red", 1)}}
        {{Instance("blue", 2)}}
        hosts:
          RedSource: { address: 10.0.1.2/24 }
          BlueSource: { address: 10.0.1.2/24 }
          Red: { address: 10.0.2.2/24 }
          Blue: { address: 10.0.2.2/24 }
        links: [[RedSource, R:GE1/0/1], [Red, R:GE2/0/1], [BlueSource, R:GE1/0/2], [Blue, R:GE2/0/2]]
        """;

    public static readonly string[] Begin =
    [
        "send: { host: RedSource, group: 232.1.1.1, count: 2 }",
        "send: { host: BlueSource, group: 232.1.1.1, count: 2 }",
        "join: { host: Red, group: 232.1.1.1, sources: [10.0.1.2] }",
        "join: { host: Blue, group: 232.1.1.1, sources: [10.0.1.2] }",
        "flowing: { host: Red, group: 232.1.1.1, from: RedSource }",
        "flowing: { host: Blue, group: 232.1.1.1, from: BlueSource }",
        "mark: {}",
    ];

    public static readonly string[] BlueIsUnharmed =
    [
        "join: { host: Blue, group: 232.1.1.2, sources: [10.0.1.2] }",
        "flowing: { host: Blue, group: 232.1.1.2, from: BlueSource, within: 4s }",
        "intact: { host: Blue, group: 232.1.1.1, from: BlueSource }",
        "silent: { host: Blue, group: 232.1.1.1, from: RedSource }",
    ];

    [Theory]
    [InlineData("mpu", "vpn-red-*")]
    [InlineData("mpu", "vpn-red-*/shard-*")]
    [InlineData("line-card", "vpn-red-*")]
    [InlineData("line-card", "vpn-red-*/*")]
    public void A_crash_loop_rests_one_instance_whose_entries_go_on_forwarding_and_which_then_comes_back(string role, string path) =>
        new Crash(role is "mpu" ? CardRole.Mpu : CardRole.LineCard, path, Times: 1000).Between(Network, Begin,
        [
            .. BlueIsUnharmed,
            "join: { host: Red, group: 232.1.1.2, sources: [10.0.1.2] }",
            "flowing: { host: Red, group: 232.1.1.2, from: RedSource, within: 20s }",
            "wait: 5m",
            "intact: { host: Red, group: 232.1.1.1, from: RedSource }",
        ]);

    [Fact]
    public void An_instance_that_is_removed_leaves_no_fact_on_either_MPU() => TestLab.Passes(Network,
    [
        .. Begin,
        "configure: { device: R, lines: undo ip vpn-instance red }",
        "silent: { host: Red, group: 232.1.1.1, within: 4s }",
        "kill: { device: R, card: active-mpu }",
        """configure: { device: R, lines: "ip vpn-instance red\nmulticast routing vpn-instance red" }""",
        """display: { device: R, command: display igmp vpn-instance red group, lacks: ["232.1.1.1 ..."], within: 1s }""",
        """display: { device: R, command: display multicast forwarding-table, lacks: ["...232.1.1.1..."] }""",
        .. BlueIsUnharmed,
    ]);

    [Fact]
    public void A_line_card_that_was_dead_while_its_port_moved_sends_nothing_of_the_old_instance_by_it() => TestLab.Passes(Network,
    [
        .. Begin,
        "kill: { device: R, card: slot 1 }",
        "wait: 5s",
        """configure: { device: R, lines: "interface g2/0/1\n ip binding vpn-instance blue\n ip address 10.0.3.1 24" }""",
        "start: { device: R, card: slot 1 }",
        "silent: { host: Red, group: 232.1.1.1, within: 4s }",
        .. BlueIsUnharmed,
    ]);

    private static string Instance(string name, int port) => $"""
              ip vpn-instance {name}
              multicast routing vpn-instance {name}
              interface GigabitEthernet1/0/{port}
               ip binding vpn-instance {name}
               ip address 10.0.1.1 24
               pim sm
              interface GigabitEthernet2/0/{port}
               ip binding vpn-instance {name}
               ip address 10.0.2.1 24
               igmp enable
               igmp version 3
        """;

    [Collection(Chassis.ChassisRig.Collection)]
    public sealed class OnLinux
    {
        /// <summary>FABRIC_JOINS sets the size of the flood.</summary>
        [NeedsFact(Needs.Namespaces)]
        public void A_flood_of_joins_in_one_instance_leaves_the_other_its_traffic_and_its_joins()
        {
            var count = Environment.GetEnvironmentVariable("FABRIC_JOINS") ?? "2000";
            TestLab.Passes(Network,
            [
                .. Begin,
                $"join: {{ host: Red, group: 232.2.0.0, count: {count}, sources: [10.0.1.2] }}",
                .. BlueIsUnharmed,
                """display: { device: R, command: display igmp vpn-instance red group 232.2.1.1, shows: ["232.2.1.1 ..."], within: 1m }""",
            ], new() { OnLinux = true });
        }
    }
}
