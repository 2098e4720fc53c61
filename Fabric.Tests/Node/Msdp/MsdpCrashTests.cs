using Fabric.Node.Labs;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Msdp;

/// <summary>The RP R has its streams from the RP Up, while its actors crash and its MPUs die.</summary>
public class MsdpCrashTests
{
    private const string Network = """
        devices:
          Up:
            config: |
              multicast routing
              interface g1/0/1
               ip address 10.0.1.1 24
               pim sm
              interface g1/0/2
               ip address 10.0.9.1 24
               pim sm
              pim
               static-rp 10.0.9.1
              msdp
               peer 10.0.9.2 connect-interface g1/0/2
          R:
            chassis: redundant
            config: |
              multicast routing
              igmp non-stop-routing
              pim non-stop-routing
              msdp non-stop-routing
              interface g1/0/1
               ip address 10.0.9.2 24
               pim sm
              interface g2/0/1
               ip address 10.0.2.1 24
               igmp enable
              pim
               static-rp 10.0.9.2
              msdp
               peer 10.0.9.1 connect-interface g1/0/1
        hosts:
          S: { address: 10.0.1.2/24 }
          A: { address: 10.0.2.2/24 }
        links: [[S, Up:GE1/0/1], [Up:GE1/0/2, R:GE1/0/1], [A, R:GE2/0/1]]
        igp: [{ members: [Up, R] }]
        """;

    private static readonly string[] Begin =
    [
        "send: { host: S, group: 225.1.1.1, count: 2 }",
        "join: { host: A, group: 225.1.1.1 }",
        "flowing: { host: A, group: 225.1.1.1, within: 1m }",
        "wait: 2m",
        "mark: {}",
    ];

    [Theory]
    [InlineData("mpu", "public-*/$*", 0)]
    [InlineData("mpu", "public-*", 0)]
    [InlineData("line-card", "public/*", 1)]
    [InlineData("line-card", "public", 1)]
    public void A_crash_costs_no_SA_and_the_session_only_if_its_socket_is_lost(string role, string path, int resets)
    {
        var plan = TestLab.Plan(Network, [.. Begin, "wait: 1ms", .. End(resets)]);
        var steps = plan.Lab.Steps.ToArray();
        steps[Begin.Length] = new Crash(role is "mpu" ? CardRole.Mpu : CardRole.LineCard, path);
        Assert.Null(LabRunner.Run(LabPlan.Of(plan.Lab with { Steps = steps }), new(), CancellationToken.None).Failure?.Describe("crash"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void No_run_of_MPU_deaths_is_seen_by_the_peer_or_loses_an_SA_that_came_meanwhile(int seed)
    {
        var (random, steps) = (new Random(seed), new List<string>());
        for (var i = 1; i <= 10; i++)
        {
            var card = random.GetItems(["active-mpu", "active-mpu", "standby-mpu", "all-mpus"], 1)[0];
            var (stop, go) = random.Next(3) == 0 ? ("freeze", "thaw") : ("kill", "start");
            steps.AddRange($"send: {{ host: S, group: 226.0.0.{i}, rate: 1 }}", $"{stop}: {{ device: R, card: {card} }}");
            steps.AddRange($"wait: {random.Next(1, 6000)}ms", $"{go}: {{ device: R, card: {card} }}", "wait: 5s");
            steps.Add($"display: {{ device: R, command: display msdp sa-cache, shows: [Matched {i + 2} entries], within: 0s }}");
        }

        TestLab.Passes(Network, [.. Begin, .. steps, .. End(resets: 0)], new(seed));
    }

    private static string[] End(int resets) =>
    [
        "join: { host: A, group: 225.1.1.2 }",
        "flowing: { host: A, group: 225.1.1.2, within: 3s }",
        "wait: 8m",
        "intact: { host: A, group: 225.1.1.1, from: S }",
        $"display: {{ device: Up, command: display msdp brief, shows: ['10.0.9.2 Established ... 0 {resets}'] }}",
        "display: { device: R, command: display msdp sa-cache, shows: ['10.0.1.2 225.1.1.2 10.0.9.1 ? ? 00:1...'] }",
    ];
}
