using System.Text.Json;
using System.Xml.Linq;
using Fabric.Node.CommandLine;
using Fabric.Node.Drills;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Drills;

/// <summary>Drills of a user's lab, in virtual time.</summary>
public class DrillReportTests
{
    private static readonly LabPlan Lab = TestLab.Plan(
        $"name: \"<b>&tv\"\n{TestLab.Router}",
        "wait: 6s",
        "send: { host: S, group: 232.1.0.1, count: 2, rate: 100 }",
        "join: { host: A, group: 232.1.0.1, sources: [10.0.1.2] }",
        "flowing: { host: A, group: 232.1.0.1 }");

    [Theory]
    [InlineData("active-mpu", true)]
    [InlineData("standby-mpu", false)]
    [InlineData("all-mpus", false)]
    [InlineData("slot 1", false)]
    [InlineData("slot 2", false)]
    public void Each_fault_of_each_card_loses_nothing_and_a_new_join_is_served(string card, bool switchesOver)
    {
        foreach (var fault in Enum.GetValues<Fault>())
        {
            var report = Run(new() { Rounds = 2, Fault = fault, Card = CardName.Parse(card) });

            Assert.True(report.Failure is null, $"{report}{report.Failure}");
            Assert.Equal("232.1.0.1", $"{Assert.Single(report.Channels).Channel.Group}");
            Assert.Equal(2, report.Rounds.Count(round => round.JoinServed > TimeSpan.Zero));
            Assert.All(report.Rounds, round => Assert.Equal(switchesOver, round.Switchover is not null));
        }
    }

    [Fact]
    public void A_seed_chooses_the_faults_and_replays_them()
    {
        string Json(int seed) => PipelineReports.Json(Run(new() { Rounds = 8, Seed = seed, Fault = null, Card = null }));
        List<string> Faults(string json) => [.. JsonDocument.Parse(json).RootElement.GetProperty("rounds").EnumerateArray()
            .Select(round => $"{round.GetProperty("fault")}")];

        Assert.Equal(Json(3), Json(3));
        Assert.NotEqual(Faults(Json(3)), Faults(Json(4)));
    }

    [Fact]
    public void A_switchover_without_NSR_shows_as_a_neighbors_restart() =>
        Assert.Equal(2, Run(new() { Rounds = 2, Hold = TimeSpan.FromSeconds(6) }).NeighborRestarts);

    [Fact]
    public void Every_form_of_the_report_puts_a_loss_in_its_round()
    {
        using var testbed = VirtualTestbed.Build(Lab, new(), default);
        using var progress = new DrillTests.Cue("Round 2", () =>
        {
            testbed.Network.Clock.After(TimeSpan.FromSeconds(1), () => testbed.Network.SetLink(new End("A"), LinkState.Cut));
            testbed.Network.Clock.After(TimeSpan.FromSeconds(1.5), () => testbed.Network.SetLink(new End("A"), LinkState.Up));
        });

        var report = new Drill(Lab, new() { Rounds = 3 }, testbed, progress).Run(default);

        var json = JsonDocument.Parse(PipelineReports.Json(report)).RootElement;
        Assert.False(json.GetProperty("passed").GetBoolean());
        Assert.Equal([0, 50, 0], json.GetProperty("rounds").EnumerateArray().Select(round => round.GetProperty("lost").GetInt32()));
        Assert.Equal(report.Total, Tally.Sum(report.Traffic.Select(sample => sample.Tally)));
        Assert.Equal(report.Total, Tally.Sum(report.Rounds.Select(round => round.Tally)));

        var failed = Assert.Single(XDocument.Parse(PipelineReports.JUnit(report)).Descendants("failure")).Parent;
        Assert.StartsWith("round 2: kill mpu-", failed.Attribute("name").Value);

        var html = HtmlReport.Of(report);
        Assert.Contains("Drill: &lt;b&gt;&amp;tv", html);
        Assert.Contains("<polyline class='bad'", html);
        Assert.DoesNotMatch("<script|src=|href=|url\\(|NaN", html);
    }

    [Theory]
    [InlineData("wait: 1s", "leave a stream flowing")]
    [InlineData("flowing: { host: A, group: 232.1.0.1 }", "test.yml:18: ")]
    public void A_lab_that_sets_up_no_traffic_fails_in_every_form(string step, string cause)
    {
        var report = Drill.Run(TestLab.Plan(TestLab.Router, step), new(), "It needs root.", TextWriter.Null, default);

        Assert.Contains(cause, report.Failure);
        Assert.Contains(cause, Assert.Single(XDocument.Parse(PipelineReports.JUnit(report)).Descendants("failure")).Value);
        Assert.Contains(cause, HtmlReport.Of(report));
    }

    [Theory]
    [InlineData("Q", "active-mpu", "has no device Q")]
    [InlineData("R", "slot 9", "no line card in slot 9")]
    [InlineData("R", "all", "a card on each side")]
    public void A_fault_that_cannot_be_done_is_refused(string device, string card, string cause)
    {
        var options = new DrillOptions { Device = device, Card = CardName.Parse(card), Fault = Fault.Partition };
        Assert.Contains(cause, Assert.Throws<RefusedException>(() => Run(options)).Message);
    }

    [Fact]
    public void Percentiles_are_by_nearest_rank() => Assert.Equal(
        new Spread(TimeSpan.FromSeconds(100), TimeSpan.FromSeconds(198), TimeSpan.FromSeconds(200)),
        Spread.Of([null, .. Enumerable.Range(1, 200).Reverse().Select(seconds => (TimeSpan?)TimeSpan.FromSeconds(seconds))]));

    private static DrillReport Run(DrillOptions options) =>
        Drill.Run(Lab, options with { IsVirtual = true }, null, TextWriter.Null, default);
}
