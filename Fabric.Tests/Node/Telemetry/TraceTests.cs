using System.Diagnostics;
using Fabric.Node.Labs;
using Fabric.Node.Telemetry.Traces;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Telemetry;

public class TraceTests
{
    /// <summary>A source behind Core, and a receiver behind a redundant Edge, where all is in the VPN instance red.</summary>
    public const string Network = """
        devices:
          Core:
            config: |
              multicast routing
              interface GigabitEthernet1/0/1
               ip address 10.0.1.1 24
               pim sm
              interface GigabitEthernet1/0/2
               ip address 10.0.9.1 24
               pim sm
          Edge:
            chassis: redundant
            config: |
              igmp non-stop-routing
              pim non-stop-routing
              ip vpn-instance red
              #
              multicast routing vpn-instance red
              #
              interface GigabitEthernet1/0/1
               ip binding vpn-instance red
               ip address 10.0.9.2 24
               pim sm
              interface GigabitEthernet2/0/1
               ip binding vpn-instance red
               ip address 10.0.2.1 24
               igmp enable
               igmp version 3
              #
              ip route-static vpn-instance red 10.0.1.0 24 10.0.9.1
        hosts:
          S: { address: 10.0.1.2/24 }
          A: { address: 10.0.2.2/24 }
          B: { address: 10.0.2.3/24 }
        links: [[S, Core:GE1/0/1], [Core:GE1/0/2, Edge:GE1/0/1], [A, B, Edge:GE2/0/1]]
        """;

    public const string Settle = "wait: 10s", Join = "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }";

    [Fact]
    public void One_trace_follows_a_report_across_cards_and_routers()
    {
        var lab = Observed.Run(Network, Settle, Join, "wait: 1s");

        var last = Assert.Single(lab.Find("Core line-card-1: forwarder programmed"), IsOfChannel);
        Assert.Equal(
            [
                "Edge line-card-2: report received", "Edge line-card-2: membership: NoInfo → Wanted", "Edge mpu-0: RPF: None → Neighbor",
                "Edge mpu-0: entry: None → Forwarding", "Edge line-card-1: pim-join sent", "Core line-card-1: pim-join received",
                "Core line-card-1: downstream: NoInfo → Join", "Core mpu-0: RPF: None → Local", "Core mpu-0: entry: None → Forwarding",
                "Core line-card-1: forwarder programmed",
            ],
            lab.PathTo(last));
        var trace = lab.Spans.FindAll(span => span.TraceId == last.TraceId);
        Assert.Subset(
            trace.Select(Observed.Title).ToHashSet(),
            new HashSet<string> { "Edge line-card-1: forwarder programmed", "Edge mpu-0: journaled", "Edge mpu-1: journaled" });
        Assert.All(trace, span => Assert.True(IsOfChannel(span), span.OperationName));
    }

    [Fact]
    public void A_transition_has_its_states_its_reason_and_all_that_it_is_searched_by()
    {
        var lab = Observed.Run(Network, Settle, Join, "wait: 1s");

        Assert.Equal(
            "interface=GigabitEthernet2/0/1, machine=membership, multicast.group=232.1.1.1, multicast.source=10.0.1.2, peer=10.0.2.2, "
            + "protocol=igmp, reason=report received from 10.0.2.2, state.new=Wanted, state.old=NoInfo, vpn.instance=red",
            string.Join(", ", lab.Find("Edge line-card-2: membership: NoInfo → Wanted").Single().Tags
                .OrderBy(tag => tag.Key, StringComparer.Ordinal).Select(tag => $"{tag.Key}={tag.Value}")));
        var upstream = lab.Find("Edge mpu-0: upstream: NotJoined → Joined").Single();
        Assert.Equal(("10.0.9.1", "red"), (upstream.GetTagItem("peer"), upstream.GetTagItem("vpn.instance")));
    }

    [Fact]
    public void Refreshes_make_no_span()
    {
        string[] steps = [Settle, "send: { host: S, group: 232.1.1.1, rate: 1 }", Join, "wait: 2m"];

        // Queries, reports, Hellos and Joins are all repeated several times in that while.
        Assert.Equal(Observed.Run(Network, steps).Spans.Count, Observed.Run(Network, [.. steps, "wait: 5m"]).Spans.Count);
    }

    [Fact]
    public void A_leave_is_one_trace_through_its_queries_to_the_Prune()
    {
        var lab = Observed.Run(Network, Settle, Join, "wait: 5s", "leave: { host: A, group: 232.1.1.1 }", "wait: 5s");

        Assert.Equal(
            [
                "Edge line-card-2: report received", "Edge line-card-2: membership: Wanted → Checking", "Edge line-card-2: timer expired",
                "Edge line-card-2: membership: Checking → NoInfo", "Edge mpu-0: entry: Forwarding → None",
                "Edge line-card-1: pim-prune sent", "Core line-card-1: pim-prune received", "Core line-card-1: downstream: Join → NoInfo",
            ],
            lab.PathTo(lab.Find("Core line-card-1: downstream: Join → NoInfo").Single()));
    }

    [Fact]
    public void Reports_that_are_batched_together_keep_their_own_traces()
    {
        var lab = Observed.Run(Network, Settle, Join, "join: { host: B, group: 232.1.1.2, sources: [10.0.1.2] }", "wait: 1s");

        var traces = lab.Spans.Where(span => span.GetTagItem("multicast.group") is not null).GroupBy(span => span.TraceId).ToList();
        Assert.Equal(
            ["232.1.1.1", "232.1.1.2"],
            traces.Select(trace => trace.Select(span => span.GetTagItem("multicast.group")).Distinct().Single()));
        Assert.All(traces, trace => Assert.Contains("Core mpu-0: entry: None → Forwarding", trace.Select(Observed.Title)));
    }

    [Theory]
    [InlineData("link: { end: Edge:GE1/0/1, state: cut }", "Edge line-card-1: neighbor's holdtime expired", "Neighbor → NoNeighbor")]
    [InlineData("link: { end: Edge:GE1/0/1, state: down }", "Edge line-card-1: device changed", "Neighbor → None")]
    [InlineData(
        "configure: { device: Edge, lines: undo ip route-static vpn-instance red 10.0.1.0 24 10.0.9.1 }",
        "Edge mpu-0: configuration changed", "Neighbor → None")]
    public void A_change_that_names_no_group_is_the_cause_of_the_entries_that_it_moves(string step, string root, string rpf)
    {
        var lab = Observed.Run(Network, Settle, Join, "wait: 1s", step, "wait: 110s");

        var moved = lab.Spans.Last(span => Observed.Title(span).StartsWith("Edge mpu-0: RPF", StringComparison.Ordinal));
        Assert.Equal((root, $"RPF: {rpf}"), (lab.PathTo(moved).First(), moved.OperationName));
    }

    [Theory]
    [InlineData("kill: { device: Edge, card: active-mpu }", "the active MPU was lost", "election, ")]
    [InlineData("run: { device: Edge, command: switchover }", "the switchover command", "")]
    public void A_switchover_is_one_trace_with_its_phases(string step, string reason, string election)
    {
        var lab = Observed.Run(Network, Settle, Join, "wait: 1s", step, "wait: 5s");

        var root = lab.Find("Edge mpu-1: switchover").Single();
        Assert.Equal((reason, 3L), (root.GetTagItem("reason"), root.GetTagItem("epoch")));
        Assert.Equal(
            $"{election}line-card-1 attaches, line-card-1 obeys, line-card-2 attaches, line-card-2 obeys, promotion, relearning, "
            + "resynchronization, sweep, switchover",
            string.Join(", ", lab.Spans.Where(span => span.TraceId == root.TraceId).Select(span => span.OperationName).Distinct().Order()));
        Assert.Single(lab.Values("Edge mpu-1", "fabric.switchover.duration"));

        // With NSR no state machine moves.
        Assert.DoesNotContain(lab.Spans, span => span.StartTimeUtc >= root.StartTimeUtc && span.GetTagItem("machine") is not null);
    }

    [Fact]
    public void A_storm_is_sampled_and_hides_no_other_machine()
    {
        var lab = Observed.Run(
            Network, Settle, "join: { host: A, group: 232.1.0.0, sources: [10.0.1.2], count: 2000 }", "wait: 100ms",
            "link: { end: Edge:GE1/0/1, state: down }", "wait: 100ms");

        Assert.Equal([2000], lab.Values("Edge mpu-0", "fabric.entries", "red ipv4"));
        Assert.InRange(lab.Find("Edge line-card-2: membership: NoInfo → Wanted").Count(), Allowances.Burst, Allowances.Burst + 2);
        Assert.InRange(lab.Spans.Count, 1, 4000);
        Assert.Single(lab.Find("Edge line-card-1: neighbor: Up → Down"));
    }

    /// <summary>Each pair is a span and its parent, which is on another router.</summary>
    [Theory]
    [InlineData("bfd-dr-failover", "bfd received", "bfd sent", "BFD session: Init → Up")]
    [InlineData("dense-assert", "pim-assert received", "pim-assert sent", "dense upstream: Pruned → AckPending")]
    [InlineData("msdp-first-packet", "news from the peer", "queued for the peer", "SA cache: NoInfo → Cached")]
    [InlineData("bidir-rp-link", "pim-df received", "pim-df sent", "DF election: Offer → Win")]
    public void Every_protocol_is_traced_with_no_change_on_the_wire(string name, string heard, string sent, string transition)
    {
        using TemporaryFolder traced = new(), plain = new();
        var lab = Observed.Example(name, traced.Path);
        LabRunner.Run(LabPlan.Of(Observed.Load(name)), new(CaptureDirectory: plain.Path), CancellationToken.None);

        Assert.Contains(lab.Spans, span => span.OperationName == transition);
        Assert.Contains(lab.Spans, span => span.OperationName == heard && lab.Spans.Exists(parent =>
            parent.SpanId == span.ParentSpanId && parent.OperationName == sent && parent.Source != span.Source));
        Assert.NotEmpty(Directory.GetFiles(plain.Path));
        Assert.All(Directory.GetFiles(plain.Path), file => Assert.Equal(
            File.ReadAllBytes(file), File.ReadAllBytes(traced.PathOf(Path.GetFileName(file)))));
    }

    private static bool IsOfChannel(Activity span) =>
        (span.GetTagItem("multicast.group"), span.GetTagItem("multicast.source")) is ("232.1.1.1", "10.0.1.2" or "*");
}
