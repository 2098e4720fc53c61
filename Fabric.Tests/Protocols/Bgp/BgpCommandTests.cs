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
    [InlineData("bgp 100 instance other", "as instance default")]
    [InlineData("display bgp instance other peer ipv4 mdt", "instance is called default")]
    [InlineData("ip vpn-instance red", "The VPN instance red does not exist")]
    [InlineData("quit; ip vpn-instance red; bgp 100; ip vpn-instance red; peer 10.0.0.2 ignore", "red: BGP peer 10.0.0.2 needs")]
    [InlineData("address-family vpnv6; peer 2001:db8::2 enable", "only with IPv4 peers")]
    [InlineData("peer 10.0.0.0 24 ignore", "10.0.0.0/24 needs an as-number")]
    [InlineData("peer 10.0.0.0 33 as-number 1", "a mask length from 0 to 32")]
    [InlineData("peer 224.0.0.0 4 as-number 1", "Wrong parameter")]
    [InlineData("peer 0.0.0.0 as-number 1", "a mask length from 0 to 32")]
    [InlineData("address-family vpnv4; peer 2001:db8:: 64 enable", "only with IPv4 peers")]
    [InlineData("peer 10.1.0.0 16 as-number 1; return; reset bgp 10.2.0.0 16 ipv4", "no such peer")]
    [InlineData("return; reset bgp 10.0.0.9 ipv4", "no such peer")]
    public void A_line_that_cannot_hold_is_refused_with_the_reason(string lines, string reason)
    {
        var reply = lines.Split("; ").Select(line => session.Type(line)).ToList()[^1];
        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
    }

    [Theory]
    [InlineData("address-family ipv4 mdt", "bgp-default-mdt")]
    [InlineData("ipv4-family vpnv4", "bgp-default-vpnv4")]
    [InlineData("quit; ip vpn-instance a; bgp 100 instance default; ip vpn-instance a", "bgp-default-a")]
    [InlineData("quit; ip vpn-instance a; bgp 100; ip vpn-instance a; address-family ipv4", "bgp-default-ipv4-a")]
    [InlineData("undo bgp; bgp 100 instance core", "bgp-core")]
    public void Each_view_has_the_guides_prompt(string lines, string prompt) =>
        Assert.Equal($"[Fabric-{prompt}]", lines.Split("; ").Select(line => session.Type(line)).ToList()[^1].Prompt);

    [Theory]
    [InlineData("10.0.0.2 24", "10.0.0.0 24")]
    [InlineData("10.0.0.2 255.255.0.0", "10.0.0.0 16")]
    [InlineData("10.0.0.2 32", "10.0.0.2 32")]
    [InlineData("0.0.0.0 0", "0.0.0.0 0")]
    [InlineData("2001:db8::1/64", "2001:DB8:: 64")]
    public void A_subnet_is_saved_as_its_network_and_is_undone_apart_from_a_peer_in_it(string typed, string saved)
    {
        var before = session.Running.Text;
        foreach (var line in new[] { "as-number 300", "pa s swordfish" }) Assert.True(session.Type($"peer {typed} {line}").Ok, line);
        Assert.Contains($" peer {saved} as-number 300\n", session.Running.Text);
        Assert.Contains($" peer {saved} password cipher ", session.Running.Text);
        Assert.Equal(session.Running.Text, ConfigurationFile.Read(session.Running.Text).Configuration.Text);
        Assert.True(session.Type($"undo peer {saved}").Ok);
        Assert.Equal(before, session.Running.Text);

        var refused = ConfigurationFile.Read($"bgp 1\npeer {typed} pa s swordfish more");
        Assert.DoesNotContain("swordfish", string.Concat(refused.Errors) + string.Concat(refused.Skipped));
    }

    [Fact]
    public void Undoing_a_peer_takes_its_lines_from_every_family()
    {
        session.Type("address-family ipv4 multicast");
        foreach (var line in new[] { "peer 10.0.0.2 enable", "quit", "undo peer 10.0.0.2" }) Assert.True(session.Type(line).Ok, line);
        Assert.DoesNotContain("10.0.0.2", session.Running.Text);
    }

    [Fact]
    public void A_saved_file_gives_each_instance_its_own_peer_of_one_address_and_each_goes_alone()
    {
        var file = ConfigurationFile.Read("""
            ip vpn-instance a
            #
            ip vpn-instance b
            #
            bgp 100
             peer 10.0.0.2 as-number 1
             #
             address-family vpnv4
              undo policy vpn-target
             #
             ip vpn-instance a
              peer 10.0.0.2 as-number 2
              #
              address-family ipv4 unicast
               peer 10.0.0.2 enable
             #
             ip vpn-instance b
              timer keepalive 1 hold 3
              peer 10.0.0.2 as-number 3
            #
            """);
        Assert.Empty(file.Errors);
        Assert.Equal("1 2 3", PeersOf(file.Configuration));
        Assert.Equal(file.Configuration, ConfigurationFile.Read(file.Configuration.Text).Configuration);
        Assert.Equal("2 3", PeersOf(Shell.Run(file.Configuration, new("system\nbgp 100", "undo peer 10.0.0.2")).Changed));
        Assert.Equal("1 3", PeersOf(Shell.Run(file.Configuration, new("system", "undo ip vpn-instance a")).Changed));

        static string PeersOf(Configuration router) =>
            string.Join(' ', router.Settings.Instances.SelectMany(instance => instance.Bgp.Peers.Values).Select(peer => peer.As));
    }

    [Fact]
    public void A_password_is_neither_shown_nor_saved_in_the_clear_and_is_read_back()
    {
        Assert.True(session.Type("peer 10.0.0.2 password simple swordfish").Ok);
        Assert.DoesNotContain("swordfish", session.Type("display this").Output + session.Running.Text);
        var saved = ConfigurationFile.Read(session.Running.Text).Configuration.Settings.Bgp.Peers["10.0.0.2"];
        Assert.Equal("swordfish"u8.ToArray(), saved.Password.Reveal());
        Assert.DoesNotContain("swordfish", $"{saved}");

        var refused = ConfigurationFile.Read("bgp 1\npeer 10.0.0.9 password simple swordfish\npeer 10.0.0.300 password simple swordfish");
        Assert.NotEmpty(refused.Errors);
        Assert.DoesNotContain("swordfish", string.Concat(refused.Errors) + string.Concat(refused.Skipped));
    }
}
