using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;
using Fabric.Protocols.Snmp;
using Fabric.Tests.Protocols.Commands;
using Fabric.Tests.Protocols.Pim;

namespace Fabric.Tests.Protocols.Snmp;

public sealed class SnmpTests
{
    private const string Host = "snmp-agent target-host trap address udp-domain";

    [Fact]
    public void A_target_turns_the_agent_on_for_every_instance_and_is_undone_by_the_line_that_made_it()
    {
        const string Line = $"{Host} ipv6 2001:db8::9 udp-port 162 params securityname hush v2c";
        var session = new Session("sys", "ip vpn-instance a", "int loop0", "ip address 10.0.0.1 32", "snmp-agent trap source loop0", Line);

        var snmp = session.Settings.Vpns["a"].Router.Snmp;
        var (host, port, community, version) = snmp.ActiveTargets.Single();
        Assert.Equal(("2001:DB8::9", 162, SnmpVersion.V2c, "10.0.0.1"), ($"{host}", port, version, $"{snmp.Sources.IPv4}"));
        Assert.Equal("hush"u8, community.Reveal());
        Assert.DoesNotContain("hush", session.Running.Text);

        Assert.True(session.Type($"undo {Line}").Ok);
        Assert.Empty(session.Settings.Snmp.ActiveTargets);
    }

    [Theory]
    [InlineData($"{Host} 10.0.0.9 params securityname hush v3 privacy")]
    [InlineData($"{Host} 10.0.0.9 vpn-instance mgmt params securityname hush v2c")]
    [InlineData($"{Host} 10.0.0.9 params cipher-securityname $c$3$hush v2c")]
    [InlineData($"{Host} nms.example.com params securityname hush v2c")]
    [InlineData("snmp-agent target-host inform address udp-domain 10.0.0.9 params securityname hush v2c")]
    [InlineData("snmp-agent community read hush")]
    [InlineData("snmp-agent sys-info version v2c v3")]
    [InlineData("snmp-agent sys-info location Rack 4")]
    [InlineData("snmp-agent trap enable arp")]
    [InlineData("snmp-agent trap source M-GigabitEthernet0/0/0")]
    [InlineData("snmp-agent local-engineid 800063A280")]
    public void A_saved_file_skips_what_Fabric_lacks_without_its_community(string line)
    {
        var file = ConfigurationFile.Read($"#\n snmp-agent\n {line}\n");
        Assert.Empty(file.Errors);
        Assert.DoesNotContain("hush", Assert.Single(file.Skipped).Text);
    }

    [Fact]
    public void A_community_is_hidden_however_the_keywords_are_cut_short() =>
        Assert.Equal("sn ta t a u 10.0.0.9 p s ******", ForeignLines.WithoutSecrets("sn ta t a u 10.0.0.9 p s hush v2c"));

    /// <summary>The router is host 10. RFC 5060 leaves the trap to the lowest address on the link.</summary>
    [Theory]
    [InlineData(30, true)]
    [InlineData(5, false)]
    public void Only_the_lowest_router_that_is_left_sends_the_trap(int other, bool sends) => Assert.All([4, 6], ip =>
    {
        var link = new RouterLink(ip);
        link.HearHello(other);
        link.HearHello(2, new(TimeSpan.FromSeconds(105)));
        link.RunTo(105);
        Assert.Equal(sends, link.Notifications.Single().Trap is not null);
    });

    [Fact]
    public void A_link_that_goes_down_loses_every_neighbor()
    {
        var link = new RouterLink(4);
        link.HearHello(1);
        link.HearHello(2);
        link.ChangePort(port => port with { HasCarrier = false });
        Assert.Equal(2, link.Notifications.Count(notification => notification.Trap is not null));
    }
}
