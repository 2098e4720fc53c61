using Fabric.Protocols.Membership.Wire;

namespace Fabric.Tests.Protocols.Snooping;

/// <summary>What a switch says itself: as the querier, as a proxy, and as a simulated host.</summary>
public sealed class OwnMessageTests
{
    private const string Querier = "vlan querier; vlan general-query source-ip H50";

    [Theory, InlineData(4), InlineData(6)]
    public void The_querier_starts_with_two_quick_queries_and_keeps_its_interval(int ip)
    {
        var bridge = new TestBridge(ip, $"{Querier}; vlan query-interval 40; all max-response-time 9; vlan max-response-time 4");
        bridge.RunTo(100);

        var queries = bridge.TakeFrames();
        Assert.Equal([1, 11, 51, 91], queries.Select(query => query.At));
        Assert.All(queries, query => Assert.Equal(("1 2 3 4 5", bridge.AddressOf("H50"), 4),
            (query.Ports, query.Datagram.Source, ((Query)MembershipMessage.Parse(query.Datagram).Value).MaxResponseTime.Seconds)));
    }

    [Theory]
    [InlineData(4, "H49", new double[] { 455 })]
    [InlineData(6, "H49", new double[] { 455 })]
    [InlineData(4, "H51", new[] { 282.25, 407.25 })]
    [InlineData(6, "H51", new[] { 282.25, 407.25 })]
    public void The_querier_is_quiet_while_a_lower_address_queries(int ip, string other, double[] times)
    {
        var bridge = new TestBridge(ip, Querier);
        bridge.RunTo(200);
        bridge.Hear($"1 Query {other}");
        bridge.TakeSent();
        bridge.RunTo(500);
        Assert.Equal(times, bridge.TakeFrames().Select(query => query.At));
    }

    [Theory]
    [InlineData(4, "", "Query 10.0.0.1, Join 0.0.0.0, Leave 0.0.0.0")]
    [InlineData(6, "", "Query FE80::1, Join FE80::2FF:FFFF:FE00:1, Leave FE80::2FF:FFFF:FE00:1")]
    [InlineData(4, "vlan special-query source-ip H7; vlan report source-ip H8; vlan leave source-ip H9",
        "Query 10.0.0.7, Join 10.0.0.8, Leave 10.0.0.9")]
    [InlineData(6, "vlan special-query source-ip H7; vlan report source-ip H8; vlan leave source-ip H9",
        "Query FE80::7, Join FE80::8, Leave FE80::9")]
    public void Each_kind_of_message_has_its_source_address(int ip, string settings, string sources)
    {
        var sent = JoinAndLeave(ip, settings).Select(frame => $"{frame.Text.Split(' ')[0]} {frame.Datagram.Source}");
        Assert.Equal(sources.Split(", ").Order(), sent.Distinct().Order());
    }

    [Theory]
    [InlineData("", 48, 0)]
    [InlineData("all dscp 10; all dot1p-priority 3", 10, 3)]
    [InlineData("all dot1p-priority 3; vlan dot1p-priority 5", 48, 5)]
    public void Its_messages_have_the_DSCP_and_the_priority_that_are_set(string settings, int dscp, int priority) => Assert.Equal(
        [(dscp, priority)],
        JoinAndLeave(4, settings).Concat(JoinAndLeave(6, settings)).Select(frame => ((int)frame.Datagram.Dscp, frame.Priority)).Distinct());

    [Fact]
    public void A_proxy_reports_the_first_member_answers_queries_and_leaves_with_the_last()
    {
        foreach (var bridge in SnooperTests.Bridges("vlan proxy enable; all fast-leave", ""))
        {
            Assert.Equal("Join G1 > 1", Upstream(bridge, () => bridge.Hear("2 Join G1")));
            Assert.Equal("", Upstream(bridge, () => bridge.Hear("3 Join G1, 2 Leave G1")));
            Assert.Equal("Join G1 > 1", Upstream(bridge, () => bridge.Hear("1 Query")));
            Assert.Equal("Join G1 > 1", Upstream(bridge, () => bridge.Hear("1 Query G1")));
            Assert.Equal("Leave G1 > 1", Upstream(bridge, () => bridge.Hear("3 Leave G1")));
        }
    }

    [Theory, InlineData(4), InlineData(6)]
    public void A_proxy_reports_the_merge_of_its_ports_filters(int ip)
    {
        var bridge = new TestBridge(ip, "vlan version 3; vlan proxy enable");
        bridge.Hear("1 Query3");
        Upstream(bridge, () => bridge.Hear("2 ToExclude G1 S1 S2 S3, 3 ToExclude G1 S2 S3 S4, 4 Allow G1 S3"));
        Assert.Equal("IsExclude G1 S2 > 1", Upstream(bridge, () => bridge.Hear("1 Query3")));
    }

    [Theory]
    [InlineData("", "G1", "Join G1", "Join G1", "Leave G1")]
    [InlineData("vlan version 3", "G1 source-ip S9", "Allow G1 S9", "IsInclude G1 S9", "Block G1 S9")]
    public void A_simulated_host_joins_answers_and_leaves(string settings, string channel, string join, string answer, string leave)
    {
        foreach (var bridge in new TestBridge[] { new(4, settings), new(6, settings) })
        {
            var query = settings is "" ? "1 Query" : "1 Query3";
            Upstream(bridge, () => bridge.Hear(query));
            Assert.Equal($"{join} > 1", Upstream(bridge, () => bridge.Set($"2 host-join {channel} vlan 10")));
            Assert.Equal($"{answer} > 1", Upstream(bridge, () => bridge.Hear(query)));
            Assert.Equal("1 2", bridge.Outlets());
            Assert.Equal($"{leave} > 1", Upstream(bridge, () => bridge.Set($"2 undo host-join {channel} vlan 10")));
            Assert.Equal("all", bridge.Outlets());
        }
    }

    /// <summary>What goes to port 1 in the next 20 s, without repeats.</summary>
    private static string Upstream(TestBridge bridge, Action act)
    {
        bridge.TakeSent();
        act();
        bridge.RunTo(bridge.Now + 20);
        return string.Join(", ", bridge.TakeSent().Split(", ").Where(sent => sent.EndsWith("> 1", StringComparison.Ordinal)).Distinct());
    }

    private static List<TestBridge.Frame> JoinAndLeave(int ip, string settings)
    {
        var bridge = new TestBridge(ip, $"vlan proxy enable; {settings}");
        bridge.Hear("1 Query");
        bridge.TakeSent();
        bridge.Hear("2 Join G1");
        bridge.RunTo(20);
        bridge.Hear("2 Leave G1");
        bridge.RunTo(40);
        return bridge.TakeFrames();
    }
}
