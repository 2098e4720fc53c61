using Fabric.Protocols.Commands;

namespace Fabric.Tests.Protocols.Commands;

public sealed class ShellTests
{
    private const string Port = "interface GigabitEthernet1/0/1";

    [Theory]
    [InlineData("", "<Fabric>")]
    [InlineData("sys;sysname R1", "[R1]")]
    [InlineData("sys;int g1/0/1", "[Fabric-GigabitEthernet1/0/1]")]
    [InlineData("sys;int g1/0/1;int loop 0", "[Fabric-LoopBack0]")]
    [InlineData("sys;int g1/0/1;pim", "[Fabric-pim]")]
    [InlineData("sys;pim ipv6;display this", "[Fabric-pim6]")]
    [InlineData("sys;multicast rout", "[Fabric-mrib]")]
    [InlineData("sys;multicast ipv6 routing-enable", "[Fabric-mrib6]")]
    [InlineData("sys;mld;igmp non-stop-routing", "[Fabric]")]
    [InlineData("sys;igmp;quit", "[Fabric]")]
    [InlineData("sys;igmp;return", "<Fabric>")]
    public void The_prompt_follows_the_view(string lines, string prompt) =>
        Assert.Equal(prompt, new Session(lines.Split(';')).Last.Reply.Prompt);

    [Theory]
    [InlineData("frobnicate", "frobnicate", "Unrecognized command")]
    [InlineData("igmp versoin 3", "versoin", "Unrecognized command")]
    [InlineData("igmp version 4", "4", "Wrong parameter")]
    [InlineData("mld version 3", "3", "Wrong parameter")]
    [InlineData("igmp version -1", "-1", "Wrong parameter")]
    [InlineData("igmp enable now", "now", "Too many parameters")]
    [InlineData("igmp startup 3", "startup", "Ambiguous command")]
    [InlineData("ip address 10.0.0.1 255.0.255.0", "255.0.255.0", "Wrong parameter")]
    [InlineData("ip address 2001:db8::1 64", "2001", "Wrong parameter")]
    [InlineData("igmp version ", "", "Incomplete command")]
    public void A_caret_stands_under_the_word_that_does_not_fit(string line, string word, string error)
    {
        var reply = new Session("sys", Port).Type(line);
        var column = reply.Prompt.Length + (word is "" ? line.Length : line.IndexOf(word, StringComparison.Ordinal));
        Assert.False(reply.Ok);
        Assert.StartsWith($"{new string(' ', column)}^\n % {error} found at '^' position.\n", reply.Output);
    }

    [Theory]
    [InlineData("pim timer hello 18001", "from 0 to 18000")]
    [InlineData("ip address 10.0.2.0 24", "network address")]
    [InlineData("ip address 10.0.2.255 24", "broadcast address")]
    [InlineData("ip address 224.0.0.1 24", "not a unicast")]
    [InlineData("ip address 10.0.2.1 0", "length 0")]
    [InlineData("ip address 10.0.1.9 24", "overlaps 10.0.1.9/24 on GigabitEthernet1/0/1")]
    [InlineData("ip address 10.1.1.1 8 sub", "overlaps")]
    [InlineData("ip address 10.0.1.200 32", "overlaps")]
    [InlineData("ip address 10.0.9.1 24 sub", "twice")]
    [InlineData("ipv6 address 2001:db8::2/48", "overlaps")]
    [InlineData("ipv6 address fe80::1/64", "link-local")]
    [InlineData("ipv6 route-static 2001:db9:: 32 fe80::1", "needs its interface")]
    [InlineData("ip route-static 232.0.0.0 8 10.0.1.2", "multicast")]
    [InlineData("undo ip address 10.0.8.1 24", "no such line")]
    public void A_refusal_gives_its_reason_and_changes_nothing(string line, string reason)
    {
        var session = new Session("sys", "int g1/0/2", "ip add 10.0.1.1 24", "ipv6 add 2001:db8::1/64", Port, "ip add 10.0.9.1 24");
        var reply = session.Type(line);
        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
        Assert.Null(session.Last.Changed);
    }

    [Theory]
    [InlineData("ip add 10.0.0.0 31;ip add 10.0.1.1 24", "port link-mode route;ip address 10.0.1.1 255.255.255.0")]
    [InlineData("ip add 10.0.1.1 24;ip add 10.0.1.2 24 sub;undo ip add", "port link-mode route")]
    [InlineData("ip add 10.0.1.1 24;ip add 10.0.1.2 24 sub;undo ip add 10.0.1.2 24 sub",
        "port link-mode route;ip address 10.0.1.1 255.255.255.0")]
    [InlineData("ipv6 add 1::1/64;ipv6 add fe80::1 link-local;ipv6 add auto link;undo ipv6 add", "port link-mode route")]
    [InlineData("ipv6 add 1::1/64;ipv6 add auto link;undo ipv6 add auto link", "port link-mode route;ipv6 address 1::1/64")]
    [InlineData("ip add 10.0.1.1 24;ipv6 add 1::1/64;shutdown;port link-mode bridge", "shutdown")]
    [InlineData("igmp group-limit 3;igmp group-limit 1048576;igmp robust-count 2", "igmp robust-count 2")]
    [InlineData("pim ipv6 timer hello 5;undo ipv6 pim timer hello;undo pim sm;mld timer other 9", "mld other-querier-present-timeout 9")]
    public void Later_lines_replace_and_undo_earlier_ones(string typed, string left) => Assert.Equal(
        $"#\n{Port}\n {left.Replace(";", "\n ")}\n#\nreturn\n",
        new Session(["sys", Port, .. typed.Split(';')]).Type("display this").Output);

    [Theory]
    [InlineData("undo ip route-static 10.9.0.0 16", 1)]
    [InlineData("undo ip route-static 10.9.0.0 16 10.0.1.2", 3)]
    [InlineData("undo ip route-static 10.9.0.0 255.255.0.0 NULL0", 3)]
    [InlineData("ip route-static 10.9.0.0 16 10.0.1.2 preference 9", 4)]
    public void A_static_route_is_known_by_its_prefix_and_next_hop(string line, int routes) => Assert.Equal(routes, new Session(
        "sys", "ip route 10.9.0.0 16 10.0.1.2", "ip route 10.9.0.0 16 g1/0/1 10.0.1.2", "ip route 10.9.0.0 16 null0",
        "ip route 0.0.0.0 0 g1/0/1",
        line).Settings.Routing.IPv4.StaticRoutes.Count);

    [Theory]
    [InlineData("igmp version ?", "INTEGER<1-3>")]
    [InlineData("igmp st?", "startup-query-count startup-query-interval static-group")]
    [InlineData("pim timer ?", "graft-retry hello join-prune")]
    [InlineData("ip address 10.0.0.1 24 ?", "sub <cr>")]
    [InlineData("interface lo?", "LoopBack")]
    [InlineData("undo pim s?", "sm state-refresh-capable")]
    public void A_question_mark_lists_what_may_follow(string line, string words) => Assert.Equal(
        words.Split(' '),
        new Session("sys", Port).Type(line).Output.TrimEnd().Split('\n').Select(row => row.TrimStart().Split(' ')[0]));

    [Theory]
    [InlineData("dis pim rout", "dis pim routing-table ")]
    [InlineData("igmp star", "igmp startup-query-")]
    [InlineData("int gi", "int GigabitEthernet ")]
    [InlineData("nonsense x", "nonsense x")]
    public void Tab_completes_as_far_as_it_is_sure(string line, string completed) =>
        Assert.Equal(completed, new Session("sys", Port).Type(line, ShellMode.Complete).Output);

    [Theory]
    [InlineData("ospf 1")]
    [InlineData("igmp version 9")]
    [InlineData("ip address 10.0.1.2 24")]
    public void Many_lines_are_applied_together_or_not_at_all(string bad)
    {
        var session = new Session("sys", "int g1/0/2", "ip add 10.0.1.1 24");
        var reply = session.Type($"sysname R9\n{Port}\n {bad}\n pim sm\n", ShellMode.Configure);
        Assert.False(reply.Ok);
        Assert.StartsWith($" % Line 3: '{bad}'", reply.Output);
        Assert.Null(session.Last.Changed);
    }

    [Fact]
    public void Two_interfaces_may_swap_addresses_in_one_step() => Assert.True(
        new Session("sys", Port, "ip add 10.0.1.1 24", "int g1/0/2", "ip add 10.0.2.1 24")
            .Type($"{Port}\n ip address 10.0.2.1 24\ninterface g1/0/2\n ip address 10.0.1.1 24", ShellMode.Configure).Ok);

    [Fact]
    public void A_line_that_is_already_there_changes_nothing() => Assert.Null(new Session("sys", Port, "pim sm", "pim sm").Last.Changed);

    [Fact]
    public void A_view_that_someone_removed_gives_way_to_system_view()
    {
        var outcome = Shell.Run(Configuration.Empty, new(new Session("sys", "int loop0").Last.Reply.View, "pim sm"));
        Assert.Equal((false, "[Fabric]"), (outcome.Reply.Ok, outcome.Reply.Prompt));
    }

    [Fact]
    public void An_undo_that_is_repeated_after_a_switchover_succeeds() =>
        Assert.True(Shell.Run(Configuration.Empty, new("system", "undo interface loop0") { IsRepeat = true }).Reply.Ok);

    [Fact]
    public void Save_asks_the_router_to_save() => Assert.True(new Session("sys", "pim", "save f").Last.Save);
}
