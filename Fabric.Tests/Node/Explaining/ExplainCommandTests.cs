using System.Text.Json;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Testbeds;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Explaining;

public sealed class ExplainCommandTests : IDisposable
{
    private const string Send = "send: { host: S, group: 232.1.1.1, rate: 50 }";
    private const string Join = "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }";

    private VirtualTestbed testbed;
    private LabRun run;

    public void Dispose() => testbed?.Dispose();

    [Fact]
    public void A_group_alone_explains_each_source_and_interface_with_the_rate_that_was_sent()
    {
        Start(Send, Join, "wait: 5s");
        var text = Type("explain 232.1.1.1");

        Assert.StartsWith("(10.0.1.2, 232.1.1.1) leaves by GigabitEthernet2/0/1.\n", text, StringComparison.Ordinal);
        Assert.Contains("50 packets/s come in by GigabitEthernet1/0/1", text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("explain 232.1.1.1 10.0.1.2 g2/0/1", "none")]
    [InlineData("explain 232.1.1.1 source 10.0.1.2 interface GigabitEthernet 2/0/1", "none")]
    [InlineData("explain 232.1.1.1 10.0.1.2 g1/0/1", "incoming")]
    [InlineData("explain 232.1.1.1 10.0.1.3 g2/0/1", "no-membership")]
    [InlineData("explain 232.1.1.1 10.0.1.3 g2/0/1 routers", "not-enabled")]
    [InlineData("explain 232.1.1.1 10.0.1.2 g1/0/9", "interface-down")]
    [InlineData("explain 232.1.1.2", "no-membership")]
    [InlineData("explain ff3e::1", "routing-off")]
    [InlineData("explain ipv6 ff3e::1 2001:db8::1 g2/0/1", "routing-off")]
    public void The_json_names_the_cause(string command, string cause)
    {
        Start(Send, Join, "wait: 2s");
        Assert.Equal(cause, Assert.Single(Json(command).GetProperty("verdicts").EnumerateArray()).GetProperty("cause").GetString());
    }

    [Theory]
    [InlineData("explain 224.0.0.5", "never leaves its link")]
    [InlineData("explain ff3e::1 fe80::1", "link-local")]
    [InlineData("explain 232.1.1.1 Vlan-interface7", "no interface Vlan-interface7")]
    [InlineData("explain 232.1.1.1 g2/0/1 vlan 7", "is routed")]
    [InlineData("explain 232.1.1.1 vsi blue", "no such VSI")]
    [InlineData("explain 232.1.1.1 g1/0/5", "explain vpn-instance red")]
    [InlineData("explain vpn-instance red 232.1.1.1 g2/0/1", "public network")]
    [InlineData("explain vpn-instance blue 232.1.1.1", "blue")]
    public void A_question_that_makes_no_sense_is_refused(string command, string reason)
    {
        Start("configure: { device: R, lines: [ip vpn-instance red, int g1/0/5, port link-mode route, ip binding vpn-instance red] }");
        var reply = run.Type("R", command);

        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_history_tells_of_an_entry_that_has_gone_and_outlives_a_switchover()
    {
        Start("configure: { device: R, lines: [igmp non-stop-routing, pim non-stop-routing] }", Join, "wait: 60s",
            "leave: { host: A, group: 232.1.1.1 }", "wait: 30s", "kill: { device: R, card: active-mpu }", "wait: 5s");
        var history = Json("explain 232.1.1.1").GetProperty("history").EnumerateArray().ToList();

        Assert.Equal(["entry made; comes by GE1/0/1; GE2/0/1 added by igmp", "GE2/0/1 removed; entry removed"],
            history.Select(change => change.GetProperty("what").GetString()));

        // The group goes two last-member queries, a second apart, after the leave (RFC 9776, 8.10).
        Assert.InRange(history[0].GetProperty("ago").GetInt32() - history[1].GetProperty("ago").GetInt32(), 61, 63);
    }

    [Fact]
    public void A_dead_line_card_is_named_and_not_taken_for_a_silent_source()
    {
        Start(Send, Join, "wait: 2s", "kill: { device: R, card: slot 1 }");
        Assert.Contains(": card-down.", Type("explain 232.1.1.1"), StringComparison.Ordinal);
    }

    [Fact]
    public void Many_sources_and_a_long_history_are_cut_short()
    {
        var sources = string.Join(", ", Enumerable.Range(2, 200).Select(host => $"10.0.1.{host}"));
        Start($"join: {{ host: A, group: 232.1.1.1, sources: [{sources}] }}", "wait: 2s");
        var answer = Json("explain 232.1.1.1");

        Assert.Equal((4, 12), (answer.GetProperty("verdicts").GetArrayLength(), answer.GetProperty("history").GetArrayLength()));
        Assert.True(answer.GetProperty("isCutShort").GetBoolean());
        Assert.Contains(": silent-source.", Type("explain 232.1.1.1 10.0.1.200"), StringComparison.Ordinal);
    }

    /// <summary>In virtual time all runs on this thread, so what it allocates measures the work of every card.</summary>
    [Fact]
    public void It_does_not_cost_the_size_of_the_table()
    {
        const int Entries = 5000;
        Start(Send, $"join: {{ host: A, group: 232.1.1.1, count: {Entries}, sources: [10.0.1.2] }}", "wait: 15s");
        Assert.Equal(Entries, Json("display multicast entries").GetProperty("total").GetInt32());

        var costs = Enumerable.Range(0, 5)
            .Select(_ => Allocated(() => Type("explain 232.1.1.1")) - Allocated(() => testbed.Wait(TimeSpan.FromSeconds(1))));

        // A table of the facts, as other displays are given, would take more than this for each entry.
        Assert.InRange(costs.Order().ElementAt(2), 0, 40 * Entries);

        static long Allocated(Action work)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            work();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Fact]
    public void Pages_of_entries_follow_each_other_and_have_their_counters()
    {
        Start("join: { host: A, group: 232.1.0.200, count: 400, sources: [10.0.1.2] }", "wait: 2s", Send, "wait: 1990ms",
            "stop: { host: S, group: 232.1.1.1 }", "wait: 1s");
        var (groups, after) = (new List<string>(), "");
        for (var hasMore = true; hasMore; after = $"after {groups[^1]} 10.0.1.2")
        {
            var page = Json($"display multicast entries 232.1.1.0 mask 24 interface g2/0/1 limit 100 {after}");
            Assert.Equal((400, 256), (page.GetProperty("total").GetInt32(), page.GetProperty("matched").GetInt32()));
            groups.AddRange(page.GetProperty("entries").EnumerateArray().Select(entry => entry.GetProperty("group").GetString()));
            hasMore = page.GetProperty("hasMore").GetBoolean();
        }

        Assert.Equal(Enumerable.Range(0, 256).Select(last => $"232.1.1.{last}"), groups);
        Assert.Equal(0, Json("display multicast entries interface g1/0/7").GetProperty("matched").GetInt32());
        Assert.Equal(100, Json("display multicast entries 232.1.1.1 counters").GetProperty("entries")[0].GetProperty("packets").GetInt32());
    }

    private void Start(params string[] steps)
    {
        var plan = TestLab.Plan(TestLab.Router, steps);
        testbed = VirtualTestbed.Build(plan, new(), default);
        run = new(plan.Lab, testbed);
        Assert.Null(LabRunner.RunSteps(plan.Lab, run, default));
    }

    private string Type(string command, bool json = false)
    {
        var reply = run.Type("R", command, json: json);
        Assert.True(reply.Ok, reply.Output);
        return reply.Output;
    }

    private JsonElement Json(string command) => JsonElement.Parse(Type(command, json: true));
}
