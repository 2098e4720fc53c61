using System.Diagnostics;
using System.Text.RegularExpressions;
using Fabric.Node.Chassis;
using Fabric.Node.Drills;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Drills;

public class DrillTests
{
    [Fact]
    public void Without_the_kernel_the_drill_says_why_and_loses_nothing()
    {
        using var progress = new StringWriter();

        var report = Drill.Run(null, new(), "It needs root.", progress, default);

        Assert.StartsWith("Not using the kernel. It needs root.", progress.ToString());
        Assert.True(report.Failure is null, $"{report}{report.Failure}");
        Assert.Equal(Families.Both, report.Channels.Select(channel => channel.Channel.Family));
        Assert.All(report.Channels, channel => Assert.True(channel.Tally.Received >= 3_000));
        Assert.NotNull(report.JoinServed);
        AssertGone(report.ToString());
    }

    [NeedsFact(Needs.Namespaces)]
    public async Task In_the_kernel_the_drill_loses_nothing_and_leaves_nothing()
    {
        var (status, output) = await RunProcess(interruptAt: null);

        Assert.True(status == 0, output);
        Assert.StartsWith("Using network namespaces", output);
        Assert.Matches(@"Passed: \d{4,} packets sent, 0 lost, 0 duplicated", output);
        AssertGone(output);
    }

    [Theory]
    [InlineData("Starting two MPUs")]
    [InlineData("Starting mpu-")]
    public async Task An_interrupted_drill_leaves_nothing(string line)
    {
        var (status, output) = await RunProcess(interruptAt: line);

        Assert.Equal(1, status);
        Assert.EndsWith("fabric: interrupted\n", output);
    }

    [Fact]
    public void A_gap_of_a_few_packets_fails_the_drill()
    {
        var report = RunInVirtualTime("Starting mpu-", testbed =>
        {
            testbed.Network.SetLink(new End("Receiver"), LinkState.Cut);
            testbed.Wait(TimeSpan.FromMilliseconds(3));
            testbed.Network.SetLink(new End("Receiver"), LinkState.Up);
        });

        Assert.Equal("the drill lost 6 packets and duplicated 0.", report.Failure);
        Assert.Contains("Failed: ", report.ToString());
    }

    [Fact]
    public void A_standby_that_does_not_take_over_fails_the_drill()
    {
        var report = RunInVirtualTime("Killing", testbed => testbed.ChassisOf("Fabric").Freeze(CardId.Mpu(1)));

        Assert.Contains("the standby takes over within 60 s", report.Failure);
    }

    private static DrillReport RunInVirtualTime(string line, Action<ITestbed> disturb)
    {
        var plan = Drill.Plan();
        using var testbed = VirtualTestbed.Build(plan, new(), default);
        using var progress = new Cue(line, () => disturb(testbed));
        return new Drill(plan, new(), testbed, progress).Run(default);
    }

    /// <summary>Runs <c>fabric drill</c>, and checks that no file, namespace or card of it is left.</summary>
    private static async Task<(int Status, string Output)> RunProcess(string interruptAt)
    {
        using var folder = new TemporaryFolder();
        var start = Processes.Fabric(["drill"]);
        (start.RedirectStandardOutput, start.RedirectStandardError, start.Environment["TMPDIR"]) = (true, true, folder.Path);
        using var drill = Process.Start(start);
        var (output, errors) = ("", drill.StandardError.ReadToEndAsync());
        while (await drill.StandardOutput.ReadLineAsync() is { } line)
        {
            output += line + '\n';
            if (interruptAt is not null && line.StartsWith(interruptAt, StringComparison.Ordinal))
                Processes.Send(drill.Id, Signal.Terminate);
        }

        await drill.WaitForExitAsync();
        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
        if (Directory.Exists("/run/netns")) Assert.Empty(Directory.GetFiles("/run/netns", $"fabric-{drill.Id}-*"));
        Assert.DoesNotContain(Directory.GetDirectories("/proc"), process => Mentions(process, folder.Path));
        return (drill.ExitCode, output + await errors);
    }

    private static bool Mentions(string process, string text)
    {
        try
        {
            return File.ReadAllText(Path.Combine(process, "cmdline")).Contains(text, StringComparison.Ordinal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void AssertGone(string report)
    {
        var cards = Regex.Matches(report, @"pid (\d+)").Select(match => $"/proc/{match.Groups[1]}").Distinct().ToList();
        Assert.Equal(4, cards.Count);
        Assert.DoesNotContain(cards, card => Mentions(card, "--role"));
    }

    /// <summary>Acts when the drill announces a stage.</summary>
    internal sealed class Cue(string line, Action act) : StringWriter
    {
        public override void WriteLine(string value)
        {
            if (value.StartsWith(line, StringComparison.Ordinal)) act();
        }
    }
}
