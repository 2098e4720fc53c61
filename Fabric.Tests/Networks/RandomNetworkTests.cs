using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Steps;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Networks;

/// <summary>
/// Whole networks against a graph calculation. A failure leaves its lab file behind, which <c>fabric lab run</c> replays.
/// FABRIC_SEEDS=first-last runs other seeds.
/// </summary>
public class RandomNetworkTests
{
    private static readonly int[] Range = [.. (Environment.GetEnvironmentVariable("FABRIC_SEEDS") ?? "1-7").Split('-').Select(int.Parse)];

    internal static IEnumerable<int> Seeds => Enumerable.Range(Range[0], Range[^1] - Range[0] + 1);

    public static TheoryData<Mode, int> Cases()
    {
        var cases = new TheoryData<Mode, int>();
        foreach (var seed in Seeds)
        {
            foreach (var mode in Enum.GetValues<Mode>()) cases.Add(mode, seed);
        }

        return cases;
    }

    [Theory, MemberData(nameof(Cases))]
    public void After_any_history_members_get_each_packet_once_no_link_carries_more_and_all_state_drains(Mode mode, int seed)
    {
        var random = new Random(seed * 8 + (int)mode);
        var network = new RandomNetwork(mode, random);
        var head = network.Write();
        var history = new RandomHistory(network, random).Write();
        Passes($"{mode}-{seed}", TestLab.Text(head, [.. history.Steps]), history.OwnChecks);
    }

    /// <summary>Runs a lab, with checks that no file can hold in the place of some steps.</summary>
    internal static void Passes(string name, string text, IReadOnlyDictionary<int, Step> ownChecks)
    {
        var path = Path.Combine(Path.GetTempPath(), $"fabric-{name}.yml");
        var lab = LabFile.Read(path, text);
        var steps = lab.Steps.Select((step, index) => ownChecks.TryGetValue(index, out var own) ? own with { Line = step.Line } : step);

        File.WriteAllText(path, text);

        var failure = LabRunner.Run(LabPlan.Of(lab with { Steps = [.. steps] }), new(), CancellationToken.None).Failure;

        Assert.True(failure is null, failure?.Describe(path));
        File.Delete(path);
    }
}
