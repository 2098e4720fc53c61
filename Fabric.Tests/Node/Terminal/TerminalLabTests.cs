using Fabric.Node.Labs;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Terminal;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Terminal;

/// <summary>The commands that need a running chassis, typed in <c>fabric lab shell</c>.</summary>
public sealed class TerminalLabTests : IDisposable
{
    private const string Join = "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }";
    private const string Kill = "kill: { device: R, card: active-mpu }", Start = "start: { device: R, card: active-mpu }";

    private readonly TemporaryFolder flash = new();
    private readonly ITestbed testbed;
    private readonly ShellSession session;

    public TerminalLabTests()
    {
        var network = TestLab.Router.Replace("10.0.2.2/24 }", "[10.0.2.2/24, \"2001:db8::2/64\"] }");
        var plan = TestLab.Plan(network, Join, "send: { host: S, group: 232.1.1.1 }", "flowing: { host: A, group: 232.1.1.1 }");
        testbed = LabRunner.Build(plan, new(), CancellationToken.None);
        var run = new LabRun(plan.Lab, testbed);
        Assert.Null(run.AwaitDevices());
        session = new(new LabShell(plan.Lab, run).Execute, new(flash.Path, isLocal: false));
    }

    public void Dispose()
    {
        testbed.Dispose();
        flash.Dispose();
    }

    [Fact]
    public void The_shell_runs_steps_and_enters_devices()
    {
        Assert.Contains(">  2  send", Type("next", "steps"));
        Assert.Contains("(10.0.1.2, 232.1.1.1)", Type("run", "R display pim routing-table"));
        Type("R", "system-view");
        Assert.Equal("[R]", session.Prompt);
        Type("quit", "quit");
        Assert.Equal(("lab> ", "R display ", "flowing: "), (session.Prompt, session.Complete("R dis"), session.Complete("fl")));
        Assert.Contains("unknown host 'B'", Refuse("join: { host: B, group: 232.1.1.1 }"));
        Assert.Contains("expected:", Refuse("silent: { host: A, group: 232.1.1.1 }"));
        Assert.Equal("lab> R bogus\n       ^\n % Unrecognized command found at '^' position.\n", Refuse("R bogus"));
    }

    [Theory]
    [InlineData("ping 10.0.1.2", "56 bytes from 10.0.1.2: icmp_seq=4 ttl=64", "5 packet(s) received, 0.0% packet loss")]
    [InlineData("ping -c 2 -s 4000 -a 10.0.2.1 10.0.2.2", "4000 bytes from 10.0.2.2", "2 packet(s) transmitted, 2 packet(s) received")]
    [InlineData("ping -c 2 10.0.1.3", "Request time out", "0 packet(s) received, 100.0% packet loss")]
    [InlineData("ping -q -c 1 10.0.1.1", "break\n\n---", "1 packet(s) received")]
    [InlineData("ping ipv6 -c 1 2001:db8::2", "2001:DB8::1 --> 2001:DB8::2", "icmp_seq=0 hlim=64")]
    public void Ping_says_who_answers(string line, string first, string second)
    {
        var output = Type("R", "sys", "int g2/0/1", "ipv6 address 2001:db8::1/64", line);
        Assert.Contains(first, output);
        Assert.Contains(second, output);
    }

    [Theory]
    [InlineData("ping 192.0.2.1", "No route")]
    [InlineData("ping -a 10.0.1.2 10.0.2.2", "not the address")]
    [InlineData("ping -vpn-instance a 10.0.2.2", "does not exist")]
    [InlineData("ping ipv6 fe80::1", "needs its interface")]
    public void A_ping_that_cannot_be_sent_says_why(string line, string reason) => Assert.Contains(reason, Refuse($"R {line}"));

    [Fact]
    public void A_display_is_the_same_in_every_view() =>
        Assert.Equal(Type("R display igmp interface"), Type("R sys", "R int g1/0/1", "R display igmp interface"));

    [Fact]
    public void Debugging_shows_what_was_asked_for_through_a_switchover()
    {
        Assert.DoesNotContain("/7/", Type("R debugging igmp report", Join, "wait: 3s"));
        Type("R terminal monitor", Kill, "wait: 3s");
        Assert.Equal("IGMP report receive debugging switch is on\nIGMP report send debugging switch is on\n", Type("R display debugging"));
        var shown = Type(Join.Replace("1.1.1", "1.1.2"), "wait: 40s");
        Assert.Matches(@"\*\w+ .* R IGMP/7/REPORT: line-card-2: Received report on GigabitEthernet2/0/1 from 10.0.2.2 .*232.1.1.2", shown);
        Assert.DoesNotContain("PIM/7", shown);
        Assert.Contains("Sent pim-hello on GigabitEthernet1/0/1", Type("R debugging pim neighbor send", "wait: 40s"));
        Assert.DoesNotContain("/7/", Type("R undo terminal debugging", "wait: 40s"));
        Type("R undo debugging all", "wait: 3s", "R terminal debugging");
        Assert.DoesNotContain("/7/", Type("wait: 200s"));
    }

    [Fact]
    public void The_log_says_who_changed_what_and_outlives_both_MPUs()
    {
        Type("R sys", "R msdp", "R peer 10.0.1.2 con g1/0/1", "R pe 10.0.1.2 pa si open-sesame", "R reset igmp group all");
        var log = Type(Kill, "wait: 3s", Start, "wait: 5s", Kill, "wait: 3s", "R display logbuffer");
        Assert.Single(log.Split('\n'), line => line.Contains("the console added 'peer 10.0.1.2 password ******' in msdp"));
        Assert.Contains("the console ran 'reset igmp group all'", log);
        Assert.Contains("line-card-2 is Up", log);
        Assert.Matches("Current messages: 1\n.*emptied the log buffer\n$", Type("R reset logbuffer", "R display logbuffer"));
    }

    [Theory]
    [InlineData("", false)]
    [InlineData(Kill, false)]
    [InlineData("R configuration commit", true)]
    public void Changes_are_rolled_back_unless_they_are_committed(string meanwhile, bool isKept)
    {
        var before = Type("R sys", "R display current-configuration");
        Type("R configuration commit delay 1", "R sysname First", "R configuration commit delay 2", "R undo multicast routing",
            "wait: 90s");
        Assert.Matches("Rollback in: 00:00:(29|30)", Type("R display configuration commit"));
        Assert.Contains("sysname First", Type(meanwhile, "wait: 20s", "R display current-configuration"));
        Assert.Equal(isKept, before != Type("wait: 15s", "R display current-configuration"));
        Assert.Contains("No rollback is pending", Refuse("R configuration commit"));
    }

    [Fact]
    public void Replacing_the_configuration_disturbs_nothing_that_stays()
    {
        Type("run", "R save before.cfg", "R sys", "R int g1/0/2", "R ip address 10.0.3.1 24", "R quit", "mark: {}");
        Assert.Contains("Lines added: 0, removed: 3.", Type("R configuration replace file flash:/before.cfg"));
        Type("wait: 10s", "intact: { host: A, group: 232.1.1.1, from: S }", "wire: { end: R:GE2/0/1, message: query, max: 0 }");
        Assert.Equal(File.ReadAllText(flash.PathOf("before.cfg")), Type("R display current-configuration"));
    }

    [Theory]
    [InlineData("save ../a.cfg", "not the name")]
    [InlineData("save flash:/../a.cfg", "not the name")]
    [InlineData("display diff current-configuration configfile chassis.key", "not the name")]
    [InlineData("display diff current-configuration configfile none.cfg", "no such file")]
    public void A_remote_terminal_has_only_its_own_folder(string line, string reason) => Assert.Contains(reason, Refuse($"R {line}"));

    private string Type(params string[] lines)
    {
        using StringWriter output = new(), errors = new();
        Assert.True(session.RunAll(lines, output, errors, stopWhenRefused: true), errors.ToString());
        return output.ToString();
    }

    private string Refuse(string line)
    {
        using var errors = new StringWriter();
        Assert.False(session.RunAll([line], TextWriter.Null, errors, stopWhenRefused: true));
        return errors.ToString();
    }
}
