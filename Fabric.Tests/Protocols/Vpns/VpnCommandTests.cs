using Fabric.Protocols.Commands;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Vpns;

public sealed class VpnCommandTests
{
    private static readonly InterfaceName Port = InterfaceName.Parse("g1/0/1");

    private static Session Two() => new(
        "sys", "ip vpn-instance a", "route-distinguisher 1:1", "ip vpn-instance b", "quit", "int loop1", "ip add 1.1.1.1 32",
        "int g1/0/1", "ip binding vpn-instance a", "ip add 10.0.0.1 24", "pim sm",
        "int g1/0/2", "ip binding vpn-instance b", "ip add 10.0.0.1 24", "pim dm", "quit");

    [Fact]
    public void A_line_is_of_the_instance_that_it_names_and_one_that_can_name_none_is_of_all()
    {
        var session = Two();
        foreach (var line in (string[])["multicast routing vpn-instance a", "pim vpn-instance a", "timer hello 5", "pim non-stop-routing"])
            Assert.True(session.Type(line).Ok, line);
        var (a, b) = (session.Settings.Vpns["a"].Router, session.Settings.Vpns["b"].Router);
        Assert.Equal(TimeSpan.FromSeconds(5), a.PimOn(Port, Family.IPv4).HelloInterval);
        Assert.All([b, session.Settings], other => Assert.Null(other.Pim.IPv4.Timers.HelloInterval));
        Assert.All([b, session.Settings], other => Assert.False(other.Routing.IPv4.IsMulticastEnabled));
        Assert.All(session.Settings.Instances, each => Assert.True(each.Pim.IPv4.IsNonStop));
    }

    [Theory]
    [InlineData("multicast routing", true)]
    [InlineData("multicast routing-e", false)]
    public void In_an_instances_view_the_public_command_is_not_taken_for_the_start_of_version_5s(string line, bool isPublic)
    {
        var session = new Session("sys", "ip vpn-instance a", line);
        Assert.Equal([isPublic, !isPublic], session.Settings.Instances.Select(each => each.Routing.IPv4.IsMulticastEnabled));
        session.Type("ip vpn-instance a");
        Assert.True(session.Type($"undo {line}").Ok);
        Assert.All(session.Settings.Instances, each => Assert.False(each.Routing.IPv4.IsMulticastEnabled));
    }

    [Fact]
    public void Removing_an_instance_removes_every_line_that_names_it_and_its_interfaces_addresses()
    {
        var session = Two();
        foreach (var line in (string[])["ip route-static vpn a 9.0.0.0 8 10.0.0.2", "multicast-domain vpn a", "msdp vpn a"])
            Assert.True(session.Type(line).Ok, line);
        Assert.True(session.Type("undo ip vpn-instance a").Ok);
        Assert.DoesNotContain("instance a", session.Running.Text);
        Assert.Empty(session.Settings.Interfaces[Port].Addresses);
    }

    [Theory]
    [InlineData("ip vpn-instance b;route-distinguisher 1:1", "the same route distinguisher")]
    [InlineData("int g1/0/3;ip binding vpn-instance a;ip add 10.0.0.2 24", "VPN instance a: 10.0.0.2/24 on GigabitEthernet1/0/3 overlaps")]
    [InlineData("int g1/0/3;ip binding vpn-instance a;pim dm", "VPN instance a: All interfaces run PIM in one mode")]
    [InlineData("int g1/0/3;ip binding vpn-instance A", "The VPN instance A does not exist")]
    [InlineData("int tunnel1 mode gre;source g1/0/1", "is in the VPN instance a")]
    [InlineData("int mtunnel0", "comes with its multicast domain")]
    [InlineData("multicast routing;rpf proxy vector", "This is for a VPN instance")]
    [InlineData("A;source g1/0/1", "is a public interface")]
    [InlineData("A;default-group 224.0.0.5", "not routed")]
    [InlineData("A;data-group 239.0.0.0 8", "at least 20 bits")]
    [InlineData("A;default-group 239.1.1.1;B;default-group 239.1.1.1", "the default-group 239.1.1.1 of b meets the default-group")]
    [InlineData("A;data-group 239.1.1.0 28;B;default-group 239.1.1.9", "meets the data-group range 239.1.1.0/28 of a")]
    [InlineData("A;data-group 239.1.1.0 28;B;data-group 239.1.0.0 22", "cannot share a group")]
    [InlineData("A;data-group 239.1.1.0 28;default-group 239.1.1.9", "one of its own data groups")]
    [InlineData("A;default-group 239.1.1.1;address-family ipv6;default-group 239.1.1.2", "the same default-group and source")]
    [InlineData("A;B;binding mtunnel 0", "both have MTunnel0")]
    public void The_last_line_is_refused_with_the_reason(string lines, string reason)
    {
        var session = Two();
        var all = lines.Replace("A;", "multicast-domain vpn a;address-family ipv4;")
            .Replace("B;", "multicast-domain vpn b;address-family ipv4;").Split(';');
        Assert.All(all[..^1], line => Assert.True(session.Type(line).Ok, line));
        Assert.Contains(reason, session.Type(all[^1]).Output);
        Assert.Null(session.Last.Changed);
    }

    [Fact]
    public void A_domain_keeps_the_number_of_its_tunnel_when_others_come_and_go_and_in_the_saved_file()
    {
        var session = Two();
        foreach (var line in (string[])["multicast-domain vpn b", "multicast-domain vpn a", "undo multicast-domain vpn b"])
            Assert.True(session.Type(line).Ok, line);
        Assert.Equal("MTunnel1", $"{ConfigurationFile.Read(session.Running.Text).Configuration.Settings.Domains["a"].Tunnel}");
    }

    [Theory]
    [InlineData("mpls lsr-id 1.1.1.1", "[Fabric]")]
    [InlineData("mpls ldp", "[Fabric-ldp]")]
    [InlineData("int g1/0/1;mpls ldp enable", "[Fabric-GigabitEthernet1/0/1]")]
    public void A_line_of_MPLS_says_that_it_has_no_effect_and_leaves_the_view_that_a_pasted_script_expects(string lines, string prompt)
    {
        var session = Two();
        var reply = lines.Split(';').Select(line => session.Type(line)).ToList()[^1];
        Assert.Equal((true, " No effect. Fabric does no MPLS switching.\n", prompt), (reply.Ok, reply.Output, reply.Prompt));
    }
}
