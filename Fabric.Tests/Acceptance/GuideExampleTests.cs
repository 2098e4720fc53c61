using System.Text.RegularExpressions;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Protocols.Commands;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Protocols.Commands;
using Fabric.Tests.Support;

namespace Fabric.Tests.Acceptance;

/// <summary>
/// The guide's examples, typed as printed at running routers. Its figures are not in its text, so an acceptance lab gives the wiring,
/// the hosts, and whatever the guide says that it does not show. Prompts and displays must be the same to the column, but for times.
/// </summary>
public sealed partial class GuideExampleTests
{
    [NeedsTheory(Needs.Reference)]
    [InlineData(1656, "layer2/igmp-snooping-static-ports", "HostA 224.1.1.1", "HostC 224.1.1.1")]
    [InlineData(2783, "layer2/multicast-vlan-sub-vlan-based", "HostA 224.1.1.1", "HostB 224.1.1.1", "HostC 224.1.1.1")]
    [InlineData(3451, "forwarding/ipv4-changing-an-rpf-route")]
    [InlineData(4297, "membership/igmp-basic-querier-and-group-policy", "HostC 224.1.1.1")]
    [InlineData(4371, "membership/igmp-ssm-mapping", "Receiver 232.1.1.1")]
    [InlineData(4482, "membership/igmp-proxying", "HostA 224.1.1.1")]
    [InlineData(6111, "pim/pim-sm-bsr-with-static-rp-backup")]
    [InlineData(6214, "pim/pim-sm-admin-scoped-zones")]
    [InlineData(14243, "membership/mld-basic-querier-and-group-policy", "HostC ff1e::101")]
    public void An_example_gives_the_prompts_and_displays_that_the_guide_shows(int heading, string labName, params string[] members)
    {
        var guide = GuideExample.At(heading);
        var lab = LabOf(labName, members);
        lab = lab with { Devices = [.. lab.Devices.Select(device => WithoutWhatIsTyped(device, guide))] };
        using var testbed = VirtualTestbed.Build(LabPlan.Of(lab), new(), CancellationToken.None);
        var run = new LabRun(lab, testbed);
        Assert.Null(run.AwaitDevices());
        Assert.Contains(guide, line => line.IsDisplay && line.Output.Count > 0);

        var (terminals, joins) = (new Dictionary<string, ShellReply>(), new Queue<Step>(lab.Steps));
        foreach (var line in guide)
        {
            // The guide opens a new terminal wherever it shows user view, and sometimes begins in system view.
            var last = line.Prompt[0] is '<' ? Type("", "") : terminals.GetValueOrDefault(line.Device) ?? Type("", "system-view");
            Assert.Equal(line.Prompt, last.Prompt);
            var reply = terminals[line.Device] = Type(last.View, line.Command);
            Assert.True(reply.Ok, $"{line.Command}: {reply.Output}");
            if (!line.IsDisplay) continue;

            while (joins.TryDequeue(out var step)) Assert.Null(step.Run(run));
            run.Until(() => Output() == Plain(line.Output), TimeSpan.FromMinutes(5), TimeSpan.FromSeconds(1));
            Assert.Equal(Plain(line.Output), Output());

            ShellReply Type(string view, string text) => testbed.ChassisOf(line.Device).Execute(new(view, text));

            string Output() => Plain(Type(last.View, line.Command).Output.Split('\n'));
        }
    }

    /// <summary>The lab's network, where these hosts join these groups.</summary>
    private static Lab LabOf(string name, string[] members)
    {
        var network = File.ReadAllText(Repository.ReferencePathOf("labs", $"{name}.yml")).Split("\nsteps:")[0];
        var joins = members.Select(member => member.Split(' ')).Select(words => $"join: {{ host: {words[0]}, group: \"{words[1]}\" }}");
        return LabFile.Read(name, TestLab.Text(network, ["wait: 1s", .. joins]));
    }

    private static string Plain(IEnumerable<string> lines) =>
        Time.Replace(string.Join('\n', lines.Where(line => line is not "")), "hh:mm:ss");

    private static LabDevice WithoutWhatIsTyped(LabDevice device, List<GuideLine> guide)
    {
        var alone = new Session();
        foreach (var line in guide.Where(line => line.Device == device.Name)) alone.Type(line.Command);
        var rest = Without(ConfigurationFile.Read(device.Config).Configuration.Root, alone.Running.Root);
        return device with { Config = new Configuration(rest).Text };
    }

    private static Section Without(Section lab, Section typed) => lab.Rebuild(each =>
        typed.Inside(each.Line) is not { } inner ? each.Inner
        : Without(each.Inner, inner) is var rest && rest.Lines.Any() ? rest
        : null);

    [GeneratedRegex(@"\d\d:\d\d:\d\d")]
    private static partial Regex Time { get; }
}
