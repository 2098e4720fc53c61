using Fabric.Node.Labs;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Bgp;

/// <summary>Two PEs of one VPN. R's actors crash and its MPUs die.</summary>
public sealed class BgpCrashTests
{
    private static readonly string Network = $"""
        devices:
        {Pe("R", 1, 2)}
        {Pe("Far", 2, 1)}
        links: [[R:GE1/0/1, Far:GE1/0/1]]
        """;

    [Theory]
    [InlineData("public-*")]
    [InlineData("vpn-*")]
    public void An_instance_that_crashes_on_the_MPU_withdraws_nothing_and_goes_on_crossing(string path)
    {
        var plan = TestLab.Plan(Network,
        [
            Has("R", 2), Has("Far", 1), "wait: 1ms", "wait: 2m", Has("R", 2),
            "display: { device: Far, command: display bgp peer vpnv4 verbose, shows: [Update 1 1], within: 0s }",
            Route("R", 3), Route("Far", 4), Has("Far", 3), Has("R", 4),
        ]);
        var steps = plan.Lab.Steps.ToArray();
        steps[2] = new Crash(CardRole.Mpu, path);
        Assert.Null(LabRunner.Run(LabPlan.Of(plan.Lab with { Steps = steps }), new(), CancellationToken.None).Failure?.Describe("crash"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Routes_that_come_and_go_around_switchovers_all_arrive_within_one_session(int seed)
    {
        var (random, steps, present) = (new Random(seed), new List<string> { Has("R", 2) }, new HashSet<int>());
        for (var round = 0; round < 15; round++)
        {
            var (site, card) = (random.Next(10, 16), random.GetItems(["active-mpu", "active-mpu", "all-mpus"], 1)[0]);
            steps.Add(Route(site % 2 == 0 ? "R" : "Far", site, isUndone: !present.Add(site) && present.Remove(site)));
            steps.AddRange($"wait: {random.Next(4)}ms", $"kill: {{ device: R, card: {card} }}", $"wait: {random.Next(1, 3000)}ms");
            steps.AddRange($"start: {{ device: R, card: {card} }}", "wait: 8s");
        }

        steps.AddRange(Enumerable.Range(10, 6).Select(site => Has(site % 2 == 0 ? "Far" : "R", site, present.Contains(site))));
        steps.Add("display: { device: Far, command: display bgp peer vpnv4 log-info, lacks: ['... Down: ...'] }");
        TestLab.Passes(Network, [.. steps], new(seed));
    }

    private static string Route(string device, int site, bool isUndone = false) =>
        $"configure: {{ device: {device}, lines: {(isUndone ? "undo " : "")}ip route-static vpn-instance a 20.{site}.0.0 16 NULL0 }}";

    private static string Has(string device, int site, bool has = true) => $"display: {{ device: {device}, within: 40s, "
        + $"command: display ip routing-table vpn-instance a, {(has ? "shows" : "lacks")}: [20.{site}.0.0/16 BGP ...] }}";

    private static string Pe(string name, int own, int other) => $"""
          {name}:
            chassis: redundant
            config: |
              ip vpn-instance a
               route-distinguisher 100:{own}
               vpn-target 100:1
              interface GigabitEthernet1/0/1
               ip address 10.0.0.{own} 24
              ip route-static vpn-instance a 20.{own}.0.0 16 NULL0
              bgp 100
               peer 10.0.0.{other} as-number 100
               address-family vpnv4
                peer 10.0.0.{other} enable
               ip vpn-instance a
                address-family ipv4
                 import-route static
        """;
}
