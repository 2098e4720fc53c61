using System.Text.RegularExpressions;
using Fabric.Node.Labs;
using Fabric.Tests.Support;
using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Labs;

public sealed class LabSuiteTests : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly StringWriter output = new();
    private readonly StringWriter errors = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_failure_names_its_step_with_what_was_expected_and_found_and_later_labs_still_run()
    {
        var bad = Write("bad", Segment, "send: { host: S, group: 239.1.1.1 }", "wait: 950ms", "wire: { end: S, message: data, max: 9 }");

        Assert.False(new LabSuite(new(Seed: 5), output, errors).Run([bad, Write("good", Segment, "wait: 2s")], default));

        Assert.Equal(
            $$"""
            {{bad}}:9: step 3 failed: wire: {end: S, message: data, max: 9}
              expected: at most 9 data frames out of S since the mark
              found:    10
              replay:   fabric lab run {{bad}} --seed 5

            """,
            errors.ToString());
        Assert.EndsWith("pass  good  (1 steps, 2.0 s of virtual time, seed 5)\n1 passed, 1 failed\n", output.ToString());
    }

    [Fact]
    public void Many_seeds_stop_at_the_first_that_fails_and_it_fails_again_alone()
    {
        // A host repeats its report at a random moment of the next second, so about one seed in five fails.
        string[] steps =
            ["join: { host: A, group: 239.1.1.1 }", "wire: { end: A, message: report, group: 239.1.1.1, min: 2, within: 800ms }"];
        var failing = Enumerable.Range(1, 100).Where(seed => Run(Segment, steps, new(seed)) is not null).ToList();
        Assert.InRange(failing.Count, 5, 50);

        Assert.False(new LabSuite(new(), output, errors) { Seeds = 100 }.Run([Write("dice", Segment, steps)], default));

        Assert.Equal($"{failing[0]}", Assert.Single(Regex.Matches(errors.ToString(), @"--seed (\d+)")).Groups[1].Value);
    }

    [Theory]
    [InlineData("pim-shared-lan.yml")]
    [InlineData("switchover-with-nsr.yml")]
    public void A_seed_replays_a_run_to_the_byte_and_another_seed_does_not(string file)
    {
        var first = Captures(seed: 7, "first");

        Assert.NotEmpty(first);
        Assert.Equal(first, Captures(seed: 7, "again"));
        Assert.NotEqual(first, Captures(seed: 8, "other"));

        List<byte[]> Captures(int seed, string name)
        {
            var suite = new LabSuite(new(seed, CaptureDirectory: folder.PathOf(name)), output, errors);
            Assert.True(suite.Run([Repository.PathOf("deploy", "labs", file)], default), errors.ToString());
            return [.. Directory.GetFiles(folder.PathOf(name), "*.pcap", SearchOption.AllDirectories).Order().Select(File.ReadAllBytes)];
        }
    }

    [Theory]
    [InlineData("pim sm", "pim smm", 8)]
    [InlineData("[A, R:", "[B, R:", 16)]
    [InlineData("wait: 2s", "wait: 2", 19)]
    public void A_wrong_lab_names_its_file_and_line_and_starts_nothing(string right, string wrong, int line)
    {
        var file = Write("wrong", Router, "wait: 1s", "wait: 2s");
        File.WriteAllText(file, File.ReadAllText(file).Replace(right, wrong, StringComparison.Ordinal));

        // Any testbed would begin by opening its captures.
        Assert.False(new LabSuite(new(CaptureDirectory: folder.PathOf("captures")), output, errors).Run([file], default));

        Assert.StartsWith($"{file}:{line}: ", errors.ToString());
        Assert.Equal($"FAIL  {file}  (not run)\n", output.ToString());
        Assert.False(Directory.Exists(folder.PathOf("captures")));
    }

    private string Write(string name, string network, params string[] steps)
    {
        File.WriteAllText(folder.PathOf($"{name}.yml"), Text(network, steps));
        return folder.PathOf($"{name}.yml");
    }
}
