using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Labs.Steps;

public class DeviceStepTests
{
    private const string Join = "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }";
    private const string Shows = "display: { device: R, command: display igmp group, shows: [232.1.1.1 ...] }";
    private const string Lacks = "display: { device: R, command: display igmp group, lacks: [232.1.1.1 ...] }";
    private const string Leave = "leave: { host: A, group: 232.1.1.1 }";
    private const string KillMpus = "kill: { device: R, card: all-mpus }";
    private const string Refused = "configure: { device: R, lines: no such line, refused: true }";

    [Theory]
    [InlineData(Lacks, Join, Shows, Leave, Lacks)]
    [InlineData(Refused)]
    [InlineData("display: { device: R, command: display current-configuration, shows: [sysname R] }")]
    [InlineData("configure: { device: R, lines: sysname Q }", "run: { device: R, command: save force }",
        "display: { device: R, command: display saved-configuration, shows: [sysname Q] }")]
    [InlineData(Join, Shows, Leave, "wire: { end: 'R:GE2/0/1', message: query, group: 232.1.1.1, min: 1 }",
        "wire: { end: 'R:GE2/0/1', direction: in, message: report, min: 2 }", "wire: { end: A, message: leave, max: 0 }")]
    public void A_step_holds_when_the_device_is_as_it_says(params string[] steps) => Passes(Router, steps);

    [Theory]
    [InlineData("output that shows\n232.1.1.1 ...", "IGMP groups in total: 0", Shows)]
    [InlineData("output that lacks\n232.1.1.1 ...", "10.0.2.2", Join, Shows, Lacks)]
    [InlineData("output that lacks", "10.0.2.2", Join, Shows, Leave,
        "display: { device: R, command: display igmp group, lacks: [232.1.1.1 ...], within: 1s }")]
    [InlineData("output that shows\nthe second", "in total",
        "display: { device: R, command: dis igmp group, shows: [IGMP ..., the second] }")]
    [InlineData("the command is accepted", "^", "display: { device: R, command: display nonsense, lacks: [anything] }")]
    [InlineData("the command is accepted", "no active MPU", KillMpus, Lacks)]
    [InlineData("the command is accepted", "^", "run: { device: R, command: nonsense }")]
    [InlineData("every line is accepted", "Line 2", "configure: { device: R, lines: [igmp, query-interval 0] }")]
    [InlineData("a line is refused", "every line was accepted", "configure: { device: R, lines: sysname Q, refused: true }")]
    [InlineData("a line is refused", "no active MPU", KillMpus, Refused)]
    [InlineData("a line is refused", "no active MPU", "freeze: { device: R, card: all-mpus }", Refused)]
    [InlineData("R has such a card", "mpu-0 down, mpu-1 down", KillMpus, "kill: { device: R, card: active-mpu }")]
    [InlineData("at least 1 query frames into R:GigabitEthernet2/0/1", "0",
        "wire: { end: 'R:GE2/0/1', direction: in, message: query, min: 1 }")]
    [InlineData("at least 1 query frames for 232.1.1.1 out of", "0",
        "wire: { end: 'R:GE2/0/1', message: query, group: 232.1.1.1, min: 1 }")]
    [InlineData("at most 0 pim-hello frames out of", "1", "wait: 6s", "wire: { end: 'R:GE1/0/1', message: pim-hello, max: 0 }")]
    public void A_step_fails_when_it_is_not_and_says_what_it_expected_and_found(string expected, string found, params string[] steps)
    {
        var failure = Run(Router, steps);

        Assert.Equal(steps.Length, failure?.Number);
        Assert.StartsWith(expected, failure.Mismatch.Expected);
        Assert.Contains(found, failure.Mismatch.Found);
    }

    [Theory]
    [InlineData("mpu-0 down, mpu-1 active, line-card-1 up, line-card-2 up", "kill active-mpu")]
    [InlineData("mpu-0 active, mpu-1 down, line-card-1 up, line-card-2 up", "kill standby-mpu")]
    [InlineData("mpu-0 active, mpu-1 standby, line-card-1 up, line-card-2 down", "kill slot 2")]
    [InlineData("mpu-0 down, mpu-1 down, line-card-1 down, line-card-2 down", "kill all")]
    [InlineData("mpu-0 standby, mpu-1 active, line-card-1 up, line-card-2 up", "kill active-mpu", "start active-mpu")]
    [InlineData("mpu-0 down, mpu-1 active, line-card-1 up, line-card-2 up", "kill active-mpu", "kill active-mpu", "start active-mpu")]
    [InlineData("mpu-0 standby, mpu-1 active, line-card-1 up, line-card-2 up", "freeze active-mpu", "thaw active-mpu")]
    public void A_card_is_named_by_its_role_and_comes_back_under_the_name_that_stopped_it(string states, params string[] actions)
    {
        var steps = actions.Select(action => action.Split(' ', 2))
            .SelectMany(words => new[] { $"{words[0]}: {{ device: R, card: {words[1]} }}", "wait: 20s" });
        var plan = Plan(Router, [.. steps]);
        using var testbed = VirtualTestbed.Build(plan, new(), default);

        Assert.Null(LabRunner.RunSteps(plan.Lab, new(plan.Lab, testbed), default));

        Assert.Equal(states, testbed.ChassisOf("R").Status().Summary);
    }
}
