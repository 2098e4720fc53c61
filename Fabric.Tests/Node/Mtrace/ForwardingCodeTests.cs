using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Mtrace;

/// <summary>
/// Each code of RFC 8487, 4.2.2, from routers that are truly in that state. The source S is behind First, which is next to Rp.
/// Last and Other hang off Rp and share the LAN of the host A, whose DR is Last.
/// </summary>
public class ForwardingCodeTests
{
    private const string Send = "send: { host: S, group: 239.1.1.1 }", Join = "join: { host: A, group: 239.1.1.1 }";
    private const string Settle = "wait: 40s", Channel = "10.0.0.9 239.1.1.1", ToA = $"{Channel} destination 10.0.4.9";
    private const string Rp = "static-rp 10.9.9.9";

    [Fact]
    public void A_trace_follows_the_shared_tree_until_the_source_has_its_own() => Passes(Network("sm", Rp),
    [
        Settle,
        Trace("Last", ToA, "-1 10.0.4.2 10.0.2.2 10.0.2.1 ... - NOT_FORWARDING", "-2 ... NOT_FORWARDING", "-3 ... NOT_FORWARDING"),
        Join,
        "wait: 2s",
        Trace("Last", ToA, "-1 ... NO_ERROR", "-2 10.0.2.1 10.9.9.9 - ... - REACHED_RP", "Reached the RP. ..."),
        Trace("Last", "239.1.1.1 verbose", "Source prefix length: group state"),
        Send,
        "wait: 5s",
        Trace("Last", ToA, "-2 10.0.2.1 10.0.1.2 10.0.1.1 ... NO_ERROR", "-3 10.0.1.1 10.0.0.1 - ... NO_ERROR", "Reached the source. ..."),
        Trace("Last", "239.1.1.1", "-2 ... REACHED_RP"),
        Trace("Other", ToA, "-1 - - - - - WRONG_LAST_HOP", "Stopped at hop -1: WRONG_LAST_HOP. ..."),
    ]);

    [Fact]
    public void A_source_that_the_members_exclude_is_pruned_off_the_shared_tree() => Passes(Network("sm", Rp),
    [
        Settle,
        "join: { host: A, group: 239.1.1.1, exclude: [10.0.0.9] }",
        "wait: 5s",
        Trace("Last", ToA, "-1 ... PRUNE_SENT", "-2 ... REACHED_RP"),
        Trace("Last", "10.0.0.8 239.1.1.1 destination 10.0.4.9", "-1 ... NO_ERROR"),
    ]);

    [Fact]
    public void Dense_mode_tells_of_its_prunes_and_of_the_loser_of_an_Assert() => Passes(Network("dm"),
    [
        Settle,
        Send,
        "wait: 15s",
        Trace("Last", ToA, "-1 ... PRUNE_SENT", "-2 ... PRUNE_SENT", "-3 ... PRUNE_RCVD", "Reached the source. ..."),
        Join,
        "flowing: { host: A, group: 239.1.1.1 }",
        Trace("Last", ToA, "-1 ... NO_ERROR", "-2 ... NO_ERROR", "-3 ... NO_ERROR"),
        Trace("Last", $"{Channel} destination 10.0.4.1", "-1 10.0.4.1 10.0.3.2 10.0.3.1 ... WRONG_IF", "Stopped at hop -1: WRONG_IF. ..."),
        Trace("Last", "239.1.1.1", "-1 ... NO_ROUTE"),
    ]);

    [Fact]
    public void A_bidirectional_trace_goes_from_DF_to_DF_and_counts_the_whole_group() => Passes(
        Network("sm", "bidir-pim enable", $"{Rp} bidir"),
        [
            Settle,
            Join,
            Send,
            "flowing: { host: A, group: 239.1.1.1 }",
            Trace("Last", ToA, "-1 10.0.4.2 10.0.2.2 10.0.2.1 ... NO_ERROR", "-2 ... REACHED_RP"),
            Trace("Last", $"{ToA} verbose", "Total number of packets for this group: 1..."),
            Trace("Other", ToA, "-1 ... WRONG_LAST_HOP"),
        ]);

    [Theory]
    [InlineData("Rp", "interface g1/0/1, multicast boundary 232.0.0.0 8", "-2 ... SCOPED", "-3 ... NOT_FORWARDING")]
    [InlineData("Rp", "interface g1/0/2, multicast boundary 232.0.0.0 8", "-2 ... SCOPED", "-3 ... NOT_FORWARDING")]
    [InlineData("Rp", "ip route-static 10.0.0.9 32 NULL0", "-2 10.0.2.1 - - - - NO_ROUTE", "Stopped at hop -2: NO_ROUTE. ...")]
    [InlineData("Rp", "ip route-static 10.0.0.9 32 10.0.2.2", "-2 10.0.2.1 10.0.2.1 10.0.2.2 ... RPF_IF", "Stopped at hop -2: ...")]
    [InlineData("Rp", "interface g1/0/2, undo pim sm", "-2 10.0.2.1 10.0.1.2 10.0.1.1 ... NO_MULTICAST", "Stopped at hop -2: ...")]
    [InlineData("First", "undo multicast routing", "-2 ... NO_ERROR", "No reply from hop -3, 10.0.1.1.")]
    public void A_fault_shows_at_its_own_hop(string device, string lines, string hop, string next) => Passes(Network("sm"),
    [
        Settle,
        "join: { host: A, group: 232.1.1.1, sources: [10.0.0.9] }",
        $"configure: {{ device: {device}, lines: [{lines}] }}",
        "wait: 5s",
        Trace("Last", "10.0.0.9 232.1.1.1", "-1 ... NO_ERROR", hop, next),
    ]);

    [Fact]
    public void A_proxy_passes_a_trace_to_the_router_on_its_upstream_link() => Passes(
        Network("sm", Rp).Replace("10.0.2.2 24\n       pim sm", "10.0.2.2 24\n       igmp proxy enable", StringComparison.Ordinal)
            .Replace("10.0.4.2 24\n       pim sm", "10.0.4.2 24\n       igmp proxy forwarding", StringComparison.Ordinal)
            .Replace("10.0.2.1 24", "10.0.2.1 24\n       igmp enable", StringComparison.Ordinal),
        [
            Settle,
            Join,
            Send,
            "wait: 15s",
            Trace("Last", ToA, "-1 10.0.4.2 10.0.2.2 10.0.2.1 ... NO_ERROR", "-2 ... NO_ERROR", "-3 ... NO_ERROR"),
            Trace("Last", $"{Channel} destination 10.0.2.9", "-1 ... WRONG_IF"),
        ]);

    [Theory]
    [InlineData("mtrace v2 10.0.0.9 destination 10.77.0.1", "No route leads to 10.77.0.1.")]
    [InlineData("mtrace v2 10.0.0.9 port 2000", "This router is the last hop, and its mtrace port is 10240.")]
    [InlineData("mtrace v2 ipv6 2001:db8::9", "IPv6 multicast routing is not enabled.")]
    [InlineData("mtrace 224.0.0.5", "That group never leaves its link.")]
    [InlineData("mtrace v2 10.0.0.9 max-hop 0", "from 1 to 255")]
    [InlineData("mtrace 10.0.0.9 10.0.0.8", "Wrong parameter")]
    public void A_trace_that_cannot_begin_is_refused_with_the_reason(string command, string reason) =>
        FailsLast(Router, [$"run: {{ device: R, command: '{command}' }}"], reason);

    /// <summary>Both versions are to show these lines, one after the other.</summary>
    private static string Trace(string device, string arguments, params string[] lines) => string.Join("\n  - ",
        from version in new[] { "v1", "v2" }
        let block = string.Join("\\n", lines)
        select $"display: {{ device: {device}, command: mtrace {version} {arguments}, shows: [\"{block}\"], within: 0s }}");

    private static string Network(string mode, params string[] pim)
    {
        const string Members = "\n       igmp enable\n       igmp version 3";
        var loopback = $"\n      interface LoopBack0\n       ip address 10.9.9.9 32\n       pim {mode}";
        return $$"""
            devices:
            {{Device("First", "", "10.0.0.1", "10.0.1.1")}}
            {{Device("Rp", loopback, "10.0.1.2", "10.0.2.1", "10.0.3.1")}}
            {{Device("Last", Members, "10.0.2.2", "10.0.4.2")}}
            {{Device("Other", Members, "10.0.3.2", "10.0.4.1")}}
            hosts:
              S: { address: 10.0.0.9/24 }
              A: { address: 10.0.4.9/24 }
            links:
              - [S, First:GE1/0/1]
              - [First:GE1/0/2, Rp:GE1/0/1]
              - [Rp:GE1/0/2, Last:GE1/0/1]
              - [Rp:GE1/0/3, Other:GE1/0/1]
              - [Last:GE1/0/2, Other:GE1/0/2, A]
            igp: [{ members: [First, Rp, Last, Other] }]
            """;

        string Device(string name, string more, params string[] addresses) => $"  {name}:\n    config: |\n      multicast routing"
            + string.Concat(addresses.Select((own, i) => $"\n      interface g1/0/{i + 1}\n       ip address {own} 24\n       pim {mode}"))
            + more + string.Concat(pim.Select(line => $"\n      pim\n       {line}"));
    }
}
