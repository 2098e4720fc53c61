using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Actors;

/// <summary>A redundant router R, with streams through it from a sparse-mode neighbor, while its actors crash and its cards die.</summary>
public class CrashTests
{
    private const string Network = """
        devices:
          Up:
            config: |
              multicast routing
              interface GigabitEthernet1/0/1
               ip address 10.0.1.1 24
               pim sm
              interface GigabitEthernet1/0/2
               ip address 10.0.9.1 24
               pim sm
              pim
               c-bsr 10.0.9.1
               c-rp 10.0.9.1
          R:
            chassis: redundant
            config: |
              multicast routing
              interface GigabitEthernet1/0/1
               ip address 10.0.9.2 24
               pim sm
              interface GigabitEthernet2/0/1
               ip address 10.0.2.1 24
               igmp enable
               igmp version 3
              ip route-static 10.0.1.0 24 10.0.9.1
              igmp non-stop-routing
              pim non-stop-routing
        hosts:
          S: { address: 10.0.1.2/24 }
          A: { address: 10.0.2.2/24 }
        links: [[S, Up:GE1/0/1], [Up:GE1/0/2, R:GE1/0/1], [A, R:GE2/0/1]]
        """;

    private static readonly string[] Begin =
    [
        "send: { host: S, group: 232.1.1.1, count: 2, rate: 10 }",
        "send: { host: S, group: 225.1.1.1, count: 2, rate: 10 }",
        "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }",
        "join: { host: A, group: 225.1.1.1 }",
        "flowing: { host: A, group: 225.1.1.1, within: 3m }",
        "wait: 10m",
        "mark: {}",
    ];

    private static readonly string[] End =
    [
        "wait: 5m",
        "intact: { host: A, group: 232.1.1.1, from: S }",
        "intact: { host: A, group: 225.1.1.1, from: S }",
        "wire: { end: R:GE1/0/1, message: pim-prune, max: 0 }",
        """display: { device: Up, command: display pim neighbor, shows: ["10.0.9.2 GE1/0/2 00:1..."] }""",
        """display: { device: R, command: display igmp group, shows: ["225.1.1.1 10.0.2.2 00:1..."] }""",
        "join: { host: A, group: 232.1.1.2, sources: [10.0.1.2] }",
        "join: { host: A, group: 225.1.1.2 }",
        "flowing: { host: A, group: 232.1.1.2, within: 2s }",
        "flowing: { host: A, group: 225.1.1.2, within: 2s }",
        "leave: { host: A, group: 225.1.1.1 }",
        "silent: { host: A, group: 225.1.1.1 }",
    ];

    [Theory]
    [InlineData("mpu", "public-*/shard-*/*")]
    [InlineData("mpu", "public-*/shard-*")]
    [InlineData("mpu", "public-*/$*")]
    [InlineData("mpu", "public-*")]
    [InlineData("line-card", "public/GE*/*")]
    [InlineData("line-card", "public/*")]
    [InlineData("line-card", "public")]
    [InlineData("line-card", "dataplane")]
    public void A_crashed_actor_restarts_from_its_facts_and_nobody_notices(string role, string path) =>
        new Crash(role is "mpu" ? CardRole.Mpu : CardRole.LineCard, path).Between(Network, Begin, End);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void No_run_of_kills_and_freezes_costs_a_packet_or_is_seen_outside(int seed)
    {
        var (random, steps) = (new Random(seed), new List<string>());
        string[] cards = ["active-mpu", "active-mpu", "standby-mpu", "all-mpus", "slot 1", "slot 2", "all"];
        for (var i = 0; i < 12; i++)
        {
            var (card, (stop, go)) = (cards[random.Next(cards.Length)], random.Next(3) == 0 ? ("freeze", "thaw") : ("kill", "start"));
            steps.AddRange($"{stop}: {{ device: R, card: {card} }}", $"wait: {random.Next(1, 6000)}ms");
            steps.AddRange($"{go}: {{ device: R, card: {card} }}", $"wait: {random.Next(200, 4000)}ms");
        }

        TestLab.Passes(Network, [.. Begin, .. steps, .. End], new(seed));
    }
}
