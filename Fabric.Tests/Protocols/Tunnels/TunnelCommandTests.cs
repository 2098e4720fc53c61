using Fabric.Protocols.Commands;
using Fabric.Protocols.Tunnels;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Tunnels;

public sealed class TunnelCommandTests
{
    private const string Ends = "source 10.0.0.1;destination 10.0.0.2";

    [Theory]
    [InlineData("interface tunnel 1 mode gre;so 10.0.0.1;dest 10.0.0.2", $"interface Tunnel1 mode gre;{Ends}")]
    [InlineData("int tun0", "interface Tunnel0 mode gre")]
    [InlineData("int tu 2 m g i;quit;int Tunnel2;source 2001:db8::1", "interface Tunnel2 mode gre ipv6;source 2001:DB8::1")]
    [InlineData("int tun1;source 10.0.0.1;source loop 0;mtu 1400", "interface Tunnel1 mode gre;source LoopBack0;mtu 1400")]
    [InlineData($"int tun1;{Ends};undo source;undo destination", "interface Tunnel1 mode gre")]
    [InlineData($"int tun1;{Ends};undo interface tunnel 1;int tun1 mode gre ipv6", "interface Tunnel1 mode gre ipv6")]
    public void A_tunnel_is_saved_with_its_mode(string typed, string saved)
    {
        var running = new Session(["sys", .. typed.Split(';')]).Running;

        Assert.Equal(saved, string.Join(';', running.Text.Split('\n')[3..^3].Select(line => line.Trim())));
        Assert.Equal(running, ConfigurationFile.Read(running.Text).Configuration);
    }

    [Theory]
    [InlineData("interface tunnel 4096", "Wrong parameter")]
    [InlineData("interface loop0 mode gre", "Only a tunnel has a mode")]
    [InlineData("int tun1;int tun1 mode gre ipv6", "Remove it with 'undo interface Tunnel1'")]
    [InlineData("int loop0;source 10.0.0.1", "Only a tunnel has a source")]
    [InlineData("int tun1;destination 2001:db8::1", "needs an IPv4 address")]
    [InlineData("int tun1 mode gre ipv6;source 10.0.0.1", "needs an IPv6 address")]
    [InlineData("int tun1 mode gre ipv6;destination fe80::1", "Wrong parameter")]
    [InlineData("int tun1;destination 239.1.1.1", "Wrong parameter")]
    [InlineData("int tun1;source tunnel 2", "cannot start from a tunnel")]
    [InlineData("int tun1;mtu 1279", "from 1280 to 9000")]
    [InlineData("int tun1;source 10.0.0.1;destination 10.0.0.1", "both its source and its destination")]
    [InlineData($"int tun1;{Ends};int tun2;source loop0;destination 10.0.0.2;int loop0;ip address 10.0.0.1 32",
        "Tunnel2 has the same source and destination as Tunnel1")]
    public void A_line_that_cannot_stand_is_refused_with_its_reason(string typed, string reason)
    {
        var lines = typed.Split(';');
        var session = new Session(["sys", .. lines[..^1]]);

        Assert.Contains(reason, session.Type(lines[^1]).Output);
        Assert.Null(session.Last.Changed);
    }

    [Theory]
    [InlineData("service-loopback group 1 type tunnel")]
    [InlineData("service-loopback group 1 type multicast-tunnel")]
    [InlineData("undo service-loopback group 1")]
    [InlineData("port service-loopback group 1")]
    [InlineData("mtu 9216")]
    public void A_line_without_effect_is_accepted_with_a_notice_wherever_it_is_given(string line)
    {
        var session = new Session("sys", "int g1/0/1");
        var file = ConfigurationFile.Read($"interface g1/0/1\n{line}");

        Assert.All([session.Type(line), session.Type($"interface g1/0/1\n{line}", ShellMode.Configure)], reply =>
            Assert.True(reply.Ok && reply.Output.Contains("no effect", StringComparison.OrdinalIgnoreCase), reply.Output));
        var (number, text) = Assert.Single(file.Skipped);
        Assert.Equal((session.Running, 2, line), (file.Configuration, number, text));
    }

    [Fact]
    public void A_tunnel_of_another_mode_is_skipped_with_its_lines()
    {
        var file = ConfigurationFile.Read("interface Tunnel1 mode gre\ninterface Tunnel2 mode ipsec\n source 10.0.0.1");

        Assert.Equal([2, 3], file.Skipped.Select(line => line.Line));
        Assert.Equal(new(Family.IPv4), Assert.Single(file.Configuration.Settings.Tunnels()).Tunnel);
    }

    [Fact]
    public void A_file_names_the_line_that_goes_past_the_limit()
    {
        var file = ConfigurationFile.Read(string.Concat(Enumerable.Range(1, 1025).Select(n => $"interface Tunnel{n} mode gre\n")));

        Assert.Equal(new(1025, "'interface Tunnel1025 mode gre': A chassis has at most 1024 tunnels."), Assert.Single(file.Errors));
    }
}
