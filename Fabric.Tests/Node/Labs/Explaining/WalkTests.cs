using Fabric.Node.Labs;
using Fabric.Node.Labs.Explaining;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Explaining;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Labs.Explaining;

public class WalkTests
{
    /// <summary>A source, its DR, the RP, a last hop and a snooping switch. The stream needs most of these lines.</summary>
    private const string Chain = """
        devices:
          Head:
            config: |
              multicast routing
              interface GigabitEthernet1/0/1
               ip address 10.0.1.1 24
               pim sm
              interface GigabitEthernet1/0/2
               ip address 10.0.2.1 24
               pim sm
              pim
               static-rp 10.0.2.2
          Core:
            config: |
              multicast routing
              interface GigabitEthernet1/0/1
               ip address 10.0.2.2 24
               pim sm
              interface GigabitEthernet1/0/2
               ip address 10.0.3.1 24
               pim sm
              pim
               static-rp 10.0.2.2
              ip route-static 10.0.1.0 24 10.0.2.1
          Edge:
            config: |
              multicast routing
              vlan 10
              interface GigabitEthernet1/0/1
               ip address 10.0.3.2 24
               pim sm
              interface GigabitEthernet1/0/2
               port link-type trunk
               port trunk permit vlan 10
              interface Vlan-interface10
               ip address 10.0.4.1 24
               igmp enable
              pim
               static-rp 10.0.2.2
              ip route-static 10.0.0.0 22 10.0.3.1
          Access:
            config: |
              igmp-snooping
              vlan 10
               igmp-snooping enable
               igmp-snooping drop-unknown
              interface GigabitEthernet1/0/1
               port link-type trunk
               port trunk permit vlan 10
              interface GigabitEthernet1/0/2
               port access vlan 10
        hosts:
          S: { address: 10.0.1.10/24 }
          A: { address: 10.0.4.10/24, igmp-version: 2 }
        links: [[S, Head:GE1/0/1], [Head:GE1/0/2, Core:GE1/0/1], [Core:GE1/0/2, Edge:GE1/0/1], [Edge:GE1/0/2, Access:GE1/0/1],
            [Access:GE1/0/2, A]]
        """;

    private static readonly string Folder = Repository.PathOf("deploy", "labs");
    private static readonly string[] Watching =
        ["send: { host: S, group: 225.1.1.1, rate: 5 }", "join: { host: A, group: 225.1.1.1 }", "wait: 20s"];

    public static TheoryData<string> BrokenLabs => [.. Directory.GetFiles(Path.Combine(Folder, "broken")).Select(Path.GetFileName).Order()];

    public static TheoryData<int, string> LinesOfTheChain
    {
        get
        {
            string[] heads =
                ["multicast routing", "pim sm", "static-rp", "ip route-static", "igmp enable", "port trunk permit", "port access"];
            var lines = new TheoryData<int, string>();
            foreach (var (index, line) in Chain.Split('\n').Select(line => line.Trim()).Index())
            {
                if (heads.Any(head => line.StartsWith(head, StringComparison.Ordinal))) lines.Add(index, line);
            }

            return lines;
        }
    }

    /// <summary>Each lab shows that its stream is silent, states the cause, has it mended, and shows that the stream then flows.</summary>
    [Theory]
    [MemberData(nameof(BrokenLabs))]
    public void The_cause_is_named_in_a_broken_lab(string file)
    {
        using var errors = new StringWriter();
        var passed = new LabSuite(new(), TextWriter.Null, errors).Run([Path.Combine(Folder, "broken", file)], default);
        Assert.True(passed && errors.ToString() is "", errors.ToString());
    }

    [Theory]
    [MemberData(nameof(LinesOfTheChain))]
    public void A_line_that_is_left_out_is_blamed_on_its_device_and_the_suggestion_mends_it(int index, string line)
    {
        var lines = Chain.Split('\n');
        var device = lines[..index].Last(each => each is [' ', ' ', not ' ', ..]).Trim(' ', ':');
        var plan = TestLab.Plan(string.Join('\n', lines.Where((_, at) => at != index)), Watching);
        using var testbed = VirtualTestbed.Build(plan, new(), default);
        var run = new LabRun(plan.Lab, testbed);
        Assert.Null(LabRunner.RunSteps(plan.Lab, run, default));

        var flow = new Flow("A", new(Address.Parse("225.1.1.1"), 1), "S");
        var flows = new FlowingCheck(flow, TimeSpan.FromSeconds(3)).Run(run) is null;
        var walk = Walker.From(run, plan.Lab.Hosts[1], new(Address.Parse("10.0.1.10"), flow.Groups.First));

        // Some lines only lead to the source's own tree, and without them Registers carry the stream.
        Assert.True(walk.Culprit?.Node == (flows ? null : device), $"Without '{line}' on {device}:\n{walk}");
        if (flows) return;
        Assert.True(run.Type(device, string.Join('\n', walk.Culprit.Remedy), ShellMode.Configure).Ok, $"{walk}");
        Assert.True(new FlowingCheck(flow, TimeSpan.FromMinutes(3)).Run(run) is null, $"{walk}");
    }

    /// <summary>The runner counts frames on the cables, so it is a second opinion on every stream of these labs.</summary>
    [Theory]
    [InlineData("aggregate-across-cards.yml")]
    [InlineData("dense-assert.yml")]
    [InlineData("gre-underlay.yml")]
    [InlineData("multicast-vlan.yml")]
    [InlineData("pim-dr-election.yml")]
    [InlineData("proxy.yml")]
    [InlineData("sparse-anycast-rp.yml")]
    [InlineData("super-vlan.yml")]
    [InlineData("vlan-hybrid.yml")]
    [InlineData("vxlan-switchover.yml")]
    public void Where_a_lab_finds_a_stream_flowing_nothing_is_in_the_way_and_where_silent_something_is(string file)
    {
        var lab = LabFile.Load(Path.Combine(Folder, file));
        var judged = lab.Steps.Index().Where(step => step.Item is FlowingCheck or SilentCheck).Select(step => step.Index).ToList();
        Assert.NotEmpty(judged);

        // A walk takes time, which the later steps do not allow for, so each has a run of its own.
        foreach (var index in judged.Where((_, at) => at % Math.Max(1, judged.Count / 3) == 0))
        {
            var plan = LabPlan.Of(lab with { Steps = [.. lab.Steps.Take(index + 1)] });
            using var testbed = VirtualTestbed.Build(plan, new(), default);
            var run = new LabRun(plan.Lab, testbed);
            Assert.Null(LabRunner.RunSteps(plan.Lab, run, default));

            var (flow, flows) = lab.Steps[index] is FlowingCheck check ? (check.Flow, true) : (((SilentCheck)lab.Steps[index]).Flow, false);
            var stream = flow.Receptions(run.Network).OrderBy(each => !each.Stream.IsSending).First().Stream;
            var walk = Walker.From(run, lab.Hosts.First(host => host.Name == flow.Host), stream.Channel);
            Assert.True(flows ? walk.Culprit is null : walk.Culprit is { IsObstacle: true }, $"{file}:{lab.Steps[index].Line}\n{walk}");
        }
    }

    [Fact]
    public void A_flowing_step_that_fails_prints_every_hop()
    {
        var failure =
            TestLab.Run(Chain, [.. Watching, "send: { host: S, group: 225.1.1.1, ttl: 3 }", "flowing: { host: A, group: 225.1.1.1 }"]);
        var lines = failure.Describe("test.yml").Split('\n').Select(line => line.Trim()).ToList();

        var asked = lines.Where(line => line.StartsWith('<')).Select(line => line.Split(' ')[0]);
        Assert.Equal(["<Access>", "<Edge>", "<Edge>", "<Core>", "<Head>"], asked);
        Assert.Equal("The cause is at Edge: ttl.", lines[^1]);
    }

    [Fact]
    public void An_explain_step_fails_on_another_cause_or_another_device()
    {
        TestLab.FailsLast(
            Chain, [.. Watching, "explain: { host: A, group: 225.1.1.1, from: S, cause: ttl }"], "Nothing is in the way now.");
        TestLab.FailsLast(Chain, ["wait: 10s", "explain: { host: A, group: 225.1.1.1, from: S, cause: no-membership, at: Edge }"],
            "at Access: no-membership");
    }

    [Fact]
    public void The_manual_has_every_cause() => Assert.All(Enum.GetValues<Cause>(), cause =>
        Assert.Contains($"`{Page.Name(cause)}`", File.ReadAllText(Repository.PathOf("docs", "explain.md")), StringComparison.Ordinal));
}
