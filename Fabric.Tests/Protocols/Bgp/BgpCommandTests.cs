using Fabric.Protocols.Commands;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Bgp;

public sealed class BgpCommandTests
{
    private readonly Session session = new("system-view", "bgp 100", "group in", "group out external", "peer 10.0.0.2 as-number 200");

    [Theory]
    [InlineData("bgp 200", "already running in AS 100")]
    [InlineData("peer 10.0.0.3 ignore", "needs an as-number")]
    [InlineData("peer 10.0.0.3 group nobody", "no such group")]
    [InlineData("peer 10.0.0.2 group in", "its AS must be 100")]
    [InlineData("peer out as-number 100", "its AS cannot be 100")]
    [InlineData("timer keepalive 10 hold 20", "three times")]
    [InlineData("address-family ipv4; peer 10.0.0.2 reflect-client", "cannot be a reflect-client")]
    [InlineData("address-family ipv6; peer 10.0.0.2 enable", "only with IPv6 peers")]
    [InlineData("return; reset bgp 10.0.0.9 ipv4", "no such peer")]
    public void A_line_that_cannot_hold_is_refused_with_the_reason(string lines, string reason)
    {
        var reply = lines.Split("; ").Select(line => session.Type(line)).ToList()[^1];
        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
    }

    [Fact]
    public void Undoing_a_peer_takes_its_lines_from_every_family()
    {
        session.Type("address-family ipv4 multicast");
        foreach (var line in new[] { "peer 10.0.0.2 enable", "quit", "undo peer 10.0.0.2" }) Assert.True(session.Type(line).Ok, line);
        Assert.DoesNotContain("10.0.0.2", session.Running.Text);
    }

    [Fact]
    public void A_password_is_neither_shown_nor_saved_in_the_clear_and_is_read_back()
    {
        Assert.True(session.Type("peer 10.0.0.2 password simple swordfish").Ok);
        Assert.DoesNotContain("swordfish", session.Type("display this").Output + session.Running.Text);
        var saved = ConfigurationFile.Read(session.Running.Text).Configuration.Settings.Bgp.Peers["10.0.0.2"];
        Assert.Equal("swordfish"u8.ToArray(), saved.Password.Reveal());
        Assert.DoesNotContain("swordfish", $"{saved}");

        var refused = ConfigurationFile.Read("bgp 100\n peer 10.0.0.9 password simple swordfish\n peer 10.0.0.300 password simple swordfish");
        Assert.NotEmpty(refused.Errors);
        Assert.DoesNotContain("swordfish", string.Concat(refused.Errors) + string.Concat(refused.Skipped));
    }
}
