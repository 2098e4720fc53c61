using Fabric.Protocols.Commands;

namespace Fabric.Tests.Protocols.Commands;

public sealed class OutputFilterTests
{
    private readonly Session session = new("sys", "ip route-static 10.9.0.0 16 null0", "int g1/0/1", "description a | b", "igmp enable");

    [Theory]
    [InlineData("display this | include igmp", " igmp enable\n")]
    [InlineData("dis this|i igmp|descr", " description a | b\n igmp enable\n")]
    [InlineData("display this | include \"^ i\"", " igmp enable\n")]
    [InlineData("display this | include IGMP", "")]
    [InlineData("display this | exclude ^[ #]|return", "interface GigabitEthernet1/0/1\n")]
    [InlineData("display saved-configuration | count", "Total 1 lines.\n")]
    [InlineData("display saved-configuration | exclude saved", "")]
    public void A_filter_chooses_lines(string line, string output) => Assert.Equal(output, session.Type(line).Output);

    [Fact]
    public void Begin_shows_all_from_the_first_match()
    {
        var whole = session.Type("display current-configuration").Output;
        Assert.Equal(whole[whole.IndexOf(" igmp", StringComparison.Ordinal)..], session.Type("dis cur | begin igmp").Output);
    }

    [Theory]
    [InlineData("display this | include (", "Not enough )")]
    [InlineData(@"display this | include (a)\1", "backtracking")]
    [InlineData("display this | include", "Incomplete command")]
    [InlineData("display this | count 3", "Too many parameters")]
    [InlineData("display pim vpn-instance none neighbor | count", "none")]
    [InlineData("quit | count", "Too many parameters")]
    public void A_bad_filter_is_refused(string line, string reason)
    {
        var reply = session.Type(line);
        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
    }

    [Fact]
    public void The_caret_stands_under_the_filter()
    {
        var reply = session.Type("display this | grep x");
        Assert.Equal(reply.Prompt.Length + "display this | ".Length, reply.Output.IndexOf('^', StringComparison.Ordinal));
    }

    [Fact]
    public void Json_is_not_cut_into_lines() => Assert.False(session.Type("display this | count", json: true).Ok);

    [Fact]
    public void Help_and_Tab_know_the_filters()
    {
        Assert.Matches(@"^  begin .*\n  count .*\n  exclude .*\n  include .*\n$", session.Type("display this | ?").Output);
        Assert.Equal("display this | include ", session.Type("display this | i", ShellMode.Complete).Output);
    }
}
