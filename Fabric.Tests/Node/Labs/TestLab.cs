using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;

namespace Fabric.Tests.Node.Labs;

/// <summary>Small networks, and a way to run steps on them.</summary>
internal static class TestLab
{
    /// <summary>Three hosts on a segment. B speaks the older versions.</summary>
    public const string Segment = """
        hosts:
          S: { address: [10.0.0.1/24, "2001:db8::1/64"], gateway: [10.0.0.254, "fe80::1"] }
          A: { address: [10.0.0.2/24, "2001:db8::2/64"] }
          B: { address: [10.0.0.3/24, "2001:db8::3/64"], igmp-version: 2, mld-version: 1 }
        links: [[S, A, B]]
        """;

    /// <summary>A redundant router between a source and a receiver, on two line cards.</summary>
    public const string Router = """
        devices:
          R:
            chassis: redundant
            config: |
              multicast routing
              interface GigabitEthernet1/0/1
               ip address 10.0.1.1 24
               pim sm
              interface GigabitEthernet2/0/1
               ip address 10.0.2.1 24
               igmp enable
               igmp version 3
        hosts:
          S: { address: 10.0.1.2/24 }
          A: { address: 10.0.2.2/24 }
        links: [[S, R:GE1/0/1], [A, R:GE2/0/1]]
        """;

    public static string Text(string network, params string[] steps) =>
        $"{network}\nsteps:\n{string.Concat(steps.Select(step => $"  - {step}\n"))}";

    public static LabPlan Plan(string network, params string[] steps) => LabPlan.Of(LabFile.Read("test.yml", Text(network, steps)));

    public static LabFailure Run(string network, string[] steps, LabOptions options = null) =>
        LabRunner.Run(Plan(network, steps), options ?? new(), CancellationToken.None).Failure;

    public static void Passes(string network, string[] steps, LabOptions options = null)
    {
        var failure = Run(network, steps, options);
        Assert.True(failure is null, failure?.Describe("test.yml"));
    }

    /// <summary>Every step but the last passes, and the last finds this.</summary>
    public static void FailsLast(string network, string[] steps, string found, LabOptions options = null)
    {
        var failure = Run(network, steps, options);
        Assert.True(failure?.Number == steps.Length, failure?.Describe("test.yml") ?? "Every step passed.");
        Assert.Contains(found, failure.Mismatch.Found, StringComparison.Ordinal);
    }
}
